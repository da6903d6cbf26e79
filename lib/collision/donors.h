/* A process taken donor by donor, for the Jacobian and for the transfers of amounts. */
#ifndef COAG_DONORS_H
#define COAG_DONORS_H

#include "collision/meeting.h"

/* The donors' bins, from `first` to before `end`, that band r of a row has. */
struct donors {
    int first, end;
};

INLINE struct donors donors_of(int n, const struct coag_row *row, int r)
{
    return (struct donors){r == 0 && row->far.columns ? 0 : row->band[r].first / n,
                           row->band[r].end / n};
}

/* For some of those, fills scratch->column_gain with [column][target, mode]. With `per_unit` they
 * are per unit of the column's value. Without it, far columns get only the targets' masses. */
#define find_column_gains VARIANT(find_column_gains)
void find_column_gains(const struct meeting *meeting, int bin, int r, struct donors donors,
                       bool per_unit);

INLINE vec column_gain(int n, const struct lanes *lanes, int column, int k)
{
    return at(lanes->scratch->column_gain, column * 2 * n + k);
}

#endif
