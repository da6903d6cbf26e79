/* Solves for the shapes of one cell with a bin in each lane, and takes their moments. */
#include "shape/solve.h"

#include "base/newton.h"
#include "shape/closure.h"

#define PANEL_STEEPNESS 20 /* the most slope in xi that a power may add to a shape on one rule */
#define START 1e-4         /* the distance that is enough for a shape to start from */

/* Within their range, the fits leave two steps to take. */
INLINE void guess(int n, const struct coag_grid *grid, int bin, const struct moments *moments,
                  vec *a)
{
    struct place place = place_of(n, moments);
    vec slope = place.per_deviation * fitted(n, grid->closure, COAG_FIT_SLOPE, bin, &place);
    struct profile profile = find_profile(&(struct lanes){.grid = grid}, bin, &place, slope);
    a[0] = profile.level, a[1] = profile.slope, a[2] = profile.bend;
}

/* Order 3 starts from the shape of order 2. Where its own is too sharp to resolve, that keeps the
 * mass in the right place. */
INLINE void solve_span(int n, const struct coag_grid *grid, const double *state, int bin,
                       struct family *family, vec *a)
{
    vec mass = span(state, bin), skew = span(grid->skew, bin), ratio[COAG_MAX_MODES];
    mask open = positive(span(grid->width, bin)) & invert(less(mass, splat(DBL_MIN)));
    for (int k = 1; k < n; k++) ratio[k] = only(open, span(state, k * grid->bins + bin) / mass);
    struct moments moments = moments_of_ratios(n, ratio);
    const vec wanted[] = {splat(1), moments.mean, moments.variance, moments.third};
    guess(n, grid, bin, &moments, a);
    if (n > 3) {
        sample_family(3, &grid->fine_rule, skew, family);
        solve_shapes(3, family, wanted, START, open, a);
        a[3] = a[2] * skew / 3;
    }
    sample_family(n, &grid->fine_rule, skew, family);
    solve_shapes(n, family, wanted, SOLVED, open, a);
    for (int k = 0; k < n; k++) a[k] = only(open, a[k]);
}

/* The mean of (x / the edge where that is largest)^power. */
INLINE vec mean_power(int n, const struct coag_grid *grid, int bin, const struct family *family,
                      const vec *a, double power, int panels)
{
    const struct coag_rule *rule = &grid->fine_rule;
    vec steepness = 0.5 * power * span(grid->width, bin), sum = splat(0);
    for (int panel = 0; panel < panels; panel++)
        for (int i = 0; i < rule->count; i++) {
            double xi = panels > 1 ? (2 * panel + 1 + rule->point[i]) / panels - 1 : rule->point[i];
            vec last =
                panels > 1 || n == 1 ? last_term(n, span(grid->skew, bin), xi) : family->last[i];
            vec q = sum_terms(n, a, xi, last) + (steepness * xi - magnitude(steepness));
            sum += rule->weight[i] * only(less(splat(-700), q), exponential(q));
        }
    return sum / panels;
}

INLINE void solve_cell(int n, const struct coag_grid *grid, const double *state, double power,
                       struct coag_exponent *exponents, double *moments)
{
    double widest = 0;
    for (int j = 0; j < grid->bins; j++) widest = coag_max(grid->width[j], widest);
    int panels = (int)ceil(0.5 * fabs(power - 1) * widest / PANEL_STEEPNESS);
    for (int bin = 0; bin < grid->bins; bin += SPAN) {
        struct family family;
        vec a[COAG_MAX_MODES] = {0};
        if (n > 1) solve_span(n, grid, state, bin, &family, a);
        vec mean = mean_power(n, grid, bin, &family, a, power - 1, panels);
        for (int lane = 0, j = bin; lane < SPAN && j < grid->bins; lane++, j++) {
            exponents[j] = (struct coag_exponent){{a[0][lane], a[1][lane], a[2][lane], a[3][lane]}};
            if (power == 1) continue;
            /* The power of the edge comes last, so only a result that is too large overflows. */
            double half = pow(grid->edge[j + (power > 1)], (power - 1) / 2);
            moments[j] = state[j] > 0 && mean[lane] > 0 ? state[j] * mean[lane] * half * half : 0;
        }
    }
}

void VARIANT(read)(const struct coag_grid *grid, const double *state, double power,
                   struct coag_exponent *exponents, double *moments)
{
    WITH_MODES(grid->modes, solve_cell, grid, state, power, exponents, moments)
}
