/* The flux out of a bin that holds a steep front.
 *
 * The tables take the distribution as the polynomial through a bin's lines. Just inside the upper
 * edge that can exceed a steep shape a millionfold, and under a kernel that grows with mass the
 * leak runs away. But the tables' sums for each line also give the moments of where in the bin the
 * crossing particles start. Two Gauss points for those moments, and the positive shape at them,
 * give a flux that is as exact for polynomials, and follows a front. */
#ifndef COAG_FRONT_H
#define COAG_FRONT_H

#include "shape/closure.h"

/* The flux over that of a flat bin. At the first, jumps reach the bulk of the bin, which two points
 * would miss and the polynomial has right. At the second only the tail crosses. */
#define BULK_CROSSES 0.4
#define TAIL_CROSSES 0.2

/* `crossing` is, for each line, the flux into the next bin per unit of the line's value. */
INLINE vec front_flux(int n, const struct lanes *lanes, int bin, const vec *crossing)
{
    vec moment[4] = {crossing[n], splat(0), splat(0), splat(0)}; /* of the depth 1 - xi */
    UNROLL
    for (int a = 0; a < n; a++) {
        double depth = 1 - lanes->grid->basis.nodes.point[a], power = 1;
        UNROLL
        for (int k = 0; k < 4; k++) {
            moment[k] = mul_add(crossing[a], splat(power), moment[k]);
            power *= depth;
        }
    }
    vec per_total = 1 / larger(moment[0], splat(DBL_MIN)),
        mean = clamp(moment[1] * per_total, 0, 2);
    vec variance = clamp(mul_add(moment[2], per_total, -mean * mean), 1e-30, 1);
    vec third =
        clamp(mul_add(moment[3], per_total, -mean * mul_add(mean, mean, 3 * variance)), -2, 2);
    vec lean = 0.5 * third / variance, far = magnitude(lean) + root(mul_add(lean, lean, variance));
    /* The points lie `far` from the mean on the side of the lean, and `near` on the other. */
    vec near = variance / far, share = near / (near + far),
        side = choose(negative(lean), splat(-1), splat(1));
    vec rare = front_value(lanes, bin, 1 - clamp(mul_add(side, far, mean), 0, 2));
    vec usual = front_value(lanes, bin, 1 - clamp(mul_add(side, -near, mean), 0, 2));
    return larger(moment[0], splat(0)) * mul_add(share, rare, (1 - share) * usual);
}

INLINE vec flat_flux(int n, const vec *crossing)
{
    vec flat = crossing[0];
    UNROLL
    for (int a = 1; a < coag_lines(n); a++) flat += crossing[a];
    return flat;
}

/* The flux to use, where the tables give `was`. */
INLINE vec corrected_flux(int n, const struct lanes *lanes, int bin, const vec *crossing, vec was)
{
    vec weight = at(lanes->scratch->front[COAG_FRONT_WEIGHT], bin);
    mask steep = positive(weight);
    if (!any(steep)) return was;
    vec flat = flat_flux(n, crossing) * at(lanes->scratch->front[COAG_FRONT_MASS], bin);
    weight *= ramp(was / flat, BULK_CROSSES, TAIL_CROSSES);
    return choose(steep, mul_add(weight, front_flux(n, lanes, bin, crossing), (1 - weight) * was),
                  was);
}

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
        gain[n + c] = mul_add(added, splat(c % 2 ? -2 * c - 1 : 2 * c + 1), kept * gain[n + c]);
    }
}

/* Corrects the gains of a row's first band. */
INLINE void follow_front(int n, const struct lanes *lanes, int bin, const vec *crossing,
                         double *gain)
{
    mask steep = positive(at(lanes->scratch->front[COAG_FRONT_WEIGHT], bin));
    if (!any(steep)) return;
    vec corrected[2 * COAG_MAX_MODES], flux = corrected_flux(n, lanes, bin, crossing, at(gain, n));
    UNROLL
    for (int k = 1; k < 2 * n; k++) corrected[k] = at(gain, k);
    set_flux(n, share_kept(corrected[n], flux), flux, corrected);
    UNROLL
    for (int k = 1; k < 2 * n; k++) put(gain, k, choose(steep, corrected[k], at(gain, k)));
}

#endif
