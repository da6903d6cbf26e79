#include "shape/limiter.h"

void absorb_negatives(const struct lanes *lanes, double *state)
{
    vec lowest = splat(0);
    for (int j = 0; j < lanes->bins; j++) lowest = smaller(at(state, j), lowest);
    if (!any(negative(lowest))) return;

    vec owed = splat(0), held = splat(0);
    for (int j = 0; j < lanes->bins; j++) {
        owed -= smaller(at(state, j), splat(0));
        held += larger(at(state, j), splat(0));
    }
    vec share = smaller(owed / held, splat(1));
    for (int j = 0; j < lanes->bins; j++) {
        vec mass = larger(at(state, j), splat(0));
        put(state, j, mass - share * mass);
    }
}

/* The least value on [-1, 1] of modes c[1..] alone: at an end, or where the slope is zero. A
 * stationary point that is missing or out of range clamps to some harmless point of the bin. */
INLINE vec lowest_value(int n, const vec *c)
{
    if (n == 2) return -magnitude(c[1]);
    vec cubic = n == 4 ? 2.5 * c[3] : splat(0), square = 1.5 * c[2];
    vec linear = n == 4 ? c[1] - 1.5 * c[3] : c[1];
    vec xi = -0.5 * linear / square;
    if (n == 4) {
        vec radical = root(larger(square * square - 3 * cubic * linear, splat(0)));
        mask convex = positive(square);
        xi =
            choose(convex, -linear, radical - square) / choose(convex, square + radical, 3 * cubic);
    }
    xi = clamp(xi, -1, 1);
    vec inside = mul_add(mul_add(mul_add(cubic, xi, square), xi, linear), xi, -0.5 * c[2]);
    return smaller(inside, c[2] - magnitude(linear + cubic));
}

/* Scaling a steep shape raises it at the edge where it should vanish. At a front that leaks mass
 * ahead, and at a rear it holds mass back; either can grow into a runaway. So the harder a steep
 * shape was scaled, the more it is mixed with the steepest monotone one, (1 +- xi)^order. */
INLINE void lean(int n, vec scale, vec *c)
{
    static const double steepest[2][COAG_MAX_MODES] = {{1, 1.5, 0.5}, {1, 1.8, 1, 0.2}};
    vec steepness = smaller(larger(2 * magnitude(c[1]) - 0.5 * c[0], splat(0)), c[0]);
    vec weight = smaller(2 * (1 - scale), splat(1)) * steepness; /* as a mass */
    vec kept = 1 - weight / larger(c[0], splat(DBL_MIN));
    vec signed_weight = choose(negative(c[1]), -weight, weight);
    UNROLL
    for (int k = 1; k < n; k++)
        c[k] = mul_add(c[k], kept, steepest[n - 3][k] * (k % 2 ? signed_weight : weight));
}

INLINE void limit(int n, const struct lanes *lanes, double *state)
{
    int bins = lanes->bins, pitch = lanes->pitch;
    for (int j = 0; n > 1 && j < bins; j += SPAN) {
        vec c[COAG_MAX_MODES], bound = splat(0);
        UNROLL
        for (int k = 0; k < n; k++) c[k] = span(state, k * pitch + j);
        UNROLL
        for (int k = 1; k < n; k++) bound += magnitude(c[k]);
        mask doubtful = less(c[0], bound);
        if (!any(doubtful)) continue;

        /* Shapes are brought near 1, so that squares neither overflow nor vanish. */
        vec unit[COAG_MAX_MODES], per_bound = n == 4 ? 1 / larger(bound, splat(1e-300)) : splat(1);
        UNROLL
        for (int k = 1; k < n; k++) unit[k] = c[k] * per_bound;
        vec dip = -lowest_value(n, unit), mean = c[0] * per_bound;
        vec scale = choose(doubtful & less(mean, dip), mean / dip, splat(1));
        scale = only(positive(c[0]), scale);
        UNROLL
        for (int k = 1; k < n; k++) c[k] *= scale;
        if (n > 2) lean(n, scale, c);
        UNROLL
        for (int k = 1; k < n; k++) put_span(state, k * pitch + j, c[k]);
    }
}

void limit_shapes(const struct lanes *lanes, double *state)
{
    WITH_MODES(lanes->grid->modes, limit, lanes, state)
}
