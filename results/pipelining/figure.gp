# The rows go by nodes, method, overlap and latency, of which the last changes fastest.
array plain[60]
array copies[60]
stats 'iterations.csv' using (plain[int($0) + 1] = column('plain_iteration_us'), copies[int($0) + 1] = column('copies_us')) nooutput
row(n, method, overlap, l) = 12*(n-1) + 6*method + 3*overlap + l
array latency = ['0.1', '0.5', '2.5']
set multiplot layout 1,2
set logscale x
set xrange [3:1400]
set xtics (4, 16, 64, 256, 1024)
set xlabel 'nodes'
set ylabel 'an iteration of pipelined PCG over one of PCG'
set yrange [0:1.4]
set key bottom left Left reverse samplen 2.5
plot 1 lc '#222222' dt 2 notitle, \
  for [l=1:3] '+' using (4**($0+1)):($0 < 5 ? plain[row(int($0)+1, 1, 1, l)] / plain[row(int($0)+1, 0, 1, l)] : NaN) \
  with linespoints lw 1.6 pt 2*l+3 ps 0.6 lc rgb colour[l] title latency[l].' µs a link'
set ylabel "share of the copies' cost that overlap hides in PCG (%)"
set yrange [0:50]
plot for [l=1:3] '+' using (4**($0+1)):($0 < 5 ? 100 - 100 * copies[row(int($0)+1, 0, 1, l)] / copies[row(int($0)+1, 0, 0, l)] : NaN) \
  with linespoints lw 1.6 pt 2*l+3 ps 0.6 lc rgb colour[l] title latency[l].' µs a link'
unset multiplot
