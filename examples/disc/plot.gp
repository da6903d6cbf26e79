set output "disc.png"
set multiplot layout 1,2
set ylabel "height (scale heights)"
set logscale x
set format x "10^{%T}"
set key top right
set title "Mean grain radius, by mass"
set xlabel "radius (µm)"
plot for [i=0:4] "disc.csv" using ($1 == 75 * i ? $3 : NaN):2 with lines lt i + 1 \
     title sprintf("%d years", 75 * i)
set title "Dust-to-gas ratio"
set xlabel "ratio"
plot for [i=0:4] "disc.csv" using ($1 == 75 * i ? $4 : NaN):2 with lines lt i + 1 notitle
unset multiplot
