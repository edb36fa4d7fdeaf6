set terminal svg size 960,640 font 'sans-serif,13' noenhanced background 'white'
set multiplot layout 2,3
set logscale xy
set xrange [3:1e5]
set yrange [0.01:1000]
set xtics ('5 s' 5, '50 s' 50, '8 min' 500, '1.4 h' 5000, '14 h' 50000)
set key top left Left reverse samplen 2
array mtbf = [150, 1500]
array machine = ['GPU', 'CPU']
array nodes = [128, 1024, 16384]
array state = [1, 100]
array field = ['baseline', 'restart', 'esrp']
array label = ['storage and requeue', 'partner in memory', 'that and periodic ESR']
do for [m=1:2] {
  do for [n=1:3] {
    set title sprintf('%d nodes, %s rates', nodes[n], machine[m])
    set xlabel (m == 2 ? 'one solve' : ' ')
    set ylabel (n == 1 ? 'extra time (%); dashed: 100 GB' : ' ')
    if (m == 2 && n == 1) { set key } else { unset key }
    plot for [s=1:2] for [k=1:3] 'extra-percent.csv' \
      using (column('nodes') == nodes[n] && column('node_mtbf_days') == mtbf[m] && column('state_GB') == state[s] ? \
             column('solve_s') : NaN):(column(field[k])) \
      with linespoints dt s pt 8-s ps 0.6 lw 1.6 lc rgb colour[k] title (s == 1 ? label[k] : '')
  }
}
unset multiplot
