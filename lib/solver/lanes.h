/* What all the code that runs in vector lanes is given. simd/items.h has its rules. */
#ifndef COAG_LANES_H
#define COAG_LANES_H

#include "simd/items.h"
#include "solver/solver.h"

/* The cells in flight. */
struct lanes {
    const struct coag_grid *grid;
    const struct coag_settings *settings;
    struct coag_scratch *scratch;
    struct coag_row *const *rows;
    int bins, pitch;

    bool speeds_vary;
    bool stokes_ascend; /* in every lane */
    int speed_rows;     /* how many rows of pair speeds are up to date */
};

/* In a state, the item after the last bin's mass holds what has left through an open top. */
INLINE int escaped_item(const struct lanes *lanes)
{
    return lanes->bins;
}

/* The first item of node a of a bin, in the arrays over pairs of nodes. */
INLINE ptrdiff_t line_start(const struct lanes *lanes, int bin, int a)
{
    return (ptrdiff_t)lanes->scratch->row_start[bin] +
           a * coag_line_length(lanes->grid->modes, bin);
}

/* The sum over bins of a state's masses. */
INLINE vec total_mass(const struct lanes *lanes, const double *state)
{
    vec even = splat(0), odd = splat(0);
    int j = 0;
    for (; j + 1 < lanes->bins; j += 2) {
        even += at(state, j);
        odd += at(state, j + 1);
    }
    return j < lanes->bins ? even + odd + at(state, j) : even + odd;
}

#endif
