set multiplot
set yrange [0:330]
set xrange [0.5:3.5]
set xtics ('fat tree' 1, 'dragonfly' 2, 'torus' 3) scale 0
set style fill solid noborder
set boxwidth 0.25
set key top left Left reverse horizontal maxrows 1 samplen 1.5
array mapping = ['packed', 'random']
array routing = ['static', 'hashed', 'balanced']
place(name) = name eq 'fat-tree' ? 1 : name eq 'dragonfly' ? 2 : 3
chosen(m, k) = strcol('mapping') eq mapping[m] && strcol('routing') eq routing[k]
do for [m=1:2] {
  set lmargin screen 0.48*m - 0.39
  set rmargin screen 0.48*m + 0.02
  set title 'mapping = '.mapping[m]
  set ylabel (m == 1 ? 'an iteration with one copy (µs)' : '')
  plot for [k=1:3] 'routings.csv' using (place(strcol('network')) + 0.27*(k - 2)):\
    (chosen(m, k) ? column('with_a_copy_us') : NaN) with boxes lc rgb colour[k] title routing[k]
  unset key
}
unset multiplot
