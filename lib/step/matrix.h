/* The linear system of an implicit step: A = 2 M / h - J, for the rate of step/limits.h. M is 1,
 * but more for shapes that lag. Its unknowns are each bin's mass, and what changes its shape. */
#ifndef COAG_MATRIX_H
#define COAG_MATRIX_H

#include "solver/lanes.h"

/* Factorises A at scratch->state. `start` gets that state with its empty bins seeded, and `rate`
 * the rate there. `lag` is that of step/lag.h. */
#define linearise VARIANT(linearise)
void linearise(struct lanes *lanes, vec h, vec lag, double *start, double *rate);

/* k becomes the solution for rate + M k. Both are shaped like a state, and `rate` may be NULL. */
#define solve_state VARIANT(solve_state)
void solve_state(const struct lanes *lanes, const double *rate, double *k);

#endif
