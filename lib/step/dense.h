/* The linear system of an implicit step. scratch->matrix holds its transpose, with a line for each
 * of the nodes + 1 unknowns. */
#ifndef COAG_DENSE_H
#define COAG_DENSE_H

#include "solver/lanes.h"

/* Factorises it in place. A pivot below least[unknown] is mirrored in that. The lines from `end` to
 * before the last must hold only their pivots. Lanes cannot each have their own order, so there is
 * no pivoting: a poor pivot shows in the step's error, and a shorter step has better ones. */
#define factorise VARIANT(factorise)
void factorise(const struct lanes *lanes, int end, const double *least);

/* Replaces a right-hand side by the solution. */
#define solve VARIANT(solve)
void solve(const struct lanes *lanes, double *vector);

#endif
