/* The turbulent speed is Ormel and Cuzzi's (2007), for Stokes numbers a >= b, r = Re^(-1/2) and
 * t = min(max(1.6 a, r), 1). With s(x, y) = x^2 / (x + y), dv^2 over the gas's V^2 is
 *
 *     (a - b) / (a + b) (1 - t) (s(a, 1) / (a + t) - s(b, 1) / (b + t))     slow eddies
 *     + (t - r) (2 - s(a, r) / (a + t) - s(b, r) / (b + t))                 fast eddies
 *
 * Whatever depends on one grain alone is formed once per node, which leaves a pair one division. */
#ifndef COAG_TURBULENCE_H
#define COAG_TURBULENCE_H

#include "collision/terms.h"

/* Keeps quotients finite where Stokes numbers are zero, and is too small to give any speed. */
#define TINY 1e-140

/* Fills the terms before EDDY_TERMS, KINK and STOKES_RISE. */
#define prepare_turbulence VARIANT(prepare_turbulence)
void prepare_turbulence(struct lanes *lanes);

/* Where t leaves r, the speed of equal grains rises from zero as a square root, which a few nodes
 * cannot follow. These are the lanes in which that is in or just below a bin. */
INLINE mask has_kink(const struct lanes *lanes, int bin)
{
    return less(splat(-1.5), at(term(lanes, KINK), bin)) &
           less(at(term(lanes, KINK), bin), splat(1));
}

/* For such a bin, takes speed[a][b] between its nodes from all other sources, and for a >= b gives
 * the fit to the whole speed on a finer rule. */
#define resolve_kink VARIANT(resolve_kink)
void resolve_kink(const struct lanes *lanes, int bin, vec speed[][COAG_MAX_MODES]);

/* From the terms of the larger and the smaller grain. */
INLINE vec turbulent_square(const vec *large, const vec *small)
{
    vec a = large[STOKES], b = small[STOKES], sum = a + b + TINY, lag = b + large[EDDY];
    vec slow = mul_add(large[SLOW_OWN], lag, -large[SLOW_WEIGHT] * small[SLOW_OTHER]);
    vec fast = mul_add(large[FAST_OWN], lag, -large[FAST_WEIGHT] * small[FAST_OTHER]);
    return larger(mul_add(a - b, slow, sum * fast) / (sum * lag), splat(0));
}

/* `ordered` promises that no column has a larger Stokes number than the node. */
INLINE vec turbulence(const double *terms, ptrdiff_t nodes, const vec *own, int column,
                      bool ordered)
{
    vec large[EDDY_TERMS], small[EDDY_TERMS];
    mask swap = less(own[STOKES], span(terms, STOKES * nodes + column));
    UNROLL
    for (int k = 0; k < EDDY_TERMS; k++) {
        vec other = span(terms, k * nodes + column);
        large[k] = ordered ? own[k] : choose(swap, other, own[k]);
        small[k] = ordered ? other : choose(swap, own[k], other);
    }
    return turbulent_square(large, small);
}

#endif
