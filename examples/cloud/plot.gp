set output "cloud.png"
set multiplot layout 1,2
set key top left
set title "Mean grain radius, by mass"
set xlabel "years"
set ylabel "radius (µm)"
set logscale y
plot "cloud.csv" using 1:4 with lines lt 4 title "densest cell", \
     "" using 1:3 with lines lt 3 title "middle cell", \
     "" using 1:2 with lines lt 1 title "thinnest cell"

set title "Where the mass is at the end"
set xlabel "radius (µm)"
set ylabel "share of mass per ln(radius)"
unset logscale y
set logscale x
set xrange [0.005:1e4]
set key top right
plot "cloud_sizes.csv" using 1:2 with lines lt 6 dt 2 title "start (MRN)", \
     "" using 1:3 with lines lt 1 title "thinnest cell", \
     "" using 1:4 with lines lt 3 title "middle cell", \
     "" using 1:5 with lines lt 4 title "densest cell"
unset multiplot
