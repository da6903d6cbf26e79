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

double coag_shape_density(struct coag_shape shape, int bin, double xi)
{
    double series[COAG_MAX_MODES] = {0};
    for (int c = 0; c < shape.grid->modes; c++) series[c] = shape.state[c * shape.grid->bins + bin];
    return coag_max(0.5 * coag_series_at(series, xi), 0);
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
    double density = coag_shape_density(w->shape, w->bin, xi);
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

struct power_law {
    double power, unit;
};

static void power_weight(double x, const void *context, double *weights)
{
    const struct power_law *law = context;
    weights[0] = pow(x / law->unit, law->power);
}

double coag_shape_power(struct coag_shape shape, double power, double unit)
{
    double sums[COAG_INTEGRANDS];
    coag_shape_integrate(shape, power_weight, &(struct power_law){power, unit}, sums);
    return sums[0];
}

double coag_shape_g(struct coag_shape shape, double x)
{
    const struct coag_grid *grid = shape.grid;
    if (x < grid->edge[0] || x > grid->edge[grid->bins]) return 0;
    int bin = coag_grid_find(grid, x);
    return 2 * coag_shape_density(shape, bin, coag_grid_position(grid, bin, x)) / grid->width[bin] /
           x;
}

/* The power of the largest weight is applied last, so only a result that is too large overflows. */
COAG_GUARDED double coag_shape_moment(struct coag_shape shape, double power)
{
    const struct coag_grid *grid = shape.grid;
    int first = 0, end = grid->bins;
    if (power == 1) return coag_shape_mass(shape, 0);
    while (end > 0 && shape.state[end - 1] == 0) end--;
    while (first < end && shape.state[first] == 0) first++;
    double unit = grid->edge[power > 1 ? end : first], half = pow(unit, (power - 1) / 2);
    return first < end ? coag_shape_power(shape, power - 1, unit) * half * half : 0;
}
