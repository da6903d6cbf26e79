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

/* Of the mass that a change moves between bins, or its first mode times `within` if that is more.
 * With 0 the change needs no modes. */
#define shift_of VARIANT(shift_of)
struct sums shift_of(const struct lanes *lanes, const double *change, double within);

/* The size of `part` against `whole`; 0 for an empty cell. */
#define relative_size VARIANT(relative_size)
vec relative_size(struct sums part, struct sums whole);

/* Likewise, of some mass in one bin. */
#define bin_share VARIANT(bin_share)
vec bin_share(const struct lanes *lanes, int bin, vec mass, struct sums whole);

/* The net error of the second moment, from an error in each bin's mass. */
#define lag_of VARIANT(lag_of)
vec lag_of(const struct lanes *lanes, const double *error, struct sums whole);

/* A thin tail of heavy particles holds no mass, and decides all that follows if it grows by itself.
 * So no step may span much of such growth. The first notes it from the last rate, which was that of
 * `state`: scratch->state starts a step, and a later stage can only raise what is noted. The others
 * give the most e-foldings of a step that ends in `result`, and the error of those. */
#define note_tail_growth VARIANT(note_tail_growth)
void note_tail_growth(const struct lanes *lanes, const double *state);
#define tail_foldings VARIANT(tail_foldings)
vec tail_foldings(const struct lanes *lanes, const double *result, vec h);
#define tail_error VARIANT(tail_error)
vec tail_error(const struct lanes *lanes, const double *result, vec h);

/* The largest net part of such a tail that a change to that step's result adds or takes. */
#define tail_shift VARIANT(tail_shift)
vec tail_shift(const struct lanes *lanes, const double *change, const double *result, vec h);

/* The fastest rate at which any bin's mass turns over, by the last rate, which was that of `state`.
 */
#define fastest_turnover VARIANT(fastest_turnover)
vec fastest_turnover(const struct lanes *lanes, const double *state, struct sums whole);

/* Whether a step to `result` more than doubles a bin, which has then yet to show its own pace. */
#define fills_a_bin VARIANT(fills_a_bin)
mask fills_a_bin(const struct lanes *lanes, const double *result);

#endif
