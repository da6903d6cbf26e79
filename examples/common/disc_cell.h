/* A cell of a protoplanetary disc near 10 au, in cgs: grains from 1 micron to 1 m, Brownian motion,
 * turbulence with alpha = 1e-3, and fragmentation. All the dust starts below 2 microns, as MRN. */
#ifndef DISC_CELL_H
#define DISC_CELL_H

#include "cases.h"

/* Its kernel is the cross-section alone, and it has no end time. */
extern const struct problem disc_problem;

double disc_speed(double x, double y);

/* A solver with its speeds and fragmentation set. Writes the starting state and env[4 + bins]. */
coag_solver *disc_cell(int bins, int order, double breaking_speed, double *state, double *env);

#endif
