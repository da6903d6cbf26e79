/* The linear system of an implicit step. scratch->matrix holds its transpose, with a line for each
 * of the nodes + 1 unknowns. */
#ifndef COAG_DENSE_H
#define COAG_DENSE_H

#include "solver/lanes.h"

/* Factorises it in place. Lanes cannot each have their own order, so there is no pivoting: a poor
 * pivot shows in the step's error, and a shorter step has better ones. */
#define factorise VARIANT(factorise)
void factorise(const struct lanes *lanes);

/* Replaces a right-hand side by the solution. */
#define solve VARIANT(solve)
void solve(const struct lanes *lanes, double *vector);

#endif
