/* The flux out of a bin that holds a steep front.
 *
 * The tables take the distribution as the polynomial through a bin's lines. Just inside the upper
 * edge that can exceed a steep shape a millionfold, and under a kernel that grows with mass the
 * leak runs away. But the tables' sums for each line also give the moments of where in the bin the
 * crossing particles start. Two Gauss points for those moments, and the positive shape at them,
 * give a flux that is as exact for polynomials, and follows a front. */
#ifndef COAG_FRONT_H
#define COAG_FRONT_H

#include "collision/pair_sum.h"

/* The flux over that of a flat bin. At the first, jumps reach the bulk of the bin, which two points
 * would miss and the polynomial has right. At the second only the tail crosses. */
#define BULK_CROSSES 0.4
#define TAIL_CROSSES 0.2

/* `crossing` is, for each line, the flux into the next bin per unit of the line's value. */
#define front_flux VARIANT(front_flux)
vec front_flux(const struct lanes *lanes, const struct coag_shapes *shapes, int bin,
               const vec *crossing);

/* How much of the tables' gains for the next bin still arrives. */
INLINE vec share_kept(vec was, vec flux)
{
    return only(positive(was), clamp(flux / was, 0, 1));
}

/* Changes gain[target, mode] of a bin and the next to those of another flux. What is held back
 * stays at the upper edge, and what is added arrives just past it. */
INLINE void set_flux(int n, vec kept, vec flux, vec *gain)
{
    vec was = gain[n], added = mul_add(-kept, was, flux);
    gain[n] = flux;
    UNROLL
    for (int c = 1; c < n; c++) {
        gain[c] = mul_add(was - flux, splat(2 * c + 1), gain[c]);
        gain[n + c] = mul_add(added, splat((2 * c + 1) * (c % 2 ? -1 : 1)), kept * gain[n + c]);
    }
}

/* Corrects gain[target, mode], which come from the sums of a row's first band. */
INLINE void follow_front(int n, const struct lanes *lanes, const struct coag_shapes *shapes,
                         int bin, vec sums[][MAX_OUTPUTS], vec *gain)
{
    vec weight = n > 2 ? at(shapes->front[COAG_FRONT_WEIGHT], bin) : splat(0);
    mask steep = positive(weight);
    if (n < 3 || !any(steep)) return;
    vec crossing[COAG_MAX_LINES], corrected[MAX_OUTPUTS], flat = splat(0), was = gain[n];
    UNROLL
    for (int a = 0; a <= n; a++) flat += crossing[a] = output(sums[a], n);
    weight *= ramp(was / (flat * at(shapes->mass, bin)), BULK_CROSSES, TAIL_CROSSES);
    vec flux = mul_add(weight, front_flux(lanes, shapes, bin, crossing), (1 - weight) * was);
    UNROLL
    for (int k = 1; k < 2 * n; k++) corrected[k] = gain[k];
    set_flux(n, share_kept(was, flux), flux, corrected);
    UNROLL
    for (int k = 1; k < 2 * n; k++) gain[k] = choose(steep, corrected[k], gain[k]);
}

#endif
