set logscale xy
set xrange [0.005:12]
set yrange [0.97:5.5]
set ytics (1, 1.25, 1.5, 2, 3, 4, 5)
set xlabel 'node failures in the time of one plain solve'
set ylabel 'mean time to solution / time of the plain solver'
set key top left Left reverse
array strategy = ['esr', 'esrp', 'checkpoint to memory', 'checkpoint to storage', 'interpolate', 'restart']
chosen(k) = strcol('strategy') eq strategy[k] && column('survival_rate') >= 0.9
plot for [k=1:6] 'strategies.csv' using 'failures_per_plain_solve':(chosen(k) ? column('time') : NaN):'low':'high' \
  with yerrorlines lw 1.6 pt 2*k+3 ps 0.6 lc rgb colour[k] title strategy[k]
