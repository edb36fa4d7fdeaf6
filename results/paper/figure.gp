stats 'overheads.csv' using (name = strcol('matrix'), 0) nooutput
set multiplot layout 1,2
set xrange [0.5:8.5]
set yrange [0:100]
set xlabel 'matrix'
set xtics 1 format 'M%.0f'
set key top right
array copies = [1, 3, 8]
array field = ['undisturbed', 'published_undisturbed']
ours = name[1:8] eq 'stand-in' ? 'simulated, on stand-ins' : 'simulated'
array heading = [ours, 'published, on VSC-3']
set boxwidth 0.26
do for [s=1:2] {
  set title heading[s]
  set ylabel (s == 1 ? 'undisturbed overhead (%)' : ' ')
  plot for [k=1:3] 'overheads.csv' using (strcol('id')[2:] + 0.28*(k-2)):(column('copies') == copies[k] ? column(field[s]) : NaN) \
    with boxes fs solid noborder lc rgb colour[k] title sprintf('φ = %d', copies[k])
}
unset multiplot
