/* The linear system of an implicit step: A = 2 / h - J, for the rate of step/limits.h. */
#ifndef COAG_MATRIX_H
#define COAG_MATRIX_H

#include "solver/lanes.h"

/* Factorises A at scratch->state. `start` gets that state with its empty bins seeded, and `rate`
 * the rate there. */
#define linearise VARIANT(linearise)
void linearise(struct lanes *lanes, vec h, double *start, double *rate);

/* Solves in place for an array that is shaped like a state. */
#define solve_state VARIANT(solve_state)
void solve_state(const struct lanes *lanes, double *k);

#endif
