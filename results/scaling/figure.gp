set terminal svg size 900,520 font 'sans-serif,12' noenhanced background 'white'
array series = ['tealeaf-swan-broadwell', 'tealeaf-catalyst', 'pot3d-fritz-ice-lake', 'minife-google-c2d', \
  'tealeaf-swan-skylake-20', 'tealeaf-swan-skylake-28', 'tealeaf-isambard']
of(name, fitted) = strcol('series') eq series[s] && (fitted < 0 || column('fitted') == fitted) ? column(name) / 1e3 : NaN
set multiplot layout 2,4
set logscale x 2
set logscale y
set offsets graph 0.05, graph 0.05, 0, 0
set autoscale xfix
set xlabel 'nodes'
set xtics (1, 2, 4, 8, 16, 32, 64, 128, 256) font ',10'
do for [s=1:8] {
  set title (s < 8 ? series[s] : '')
  set ylabel (s % 4 == 1 ? 'an iteration (ms)' : ' ')
  unset key
  if (s == 3 || s == 4) { unset logscale y; set yrange [0:*] } else { set logscale y; set yrange [0.1:20] }
  if (s == 8) {
    unset border; unset tics; unset xlabel; set key center Left reverse; set yrange [1e5:1e6]; s = 7
  }
  plot 'predictions.csv' using (of('nodes', -1) * 1e3):(of('ideal_us', -1)) with lines dt 3 lw 1.4 lc rgb colour[6] title 'ideal scaling', \
    '' using (of('nodes', -1) * 1e3):(of('formula_us', -1)) with lines dt 2 lw 1.4 lc rgb colour[2] title 'a + b/N + c log N', \
    '' using (of('nodes', -1) * 1e3):(of('esrsim_us', -1)) with lines lw 2 lc rgb colour[1] title 'esrsim', \
    '' using (of('nodes', -1) * 1e3):(of('measured_us', 1)) pt 7 ps 0.7 lc '#222222' title 'measured, and fitted', \
    '' using (of('nodes', -1) * 1e3):(of('measured_us', 0)) pt 6 ps 0.8 lw 1.4 lc '#222222' title 'measured, and predicted'
}
unset multiplot
