/* Making and checking the edges of a grid. Each returns a status. */
#ifndef COAG_EDGES_H
#define COAG_EDGES_H

int coag_check_bins(int bins);
int coag_check_edges(int bins, const double *edges);

int coag_fill_log_grid(int nbins, double lowest, double highest, double *edges);
int coag_fill_size_grid(int nbins, double smallest, double largest, double density, double *edges);

#endif
