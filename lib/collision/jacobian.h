/* The derivative of the rate. */
#ifndef COAG_JACOBIAN_H
#define COAG_JACOBIAN_H

#include "solver/lanes.h"

/* Fills scratch->matrix with a line for each mode of each bin: the derivative of the whole rate by
 * that mode, or for the first by the bin's mass at a fixed shape. Lines and their items go
 * [bin][mode], with the escaped mass last. The rate of `state` must be the last one that was found.
 * Only the first `end` bins get lines, and all that collide must be among them.
 *
 * It is exact but where the tables' gains are corrected. At a steep front, the flux's correction is
 * taken to scale with the donors as a whole. Where gains are held back for a dip of the series, the
 * donors do not feel that, nor do the collectors where losses are. */
#define find_jacobian VARIANT(find_jacobian)
void find_jacobian(struct lanes *lanes, const double *state, int end);

/* Then, a mode of a bin over its mass. */
INLINE vec ratio_of(const struct lanes *lanes, int c, int bin)
{
    return at(lanes->scratch->unit_state, c * lanes->pitch + bin);
}

#endif
