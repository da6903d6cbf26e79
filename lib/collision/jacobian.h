/* The derivative of the rate, for speeds that vary. */
#ifndef COAG_JACOBIAN_H
#define COAG_JACOBIAN_H

#include "solver/lanes.h"

/* Fills scratch->matrix with a line for each mode of each bin: the derivative of the whole rate by
 * that item. Lines and their items go [bin][mode], with the escaped mass last. The rate of `state`
 * must be the last one that was found.
 *
 * It is exact but where the tables' gains are corrected. At a steep front, the flux's correction is
 * taken to scale with the donors as a whole. Where other gains or losses are held back, for a dip
 * of the series, the donors do not feel that. */
#define find_jacobian VARIANT(find_jacobian)
void find_jacobian(struct lanes *lanes, const double *state);

#endif
