# The look of every plot. Colours are Okabe and Ito's, which colour-blind readers can tell apart.
set terminal pngcairo size 1100,460 font ",11"
set datafile separator ","
set datafile columnheaders
set linetype 1 lc rgb "#0072B2" lw 2 pt 7
set linetype 2 lc rgb "#009E73" lw 2 pt 5
set linetype 3 lc rgb "#E69F00" lw 2 pt 9
set linetype 4 lc rgb "#D55E00" lw 2 pt 11
set linetype 5 lc rgb "#CC79A7" lw 2 pt 13
set linetype 6 lc rgb "#777777" lw 2 pt 4
set linetype 7 lc rgb "#000000" lw 1.5
set grid lc rgb "#dddddd"
set key samplen 2
