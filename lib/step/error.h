/* The norm in which errors and changes are measured against scratch->state. */
#ifndef COAG_ERROR_H
#define COAG_ERROR_H

#include "solver/lanes.h"

/* Sums over bins of some mass per bin. */
struct sums {
    vec mass, number, second;
};

#define sums_of VARIANT(sums_of)
struct sums sums_of(const struct lanes *lanes, const double *masses);

/* The size of `part` against `whole`; 0 for an empty cell. */
#define relative_size VARIANT(relative_size)
vec relative_size(struct sums part, struct sums whole);

/* Of an error in each bin's mass, with its sign. The net error of the second moment counts
 * `lag_weight` times. */
#define error_norm VARIANT(error_norm)
vec error_norm(const struct lanes *lanes, const double *error, double lag_weight);

#define tail_error VARIANT(tail_error)
vec tail_error(const struct lanes *lanes, vec h);

/* The fastest rate at which any bin's mass turns over. */
#define fastest_turnover VARIANT(fastest_turnover)
vec fastest_turnover(const struct lanes *lanes, struct sums whole);

#endif
