/* What the speeds need of each grain, formed once per cell so that a pair of grains costs little.
 */
#ifndef COAG_TERMS_H
#define COAG_TERMS_H

#include "solver/lanes.h"

/* The symbols are those of turbulence.h. */
enum term {
    STOKES,
    EDDY,        /* as the larger grain: t */
    SLOW_WEIGHT, /* V^2 (1 - t) */
    SLOW_OWN,    /* V^2 (1 - t) s(a, 1) / (a + t) */
    FAST_WEIGHT, /* V^2 (t - r) */
    FAST_OWN,    /* V^2 (t - r) (2 - s(a, r) / (a + t)) */
    SLOW_OTHER,  /* as the smaller grain: s(b, 1) */
    FAST_OTHER,  /* s(b, r) */
    EDDY_TERMS,
    THERMAL = EDDY_TERMS, /* the grain's part of the Brownian speed squared, and half the uniform */
    VELOCITY,
    LIGHTNESS = VELOCITY + 3,
    /* These are there only with Fuchs's speed or layers. */
    RADIUS,
    DIFFUSION, /* four times the diffusivity */
    GAP_SQUARED,
    HEIGHT_SQUARED,
    TERMS
};

_Static_assert((int)RADIUS == (int)COAG_GRAIN_TERMS && TERMS - RADIUS == COAG_RARER_TERMS,
               "scratch holds every term");

/* [grain]: the nodes, and after their padding the grains of one bin's diagonal. */
INLINE double *term(const struct lanes *lanes, int which)
{
    return lanes->scratch->grain_terms + which * lanes->scratch->grain_pitch * CELLS;
}

/* A run of smaller grains, with one larger grain or a run of those. */
struct pairs {
    const double *larger, *smaller;
    ptrdiff_t pitch;
    bool one_larger;
    int count;
};

INLINE struct pairs pairs_of(const struct lanes *lanes, int larger, bool one_larger, int smaller,
                             int count)
{
    return (struct pairs){term(lanes, 0) + larger * CELLS, term(lanes, 0) + smaller * CELLS,
                          lanes->scratch->grain_pitch, one_larger, count};
}

/* For a span of the pairs. */
INLINE vec larger_term(const struct pairs *pairs, int which, int i)
{
    return pairs->one_larger ? at(pairs->larger, which * pairs->pitch)
                             : span(pairs->larger, which * pairs->pitch + i);
}

INLINE vec smaller_term(const struct pairs *pairs, int which, int i)
{
    return span(pairs->smaller, which * pairs->pitch + i);
}

INLINE vec both_terms(const struct pairs *pairs, int which, int i)
{
    return larger_term(pairs, which, i) + smaller_term(pairs, which, i);
}

INLINE const double *block(const struct lanes *lanes, enum coag_block which)
{
    return lanes->scratch->env + (ptrdiff_t)lanes->settings->env.kept_offset[which] * CELLS;
}

INLINE const double *given_stokes(const struct lanes *lanes)
{
    return block(lanes, COAG_BLOCK_TURBULENCE) + (ptrdiff_t)COAG_STOKES * CELLS;
}

#endif
