set encoding utf8
set terminal svg size 900,460 font 'sans-serif,13' noenhanced background 'white'
set output 'figure.svg'
set datafile separator comma
set datafile columnheaders
set border 3 lc '#555555'
set tics nomirror out
set grid ytics lc '#dddddd'
array colour = ['#0072b2', '#e69f00', '#d55e00', '#009e73', '#cc79a7', '#555555']
