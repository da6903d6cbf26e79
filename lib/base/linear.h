/* Small dense linear systems. */
#ifndef COAG_LINEAR_H
#define COAG_LINEAR_H

/* system[rows][columns] is a square matrix with its right-hand sides after it, which become the
 * solutions. A singular matrix gives values that are not finite. */
void coag_solve_linear(int rows, int columns, double *system);

#endif
