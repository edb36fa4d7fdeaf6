set xrange [-0.5:11.5]
set yrange [0:*]
set ylabel 'undisturbed overhead (%)'
set key above left Left reverse
set xtics scale 0 ()
array matrix = ['poisson2d:512', 'poisson3d:64', 'elasticity3d:24', 'circuit:50000']
array copies = [1, 3, 8]
array placement = ['ring', 'sparsity', 'topology']
set bmargin 4
do for [m=1:4] {
  set label matrix[m] at 3*m-2, graph 0 center offset 0,-2.4
  do for [k=1:3] { set xtics add (sprintf('φ = %d', copies[k]) 3*m+k-4) }
}
set boxwidth 0.26
place(row) = 3*floor(row/9) + int(row)%3 + 0.28*(floor(row/3)%3 - 1)
plot for [k=1:3] 'placements.csv' using (place($0)):(strcol('placement') eq placement[k] ? column('overhead_percent') : NaN) \
  with boxes fs solid noborder lc rgb colour[k] title placement[k], \
  '' using (place($0)):(strcol('loss_of_leaf_8') eq 'converged' ? column('overhead_percent') : NaN) \
  with points pt 7 ps 0.6 lc '#000000' title 'survived the loss of a leaf'
