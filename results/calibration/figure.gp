set multiplot
set logscale xy
set grid xtics ytics lc '#dddddd'
set xlabel 'measured (µs)'
set key top left Left reverse
array heading = ['8-byte allreduce', 'an iteration on two processes']
array low = [1, 10]
array high = [50, 50000]
at(machine, model) = strcol('machine') eq machine ? column(model) : NaN
do for [s=1:2] {
  set lmargin screen 0.5*s - 0.4
  set rmargin screen 0.5*s - 0.02
  set title heading[s]
  set ylabel (s == 1 ? 'predicted (µs)' : '')
  set xrange [low[s]:high[s]]
  set yrange [low[s]:high[s]]
  if (s == 1) {
    plot x lc '#555555' notitle, \
      'predictions.csv' using 'measured_us':(at('ARCHER2', 'before_us')) pt 6 lc rgb colour[2] title 'ARCHER2, before', \
      '' using 'measured_us':(at('ARCHER2', 'after_us')) pt 7 lc rgb colour[1] title 'ARCHER2, calibrated', \
      '' using 'measured_us':(at('OSU', 'before_us')) pt 4 lc rgb colour[2] title '2 × 32 ranks, before', \
      '' using 'measured_us':(at('OSU', 'after_us')) pt 5 lc rgb colour[4] title '2 × 32 ranks, calibrated'
  } else {
    plot x lc '#555555' notitle, \
      'predictions.csv' using 'measured_us':(at('two processes', 'before_us')) pt 6 ps 0.8 lc rgb colour[2] title 'before', \
      '' using 'measured_us':(at('two processes', 'after_us')) pt 7 ps 0.8 lc rgb colour[1] title 'calibrated'
  }
}
unset multiplot
