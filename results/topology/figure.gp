set multiplot
set logscale x 2
set xrange [100:5200]
set xtics (128, 1024, 4096)
set xlabel 'nodes'
set yrange [0:70]
unset key
array shape = ['2 levels; 16 a leaf; 1:1', '2 levels; 16 a leaf; 4:1', '2 levels; 16 a leaf; 8:1', \
  '2 levels; 32 a leaf; 4:1', '3 levels; 16 a leaf; 4:1']
array placement = ['ring', 'topology']
array heading = ['ring, φ = 8', 'topology, φ = 1']
chosen(s, k) = strcol('placement') eq placement[s] && strcol('shape') eq shape[k] && column('spines_lost') == 1
set datafile missing NaN
do for [s=1:2] {
  set lmargin screen 0.48*s - 0.39
  set rmargin screen 0.48*s + 0.02
  set title heading[s]
  set ylabel (s == 1 ? 'undisturbed overhead (%)' : '')
  plot for [k=1:5] 'shapes.csv' using 'nodes':(chosen(s, k) ? column('overhead_percent') : NaN) \
    with linespoints lw 1.6 pt 2*k+3 ps 0.7 lc rgb colour[k] title shape[k]
  set key top right Left reverse
}
unset multiplot
