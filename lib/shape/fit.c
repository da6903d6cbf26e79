#include "shape/fit.h"

#include "base/number.h"

#include <math.h>

#define PANEL 0.1 /* in ln x: no two samples are then more than 1% apart in mass */

struct sampled_function {
    const struct coag_grid *grid;
    coag_density_fn *g;
    void *user;
    struct coag_message *message;
    int bin, status;
};

static void add_modes(const struct coag_grid *grid, int bin, const double *sums, double *state)
{
    for (int c = 0; c < grid->modes; c++) state[c * grid->bins + bin] += (2 * c + 1) * sums[c];
}

static void weigh_by_modes(double xi, double density, double *values)
{
    coag_legendre(xi, values);
    for (int c = 0; c < COAG_MAX_MODES; c++) values[c] *= density;
}

static void sample_function(double xi, void *context, double *values)
{
    struct sampled_function *f = context;
    if (f->status) return;
    double x = coag_grid_mass(f->grid, f->bin, xi), g = f->g(x, f->user);
    if (coag_is_amount(g))
        weigh_by_modes(xi, 0.5 * f->grid->width[f->bin] * x * g, values);
    else
        f->status = coag_fail(f->message, COAG_ERROR_DENSITY,
                              "g is negative or not finite: g(%g) = %g in bin %d (counted from 0)",
                              x, g, f->bin);
}

int coag_fit_function(const struct coag_grid *grid, coag_density_fn *g, void *user, double *state,
                      struct coag_message *message)
{
    struct sampled_function f = {grid, g, user, message, 0, COAG_OK};
    memset(state, 0, (size_t)grid->nodes * sizeof *state);
    for (; f.bin < grid->bins && !f.status; f.bin++) {
        double sums[COAG_INTEGRANDS] = {0};
        coag_integrate(&grid->rule, sample_function, &f, -1, 1, 2 * PANEL / grid->width[f.bin],
                       sums);
        add_modes(grid, f.bin, sums, state);
    }
    return f.status;
}

/* Adds the part of the source bin in a range of masses, as if that bin held `scale`, unless `state`
 * is NULL. Returns the part's mass. */
static double add_part(const struct coag_grid *grid, struct coag_shape shape, int source,
                       const double *range, double scale, double *state)
{
    const struct coag_rule *rule = &grid->fine_rule;
    int bin = coag_grid_find(grid, range[0]);
    bool inside = range[0] >= grid->edge[0] && range[1] <= grid->edge[grid->bins];
    double from = coag_grid_position(shape.grid, source, range[0]),
           to = coag_grid_position(shape.grid, source, range[1]);
    double start = inside ? coag_grid_position(grid, bin, range[0]) : -1;
    double stop = inside ? coag_grid_position(grid, bin, range[1]) : 1;
    double sums[COAG_MAX_MODES] = {0}, values[COAG_MAX_MODES];
    for (int i = 0; i < rule->count; i++) {
        double way = (1 + rule->point[i]) / 2;
        double share = coag_shape_share(shape, source, from + way * (to - from)) * (to - from) *
                       rule->weight[i];
        weigh_by_modes(start + way * (stop - start), share * scale, values);
        for (int c = 0; c < (inside ? COAG_MAX_MODES : 1); c++) sums[c] += values[c];
    }
    if (state) add_modes(grid, bin, sums, state);
    return sums[0];
}

/* The same for each part into which the grid cuts the source bin. */
static double add_parts(const struct coag_grid *grid, struct coag_shape shape, int source,
                        double scale, double *state)
{
    double low = shape.grid->edge[source], top = shape.grid->edge[source + 1], mass = 0;
    for (int next = coag_grid_find(grid, low); low < top; next++) {
        double high = next <= grid->bins ? coag_min(grid->edge[next], top) : top;
        if (high <= low) continue;
        mass += add_part(grid, shape, source, (const double[]){low, high}, scale, state);
        low = high;
    }
    return mass;
}

/* The parts are first summed, so that no error of the rule changes the mass. */
void coag_fit_shape(const struct coag_grid *grid, struct coag_shape shape, double *state)
{
    memset(state, 0, (size_t)grid->nodes * sizeof *state);
    for (int source = 0; source < shape.grid->bins; source++)
        if (shape.state[source] > 0)
            add_parts(grid, shape, source,
                      shape.state[source] / add_parts(grid, shape, source, 1, NULL), state);
}
