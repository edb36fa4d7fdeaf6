set terminal svg size 900,720 font 'sans-serif,13' noenhanced background 'white'
set multiplot layout 2,2
set logscale x
set xrange [50:2e7]
set format x '%.0e'
set key top right Left reverse samplen 2
array partition = ['slabs', 'boxes']
array stencil = [7, 27]
array phi = [1, 3, 8]
array field = ['undisturbed', 'reconstruction']
do for [row=1:2] {
  do for [s=1:2] {
    set title sprintf('%d points', stencil[s])
    set xlabel (row == 2 ? 'rows a rank' : ' ')
    set ylabel (s == 1 ? field[row].' overhead (%)' : ' ')
    set yrange [0:(row == 1 ? 110 : 130)]
    if (row == 1 && s == 2) { set key } else { unset key }
    plot for [p=1:2] for [k=1:3] 'overheads.csv' \
      using (column('points') == stencil[s] && strcol('partition') eq partition[p] && \
             column('copies') == phi[k] ? column('rows_a_rank') : NaN):(column(field[row])) \
      with linespoints dt 3-p pt 5+p ps 0.6 lw 1.6 lc rgb colour[k] title sprintf('%s, φ = %d', partition[p], phi[k])
  }
}
unset multiplot
