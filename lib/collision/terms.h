/* What the speeds need of each node, formed once per cell so that a pair of nodes costs little. */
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
    THERMAL = EDDY_TERMS, /* the node's part of the Brownian speed squared, and half the uniform */
    VELOCITY,
    COLUMN = VELOCITY + 3, /* THERMAL, plus the bin matrix for the current row */
    /* These are per bin. */
    KINK,        /* the xi at which t leaves r */
    STOKES_RISE, /* d ln(Stokes number) / d xi */
    SPARE,
    /* These are per node, and there only with Fuchs's speed or layers. */
    RADIUS,
    DIFFUSION, /* four times the diffusivity */
    GAP_SQUARED,
    HEIGHT_SQUARED,
    WITH_FUCHS, /* COLUMN, plus Fuchs's speed squared for one line. Last, since spans overrun it */
    TERMS
};

_Static_assert((int)RADIUS == (int)COAG_NODE_TERMS && TERMS - RADIUS == COAG_RARER_TERMS,
               "scratch holds every term");

INLINE double *term(const struct lanes *lanes, int which)
{
    return lanes->scratch->node_terms + (ptrdiff_t)which * coag_padded(lanes->grid->nodes) * CELLS;
}

INLINE const double *block(const struct lanes *lanes, enum coag_block which)
{
    return lanes->scratch->env + (ptrdiff_t)lanes->settings->env.kept_offset[which] * CELLS;
}

#endif
