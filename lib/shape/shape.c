#include "shape/shape.h"

#include "base/fpenv.h"
#include "base/number.h"

#include <math.h>

double coag_shape_mass(struct coag_shape shape, int first)
{
    double mass = 0;
    for (int j = first; j < shape.grid->bins; j++) mass += shape.state[j];
    return mass;
}

/* Order 3 starts from the shape of order 2. Where its own is too sharp to resolve, that keeps the
 * mass in the right place. */
void coag_solve_shapes(const struct coag_grid *grid, const double *state,
                       struct coag_exponent *exponents)
{
    struct coag_family family[2];
    int first = grid->modes > 3 ? 3 : grid->modes;
    double width = 0;
    for (int j = 0; j < grid->bins; j++) {
        double ratio[COAG_MAX_MODES] = {0}, share[COAG_MAX_POINTS];
        struct coag_exponent *q = &exponents[j];
        *q = (struct coag_exponent){{0}};
        if (grid->modes == 1 || state[j] < DBL_MIN) continue;
        for (int c = 1; c < grid->modes; c++) ratio[c] = state[c * grid->bins + j] / state[j];
        double mean[] = {1, COAG_MEAN_OF_XI(ratio), COAG_MEAN_OF_SQUARE(ratio),
                         COAG_MEAN_OF_CUBE(ratio)};
        bool new_width = fabs(grid->width[j] - width) > 1e-14 * width;
        if (new_width) width = grid->width[j];
        for (int n = first; n <= grid->modes; n++) {
            if (new_width) coag_make_family(&family[n - first], &grid->fine_rule, n, width);
            if (n > first) q->a[3] = q->a[2] * grid->skew[j] / 3;
            coag_solve_exponent(&family[n - first], mean, q, share);
        }
    }
}

double coag_shape_share(struct coag_shape shape, int bin, double xi)
{
    double term[COAG_MAX_MODES];
    coag_exponent_terms(shape.grid->modes, shape.grid->width[bin], xi, term);
    return 0.5 * exp(coag_exponent_at(&shape.exponents[bin], term));
}

struct weighted {
    struct coag_shape shape;
    int bin;
    coag_weight_fn *weight;
    const void *context;
};

static void weighted_density(double xi, void *context, double *values)
{
    const struct weighted *w = context;
    double density = w->shape.state[w->bin] * coag_shape_share(w->shape, w->bin, xi);
    if (density == 0) return;
    w->weight(coag_grid_mass(w->shape.grid, w->bin, xi), w->context, values);
    for (int k = 0; k < COAG_INTEGRANDS; k++) values[k] *= density;
}

void coag_shape_integrate(struct coag_shape shape, coag_weight_fn *weight, const void *context,
                          double *sums)
{
    const struct coag_grid *grid = shape.grid;
    struct weighted w = {shape, 0, weight, context};
    memset(sums, 0, COAG_INTEGRANDS * sizeof *sums);
    for (; w.bin < grid->bins; w.bin++)
        if (shape.state[w.bin] > 0)
            coag_integrate(&grid->rule, weighted_density, &w, -1, 1, 4 / grid->width[w.bin], sums);
}

double coag_shape_g(struct coag_shape shape, double x)
{
    const struct coag_grid *grid = shape.grid;
    if (x < grid->edge[0] || x > grid->edge[grid->bins]) return 0;
    int bin = coag_grid_find(grid, x);
    return 2 * shape.state[bin] * coag_shape_share(shape, bin, coag_grid_position(grid, bin, x)) /
           grid->width[bin] / x;
}

/* The fine rule suffices unless the power is far steeper than any shape. The power of the largest
 * weight is applied last, so only a result that is too large overflows. */
COAG_GUARDED double coag_shape_bin_moment(struct coag_shape shape, int bin, double power)
{
    const struct coag_grid *grid = shape.grid;
    const struct coag_rule *rule = &grid->fine_rule;
    double steepness = 0.5 * (power - 1) * grid->width[bin], sum = 0;
    if (power == 1 || shape.state[bin] == 0) return shape.state[bin];
    int panels = (int)ceil(fabs(steepness) / 20);
    for (int panel = 0; panel < panels; panel++)
        for (int i = 0; i < rule->count; i++) {
            double xi = (2 * panel + 1 + rule->point[i]) / panels - 1;
            sum += 2 * rule->weight[i] / panels * coag_shape_share(shape, bin, xi) *
                   exp(steepness * xi - fabs(steepness));
        }
    double half = pow(grid->edge[bin + (power > 1)], (power - 1) / 2);
    return sum > 0 ? shape.state[bin] * sum * half * half : 0;
}

COAG_GUARDED double coag_shape_moment(struct coag_shape shape, double power)
{
    double sum = 0;
    for (int bin = 0; bin < shape.grid->bins; bin++)
        sum += coag_shape_bin_moment(shape, bin, power);
    return sum;
}
