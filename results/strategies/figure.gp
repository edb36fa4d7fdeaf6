set logscale y
set yrange [0.01:30000]
set xrange [0.5:7.5]
set ylabel 'expected time beyond the plain solve (%)'
set key top left Left reverse
array strategy = ['esrp', 'checkpoint to memory', 'checkpoint to storage', 'esr', 'interpolate', 'restart', 'none']
array case = ['narrow band, StepFun', 'narrow band, Los Alamos', 'wide band, StepFun', 'wide band, Los Alamos']
set xtics ('esrp' 1, "checkpoint\nto memory" 2, "checkpoint\nto storage" 3, 'esr' 4, 'interpolate' 5, 'restart' 6, 'none' 7)
set bmargin 4
place(name) = sum [s=1:7] s * (name eq strategy[s])
plot for [k=1:4] 'strategies.csv' using (place(strcol('strategy')) + 0.14 * (k - 2.5)): \
  (column('case') == k && column('best_of_strategy') == 1 ? column('extra_percent') : NaN) \
  with points pt 2*k+3 lc rgb colour[k] title case[k]
