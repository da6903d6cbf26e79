#include "collision/turbulence.h"

#include "collision/power_law.h"

#define EDDY_RATIO 1.6 /* Ormel and Cuzzi's y* */

struct gas {
    vec square, r; /* V^2 and Re^(-1/2) */
};

INLINE struct gas gas_of(const struct lanes *lanes)
{
    const double *given = block(lanes, COAG_BLOCK_TURBULENCE);
    return (struct gas){at(given, COAG_GAS_SPEED) * at(given, COAG_GAS_SPEED),
                        1 / root(clamp(at(given, COAG_REYNOLDS), 1, DBL_MAX))};
}

INLINE const double *given_stokes(const struct lanes *lanes)
{
    return block(lanes, COAG_BLOCK_TURBULENCE) + (ptrdiff_t)COAG_STOKES * CELLS;
}

INLINE vec eddy_of(struct gas gas, vec stokes)
{
    return smaller(larger(EDDY_RATIO * stokes, gas.r), splat(1));
}

INLINE void find_terms(struct gas gas, vec a, vec t, vec *terms)
{
    vec per_sum = 1 / (a + t);
    terms[STOKES] = a;
    terms[EDDY] = t;
    terms[SLOW_OTHER] = a * a / (a + 1);
    terms[FAST_OTHER] = a * a / (a + gas.r);
    terms[SLOW_WEIGHT] = gas.square * (1 - t);
    terms[FAST_WEIGHT] = gas.square * (t - gas.r);
    terms[SLOW_OWN] = terms[SLOW_WEIGHT] * (terms[SLOW_OTHER] * per_sum);
    terms[FAST_OWN] = terms[FAST_WEIGHT] * (2 - terms[FAST_OTHER] * per_sum);
}

/* It takes the slopes that interpolate_power_law() leaves. Only rising Stokes numbers get a kink.
 */
static void find_kinks(const struct lanes *lanes, struct gas gas)
{
    const struct coag_grid *grid = lanes->grid;
    double *slope = term(lanes, SPARE);
    for (int j = 0; j < grid->bins; j++) {
        int below = coag_node_interval(grid, j, 0),
            above = coag_node_interval(grid, j, grid->modes - 1);
        vec rise = at(slope, below) * grid->per_spacing[below] +
                   at(slope, above) * grid->per_spacing[above];
        put(term(lanes, STOKES_RISE), j, rise * (0.25 * grid->width[j]));
    }
    for (int j = 0; j < grid->bins; j += SPAN) {
        vec rise = span(term(lanes, STOKES_RISE), j);
        vec kink = logarithm(gas.r / (EDDY_RATIO * span(given_stokes(lanes), j))) / rise;
        put_span(term(lanes, KINK), j,
                 choose(positive(rise) & less(gas.r, splat(1)), kink, splat(2)));
    }
}

/* A node stands for a part of its bin, as wide as its weight. If the kink is in that part, t is
 * chosen to give the mean of sqrt(t - r) there. */
static void average_over_kink(const struct lanes *lanes, struct gas gas, int bin)
{
    const struct coag_rule *nodes = &lanes->grid->basis.nodes;
    vec kink = at(term(lanes, KINK), bin);
    double low = -1;
    for (int a = 0, node = bin * nodes->count; a < nodes->count; a++, node++) {
        double width = 2 * nodes->weight[a];
        vec past = (low + width) - kink;
        vec rise =
            at(term(lanes, STOKES_RISE), bin) * (past * past * past) * (4 / (9 * width * width));
        put(term(lanes, EDDY), node,
            choose(has_kink(lanes, bin) & positive(past) & less(splat(low), kink),
                   smaller(gas.r * exponential(rise), splat(1)), at(term(lanes, EDDY), node)));
        low += width;
    }
}

void prepare_turbulence(struct lanes *lanes)
{
    const double *stokes = term(lanes, STOKES);
    struct gas gas = gas_of(lanes);
    interpolate_power_law(lanes, given_stokes(lanes), term(lanes, STOKES));
    for (int i = 0; i < lanes->grid->nodes; i += SPAN)
        put_span(term(lanes, EDDY), i, eddy_of(gas, span(stokes, i)));
    if (lanes->grid->modes > 1) {
        find_kinks(lanes, gas);
        for (int j = 0; j < lanes->bins; j++)
            if (any(has_kink(lanes, j))) average_over_kink(lanes, gas, j);
    }
    for (int i = 0; i < lanes->grid->nodes; i += SPAN) {
        vec terms[EDDY_TERMS];
        find_terms(gas, span(stokes, i), span(term(lanes, EDDY), i), terms);
        UNROLL
        for (int k = SLOW_WEIGHT; k < EDDY_TERMS; k++) put_span(term(lanes, k), i, terms[k]);
    }
    vec worst = splat(0);
    for (int i = 1; i < lanes->grid->nodes; i++)
        worst = smaller(at(stokes, i) - at(stokes, i - 1), worst);
    lanes->stokes_ascend = !any(negative(worst));
}

/* The square of the other sources' speed is smooth, so it is interpolated. */
INLINE void resolve(int n, const struct lanes *lanes, int bin, vec speed[][COAG_MAX_MODES])
{
    const struct coag_triangle *finer = &lanes->grid->triangle;
    struct gas gas = gas_of(lanes);
    vec terms[COAG_REFINED_POINTS][EDDY_TERMS], fit[COAG_MAX_MODES][COAG_MAX_MODES] = {0};
    for (int i = 0; i < COAG_REFINED_POINTS; i++) {
        vec a = at(given_stokes(lanes), bin) *
                exponential(at(term(lanes, STOKES_RISE), bin) * finer->point[i]);
        vec other[COAG_MAX_MODES] = {0};
        a = smaller(a, splat(LARGEST_VALUE));
        find_terms(gas, a, eddy_of(gas, a), terms[i]);
        UNROLL
        for (int k = 0; k < n * n; k++)
            other[k % n] = mul_add(speed[k / n][k % n] * speed[k / n][k % n],
                                   splat(finer->lagrange[i][k / n]), other[k % n]);
        for (int k = 0; k <= i; k++) {
            vec square = splat(0);
            UNROLL
            for (int b = 0; b < n; b++)
                square = mul_add(other[b], splat(finer->lagrange[k][b]), square);
            vec whole = root(larger(square, splat(0)) + turbulent_square(terms[i], terms[k]));
            const double *weight = finer->fit[coag_pair_of(i, k)];
            UNROLL
            for (int f = 0; f < n * n; f++)
                if (f / n >= f % n)
                    fit[f / n][f % n] = mul_add(whole, splat(weight[coag_pair_of(f / n, f % n)]),
                                                fit[f / n][f % n]);
        }
    }
    UNROLL
    for (int f = 0; f < n * n; f++) speed[f / n][f % n] = fit[f / n][f % n];
}

void resolve_kink(const struct lanes *lanes, int bin, vec speed[][COAG_MAX_MODES])
{
    WITH_MODES(lanes->grid->modes, resolve, lanes, bin, speed)
}
