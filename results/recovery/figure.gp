set terminal svg size 900,720 font 'sans-serif,13' noenhanced background 'white'
set multiplot layout 2,3
array preconditioner = ['block-ic0', 'multigrid', 'amg']
array stencil = [7, 27]
array protection = ['esr solve', 'esrp solve', 'esr accumulate', 'esrp accumulate', 'checkpoint all', 'checkpoint lean']
set xrange [0.4:6.6]
set xtics rotate by 50 right ()
do for [k=1:6] { set xtics add (protection[k] k) }
set yrange [0:100]
set boxwidth 0.7
set style fill solid noborder
set key top right Left reverse samplen 1
place(name) = sum [k=1:6] (protection[k] eq name ? k : 0)
do for [s=1:2] {
  do for [p=1:3] {
    set title sprintf('%s, %d points', preconditioner[p], stencil[s])
    set ylabel (p == 1 ? 'overhead at φ = ψ = 3 (%)' : ' ')
    if (s == 1 && p == 2) { set key } else { unset key }
    plot for [f=1:2] 'overheads.csv' \
      using (column('points') == stencil[s] && strcol('preconditioner') eq preconditioner[p] && column('copies') == 3 ? \
             place(strcol('protection')) : NaN):(column(f == 1 ? 'with_failures' : 'undisturbed')) \
      with boxes lc rgb colour[3-f] title (f == 1 ? 'with the loss' : 'undisturbed')
  }
}
unset multiplot
