/* Which bin's mass goes to which, at the last rate that was found. */
#ifndef COAG_TRANSFERS_H
#define COAG_TRANSFERS_H

#include "solver/lanes.h"

/* Fills scratch->transfer, which is never negative, and scratch->leaving. scratch->next_place
 * gets the mean xi of what leaves each bin of `state` for the next, and leaving_place the rest's.
 */
#define find_transfers VARIANT(find_transfers)
void find_transfers(const struct lanes *lanes, const double *state);

/* The line of one source bin in a matrix over pairs of bins. */
INLINE double *source_line(const struct lanes *lanes, double *matrix, int source)
{
    return matrix + (ptrdiff_t)source * lanes->pitch * CELLS;
}

#endif
