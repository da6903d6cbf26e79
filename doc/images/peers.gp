# Draws peers.png from peers.csv. Run gnuplot on it in this folder.
load "../../examples/common/style.gp"
set terminal pngcairo size 1000,760 font ",11"
set output "peers.png"
set multiplot layout 2,2
set logscale xy
set format xy "10^{%T}"
set xrange [1e-6:3]
set yrange [5e-4:1]
set xlabel "seconds per cell"
set ylabel "error in bin masses"
set key bottom right font ",9"
error(code, bins) = strcol(1) eq name && strcol(2) eq code && $3 == bins ? $5 : NaN
do for [name in "constant additive brownian cloud"] {
    set title name
    few = name eq "cloud" ? 160 : 80
    many = name eq "cloud" ? 280 : 160
    plot "peers.csv" using 6:(error("libcoag batch", 20)) lt 1 title "libcoag in a batch, orders 0-3", \
         "" using 6:(error("libcoag alone", 20)) lt 1 pt 6 title "libcoag alone", \
         "" using 6:(error("COALA", 20)) lt 4 title "COALA, orders 0-3", \
         "" using 6:(error("DustPy", few)) lt 2 pt 4 title sprintf("DustPy, %d bins", few), \
         "" using 6:(error("DustPy", many)) lt 2 title sprintf("DustPy, %d bins", many)
}
unset multiplot
