/* What stepping needs of the positive shape behind each bin's modes, from the fits of
 * tables/closure.h. Each fills one item for each of the first `end` bins, past order 0. */
#ifndef COAG_CLOSURE_H
#define COAG_CLOSURE_H

#include "simd/elementary.h"
#include "solver/lanes.h"
#include "tables/closure.h"

/* The shape's value at the closure's edge, in the unit of the series, times the optional bias.
 * From order 2, the upper edge's closure also describes the fronts. */
#define find_edge_values VARIANT(find_edge_values)
void find_edge_values(const struct lanes *lanes, const struct coag_closure *closure,
                      const double *state, int end, const double *bias, const struct coag_shapes *shapes);

/* What remains of exp(skew d) after its linear part, scaled to start as d^2. */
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

/* The number of particles, times the mass at the bin's centre. */
#define find_numbers VARIANT(find_numbers)
void find_numbers(const struct lanes *lanes, const double *state, int end, double *number);

#endif
