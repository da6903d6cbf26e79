/* The inner loop of the library: a row's coefficients, summed over its columns. */
#ifndef COAG_PAIR_SUM_H
#define COAG_PAIR_SUM_H

#include "lanes/lanes.h"

enum { MAX_OUTPUTS = 2 * COAG_MAX_MODES };

/* The speeds of one bin's row, as [a][column]. `vary` is a constant wherever this is used. */
struct row_speeds {
    bool vary;
    const double *speed;
    int pitch;
};

INLINE struct row_speeds speeds_of_row(int n, bool vary, const struct lanes *lanes, int bin)
{
    const struct coag_scratch *scratch = lanes->scratch;
    return (struct row_speeds){vary, vary ? scratch->speed + scratch->row_start[bin] * CELLS : NULL,
                               coag_row_pitch(n, bin)};
}

INLINE int spans_for(int outputs)
{
    return (outputs + SPAN - 1) / SPAN;
}

/* sums[a][span of k] = sum over columns of coefficient[column][a][k] speed[a][column] donor[column],
 * where `coefficient` starts at the first column. */
INLINE void pair_sum(int n, int outputs, const double *coefficient, struct range columns,
                     const double *donor, struct row_speeds speeds, vec sums[][MAX_OUTPUTS])
{
    int spans = spans_for(outputs);
    /* As many nodes at once as keep their sums in registers. */
    int group = (REGISTERS - 4) / spans;
    if (group >= n)
        group = n;
    else if (n % group)
        group = (n + 1) / 2;
    UNROLL
    for (int low = 0; low < n; low += group) {
        int high = low + group < n ? low + group : n;
        UNROLL
        for (int a = low; a < high; a++) {
            UNROLL
            for (int k = 0; k < spans; k++) sums[a][k] = splat(0);
        }
        const double *next = coefficient;
        for (int column = columns.first; column < columns.end; column++, next += n * outputs) {
            vec value = at(donor, column);
            UNROLL
            for (int a = low; a < high; a++) {
                vec met = speeds.vary ? value * at(speeds.speed, a * speeds.pitch + column) : value;
                UNROLL
                for (int k = 0; k < spans; k++)
                    sums[a][k] = mul_add(shared(next, a * outputs + k * SPAN), met, sums[a][k]);
            }
        }
    }
}

#endif
