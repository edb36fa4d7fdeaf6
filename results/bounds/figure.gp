set multiplot layout 1,2
set logscale x
set xrange [0.2:500]
set yrange [-0.2:8]
set xlabel "the paper's upper bound (µs an iteration)"
set key top left Left reverse samplen 1 title 'oversubscription' left
array spines = [8, 4, 1]
array data = ['points.csv', 'random-mapping.csv']
array heading = ["the job packed, leaf by leaf", "the job on random nodes"]
do for [s=1:2] {
  set title heading[s]
  set ylabel (s == 1 ? 'simulated overhead / upper bound' : ' ')
  plot 1 lc '#222222' dt 2 notitle, \
    for [k=1:3] data[s] using 'upper_us':(column('spines') == spines[k] ? column('rounds_us')/column('upper_us') : NaN) \
    with points pt 2*k+2 ps 0.7 lw 1.3 lc rgb colour[k] title sprintf('%d:1', 8/spines[k])
}
unset multiplot
