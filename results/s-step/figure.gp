set terminal svg size 960,640 font 'sans-serif,13' noenhanced background 'white'
set multiplot layout 2,3
set logscale xy
set xrange [90:24000]
set xtics (128, 1024, 16384)
array box = [24, 48, 100]
array rate = [527, 282]
array noise = ['short', 'long']
array method = ['pcg', 'pipelined-pcg', 's-step-pcg']
array field = ['plain_us', 'with_a_copy_us']
set yrange [20:3000]
do for [r=1:2] {
  do for [b=1:3] {
    set title sprintf('%d³ points a node, %s noise', box[b], noise[r])
    set xlabel (r == 2 ? 'nodes' : ' ')
    set ylabel (b == 1 ? 'an iteration (µs); dashed: with ESR' : ' ')
    if (r == 1 && b == 3) { set key bottom left Left reverse samplen 2 } else { unset key }
    plot for [f=1:2] for [m=1:3] 'times.csv' every 18::(6*m + 2*b + r - 9) using 'nodes':(column(field[f])) \
      with linespoints dt f pt 8-f ps 0.6 lw 1.6 lc rgb colour[m] title (f == 1 ? method[m] : '')
  }
}
unset multiplot
