#include "collision/front.h"

#include "shape/closure.h"

vec front_flux(const struct lanes *lanes, const struct coag_shapes *shapes, int bin,
               const vec *crossing)
{
    int n = lanes->grid->modes;
    vec moment[4] = {crossing[n], splat(0), splat(0), splat(0)}; /* of the depth 1 - xi */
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
    vec rare = front_value(lanes, shapes, bin, 1 - clamp(mul_add(side, far, mean), 0, 2));
    vec usual = front_value(lanes, shapes, bin, 1 - clamp(mul_add(side, -near, mean), 0, 2));
    return larger(moment[0], splat(0)) * mul_add(share, rare, (1 - share) * usual);
}
