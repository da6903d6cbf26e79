# Draws peers.png from peers.csv. Run gnuplot on it in this folder.
load "../../examples/common/style.gp"
set terminal pngcairo size 1200,720 font ",11"
set output "peers.png"
set multiplot layout 2,3
set logscale xy
set format xy "10^{%T}"
set xrange [3e-6:10]
set yrange [2e-5:3]
set xlabel "seconds per cell"
set ylabel "error in bin masses"
set key bottom right font ",9"
error(code) = strcol(1) eq name && strcol(2) eq code ? $6 : NaN
do for [name in "constant additive brownian cloud drift icy"] {
    set title name
    plot "peers.csv" using 7:(error("libcoag batch")) lt 1 title "libcoag in a batch", \
         "" using 7:(error("libcoag alone")) lt 1 pt 6 title "libcoag alone", \
         "" using 7:(error("COALA")) lt 4 title "COALA", \
         "" using 7:(error("DustPy")) lt 2 title "DustPy"
    unset key
}
unset multiplot
