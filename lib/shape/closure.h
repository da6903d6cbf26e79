/* What stepping needs of the positive shape behind each bin's modes, from the fits of
 * tables/closure.h. */
#ifndef COAG_CLOSURE_H
#define COAG_CLOSURE_H

#include "shape/moments.h"
#include "simd/elementary.h"
#include "tables/closure.h"

/* A place in the range of the fits. */
struct place {
    vec x, y;
    vec mean, per_deviation;
};

INLINE struct place place_of(int n, const struct moments *moments)
{
    struct place place = {.mean = clamp(moments->mean, -FARTHEST_MEAN, FARTHEST_MEAN)};
    vec room = mul_add(-place.mean, place.mean, splat(1)), widest = COAG_WIDEST_VARIANCE(room);
    vec share = n > 2 ? clamp(moments->variance / widest, COAG_NARROWEST_SHARE, 1) : splat(1);
    place.x = clamp(place.mean * (1 / COAG_FITTED_MEAN), -1, 1);
    place.y = mul_add(share - 1, splat(2 / (1 - COAG_NARROWEST_SHARE)), splat(1));
    place.per_deviation = 1 / root(share * widest);
    return place;
}

/* One of the fits, for a span of bins. */
#define fitted VARIANT(fitted)
vec fitted(int n, const struct coag_closure *closure, int fit, int bin, const struct place *place);

/* The shape at the closure's edge, over its mean. */
#define edge_ratio VARIANT(edge_ratio)
vec edge_ratio(int n, const struct coag_closure *closure, int bin, const struct moments *moments,
               const struct place *place);

/* The logarithm of a shape over its value at the mean of xi. Order 3 has that of order 2. */
struct profile {
    vec level, slope, bend;
};

/* `slope` is that at the mean. */
#define find_profile VARIANT(find_profile)
struct profile find_profile(const struct lanes *lanes, int bin, const struct place *place,
                            vec slope);

INLINE struct profile profile_at(const struct coag_shapes *shapes, int bin)
{
    return (struct profile){at(shapes->level, bin), at(shapes->slope, bin), at(shapes->bend, bin)};
}

/* `curve` is coag_curve() of xi. */
INLINE vec exponent_at(const struct profile *profile, vec xi, vec curve)
{
    return mul_add(profile->bend, curve, mul_add(profile->slope, xi, profile->level));
}

/* A short form of coag_curve(), for d >= 0 or near it. */
INLINE vec front_curve(vec skew, vec d)
{
    vec z = larger(skew * d, splat(-1)), sum = mul_add(z, splat(1.0 / 360), splat(1.0 / 60));
    sum = mul_add(mul_add(mul_add(sum, z, splat(1.0 / 12)), z, splat(1.0 / 3)), z, splat(1));
    return sum * (d * d);
}

/* A front's shape at xi. It has the value and slope of the fits at the mean of xi, and bends to
 * meet the edge value. The front's weight runs from 0, where the bin's lines suffice, to 1. */
INLINE vec front_value(const struct lanes *lanes, const struct coag_shapes *shapes, int bin, vec xi)
{
    double *const *front = shapes->front;
    vec d = xi - at(front[COAG_FRONT_MEAN], bin);
    vec bent = at(front[COAG_FRONT_BEND], bin) * front_curve(splat(lanes->grid->skew[bin]), d);
    return at(front[COAG_FRONT_VALUE], bin) *
           exponential(smaller(mul_add(at(front[COAG_FRONT_SLOPE], bin), d, bent), splat(2)));
}

/* For the first `end` bins past order 0: the number of particles, times the mass at the centre. */
#define find_numbers VARIANT(find_numbers)
void find_numbers(const struct lanes *lanes, const double *state, int end, double *number);

#endif
