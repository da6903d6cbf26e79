/* Distributions are close to power laws with exponential ends, so the work is done on logarithms.
 * The slopes of ln(density) across a bin's four nearest edges give the density at its own two, and
 * a parabola joins those with the bin's mass. doc/method.md gives the reasons for each limit. */
#include "shape/reconstruct.h"

#include "simd/elementary.h"

/* Slopes are changes of ln(density) over the width of the bin in hand. */
#define STEEPEST 20 /* a neighbour emptier than this is simply empty */
#define STEEPEST_REAR 4
#define FRONT_SLOPE 3 /* a fall by this much is halfway to being treated as a front */

/* The density at the edge ahead, over the bin's mean. For gentle slopes this is the fifth-order
 * upwind value. At a front, the next bin's small mass says most about the edge, so the other slopes
 * fade out: that keeps mass from leaking ahead. */
INLINE vec edge_ratio(vec far_behind, vec behind, vec ahead, vec far_ahead)
{
    vec bend = ahead - behind, bound = 2 * magnitude(bend);
    vec twist_behind = smaller(larger(bend - (behind - far_behind), -bound), bound);
    vec twist_ahead = smaller(larger((far_ahead - ahead) - bend, -bound), bound);
    vec fall = smaller(ahead, splat(0)) * (1.0 / FRONT_SLOPE);
    vec correction = bend * (1.0 / 3) + twist_behind * (1.0 / 15) + twist_ahead * 0.1;
    vec slope = ahead - correction / mul_add(fall, fall, splat(1));
    /* An exponential with this slope; near 0, its series. */
    vec series = mul_add(slope, mul_add(slope, splat(1.0 / 12), splat(0.5)), splat(1));
    return choose(less(magnitude(slope), splat(2e-3)), series, slope / (1 - exponential(-slope)));
}

/* slope[j] is d ln(density) / d ln x between bins j and j + 1. Past the ends it is continued only
 * downhill: there is no mass beyond the grid to lean towards. */
static void find_slopes(const struct lanes *lanes, const double *masses, double *slope)
{
    const struct coag_grid *grid = lanes->grid;
    double *log_density = lanes->scratch->per_bin[1];
    int last = lanes->bins - 2;
    for (int j = 0; j < lanes->bins; j += SPAN)
        put_span(log_density, j, logarithm(span(masses, j) * shared(grid->per_width, j)));
    put(slope, 0, splat(0));
    for (int j = 0; j <= last; j += SPAN)
        put_span(slope, j,
                 (span(log_density, j + 1) - span(log_density, j)) * shared(grid->per_spacing, j));
    for (int beyond = 1; beyond <= 2; beyond++) {
        put(slope, -beyond, larger(at(slope, 0), splat(0)));
        put(slope, last + beyond, smaller(at(slope, last), splat(0)));
    }
}

void reconstruct_shapes(const struct lanes *lanes, double *state)
{
    int modes = lanes->grid->modes, pitch = lanes->pitch;
    double *slopes = lanes->scratch->per_bin[0];
    if (modes == 1) return;
    find_slopes(lanes, state, slopes);
    for (int j = 0; j < lanes->bins; j += SPAN) {
        vec d[4], mass = span(state, j), zero = splat(0);
        UNROLL
        for (int k = 0; k < 4; k++)
            d[k] =
                clamp(span(slopes, j - 2 + k) * shared(lanes->grid->width, j), -STEEPEST, STEEPEST);
        /* A cliff that nothing below it announces is a step, not a front: the bin is full up to its
         * edge, and must not be kept from growing past it. */
        d[1] = smaller(d[1], STEEPEST_REAR + larger(d[2], zero));
        d[2] = larger(d[2], 12 * smaller(d[1], zero) - 4 * larger(d[0] - d[1], zero) - 0.5);

        vec upper = edge_ratio(d[0], d[1], d[2], d[3]),
            lower = edge_ratio(-d[3], -d[2], -d[1], -d[0]);
        /* The parabola is positive if the two sum to 3 or less. The larger one gives way. */
        vec room = 3 - smaller(smaller(upper, lower), splat(1.5));
        upper = smaller(upper, room);
        lower = smaller(lower, room);
        put_span(state, pitch + j, mass * (modes == 2 ? upper - 1 : 0.5 * (upper - lower)));
        if (modes > 2) put_span(state, 2 * pitch + j, mass * (0.5 * (upper + lower) - 1));
        if (modes > 3) put_span(state, 3 * pitch + j, zero);
    }
}
