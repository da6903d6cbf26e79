#include "shape/closure.h"

#include "shape/moments.h"

/* Where a bin's last mode is below this share of its mass, its series is closer to the shape than
 * the fits are. They take over at twice this. */
#define SMOOTH 0.01

/* As the shape at the edge over its mean falls from the first to the second, a bin comes to count
 * as a front. */
#define LEAST_FRONT 0.15
#define SURE_FRONT 0.05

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

INLINE vec fitted(int n, const struct coag_closure *closure, int fit, int bin,
                  const struct place *place)
{
    const double *coefficient = coag_fit_of(closure, n, fit, bin);
    vec total = splat(0);
    UNROLL
    for (int k = coag_y_terms(n) - 1; k >= 0; k--) {
        const double *row = coefficient + k * COAG_X_TERMS * COAG_MAX_WIDTH;
        vec sum = shared(row, (COAG_X_TERMS - 1) * COAG_MAX_WIDTH);
        UNROLL
        for (int i = COAG_X_TERMS - 2; i >= 0; i--)
            sum = mul_add(sum, place->x, shared(row, i * COAG_MAX_WIDTH));
        total = k == coag_y_terms(n) - 1 ? sum : mul_add(total, place->y, sum);
    }
    return total;
}

/* The shape at the edge over its mean. */
INLINE vec edge_ratio(int n, const struct coag_closure *closure, int bin,
                      const struct moments *moments, const struct place *place)
{
    vec s = place->per_deviation, z = mul_add(place->mean, splat(-closure->edge), splat(1)) * s;
    vec ratio =
        s * exponential(fitted(n, closure, COAG_FIT_EDGE, bin, place) * mul_add(z, z, splat(1)));
    if (n < 4) return ratio;
    /* To first order this is exp(rise). But it grows only linearly, as a spike at the edge would.
     */
    vec excess = moments->third * (s * s * s) - fitted(n, closure, COAG_FIT_SKEWNESS, bin, place);
    vec rise =
        excess * fitted(n, closure, COAG_FIT_RESPONSE, bin, place) * mul_add(z * z, z, splat(1));
    vec factor = magnitude(rise) + root(mul_add(rise, rise, splat(1)));
    return choose(negative(rise), ratio / factor, ratio * factor);
}

/* From 0 for a smooth bin to 1. The lower modes count too, since the last can vanish by chance. */
INLINE vec roughness(int n, const vec *ratio)
{
    vec square = splat(0);
    UNROLL
    for (int k = 1; k < n; k++) square = mul_add(ratio[k], ratio[k], square);
    vec measure = mul_add(0.1 * square, square, magnitude(ratio[n - 1]));
    return ramp(measure, SMOOTH, 2 * SMOOTH);
}

/* Describes the fronts in a span of bins. `edge` is the shape there over its mean. */
INLINE void describe_front(int n, const struct lanes *lanes, int bin, vec mass, vec edge,
                           const struct place *place, double *const *front)
{
    vec weight = ramp(edge, LEAST_FRONT, SURE_FRONT);
    put_span(front[COAG_FRONT_WEIGHT], bin, weight);
    if (!any(positive(weight))) return;
    vec value = place->per_deviation * fitted(n, lanes->grid->closure, COAG_FIT_VALUE, bin, place);
    vec slope = place->per_deviation * fitted(n, lanes->grid->closure, COAG_FIT_SLOPE, bin, place);
    vec gap = 1 - place->mean, fall = mul_add(-slope, gap, logarithm(edge / value));
    put_span(front[COAG_FRONT_MASS], bin, mass);
    put_span(front[COAG_FRONT_MEAN], bin, place->mean);
    put_span(front[COAG_FRONT_VALUE], bin, mass * value);
    put_span(front[COAG_FRONT_SLOPE], bin, slope);
    put_span(front[COAG_FRONT_BEND], bin, fall / front_curve(shared(lanes->grid->skew, bin), gap));
}

/* `bias` is optional. */
INLINE void edge_values(int n, const struct lanes *lanes, const struct coag_closure *closure,
                        const double *state, int end, const double *bias, const struct coag_shapes *shapes)
{
    double *value = closure->edge > 0 ? shapes->upper : shapes->lower;
    bool fronts = n > 2 && closure->edge > 0;
    for (int j = 0; n > 1 && j < end; j += SPAN) {
        vec ratio[COAG_MAX_MODES], mass = read_ratios(n, lanes, state, j, ratio), edge = splat(1);
        UNROLL
        for (int k = 1; k < n; k++)
            edge = mul_add(ratio[k], splat(k % 2 ? closure->edge : 1), edge);
        vec rough = roughness(n, ratio), factor = bias ? span(bias, j) : splat(1);
        if (any(positive(rough))) {
            struct moments moments = moments_of_ratios(n, ratio);
            struct place place = place_of(n, &moments);
            vec shape = edge_ratio(n, closure, j, &moments, &place);
            edge = choose(positive(rough), mul_add(rough, shape, (1 - rough) * edge), edge);
            if (fronts)
                describe_front(n, lanes, j, mass, choose(positive(rough), edge * factor, splat(1)),
                               &place, shapes->front);
        } else if (fronts) {
            put_span(shapes->front[COAG_FRONT_WEIGHT], j, splat(0));
        }
        put_span(value, j, mass * (edge * factor));
    }
}

void find_edge_values(const struct lanes *lanes, const struct coag_closure *closure,
                      const double *state, int end, const double *bias, const struct coag_shapes *shapes)
{
    WITH_MODES(lanes->grid->modes, edge_values, lanes, closure, state, end, bias, shapes)
}

INLINE void numbers(int n, const struct lanes *lanes, const double *state, int end, double *number)
{
    for (int j = 0; n > 1 && j < end; j += SPAN) {
        vec ratio[COAG_MAX_MODES], mass = read_ratios(n, lanes, state, j, ratio);
        struct moments moments = moments_of_ratios(n, ratio);
        struct place place = place_of(n, &moments);
        vec spread = fitted(n, lanes->grid->closure, COAG_FIT_NUMBER, j, &place);
        put_span(number, j,
                 mass * exponential(
                            mul_add(-0.5 * moments.mean, shared(lanes->grid->width, j), spread)));
    }
}

void find_numbers(const struct lanes *lanes, const double *state, int end, double *number)
{
    WITH_MODES(lanes->grid->modes, numbers, lanes, state, end, number)
}
