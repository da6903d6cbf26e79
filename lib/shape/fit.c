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

static void add_modes(const struct coag_grid *grid, int bin, double scale, const double *sums,
                      double *state)
{
    for (int c = 0; c < grid->modes; c++)
        state[c * grid->bins + bin] += (2 * c + 1) * (scale * sums[c]);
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
        add_modes(grid, f.bin, 1, sums, state);
    }
    return f.status;
}

struct source {
    struct coag_shape shape;
    int bin, carried;
    double scale; /* 1 over the rule's error in the bin's mass */
};

static void add_amounts(const struct coag_grid *grid, const struct source *source, int bin,
                        double share, double *state)
{
    const struct coag_grid *old = source->shape.grid;
    for (int k = 0; k < source->carried; k++)
        state[grid->nodes + k * grid->bins + bin] +=
            share * source->shape.state[old->nodes + k * old->bins + source->bin];
}

/* Adds the part of the source bin in a range of masses, unless `state` is NULL. Returns its share.
 */
static double add_part(const struct coag_grid *grid, const struct source *source,
                       const double *range, double *state)
{
    const struct coag_rule *rule = &grid->fine_rule;
    int bin = coag_grid_find(grid, range[0]);
    bool inside = range[0] >= grid->edge[0] && range[1] <= grid->edge[grid->bins];
    double from = coag_grid_position(source->shape.grid, source->bin, range[0]),
           to = coag_grid_position(source->shape.grid, source->bin, range[1]);
    double start = inside ? coag_grid_position(grid, bin, range[0]) : -1;
    double stop = inside ? coag_grid_position(grid, bin, range[1]) : 1;
    double sums[COAG_MAX_MODES] = {0}, values[COAG_MAX_MODES];
    for (int i = 0; i < rule->count; i++) {
        double way = (1 + rule->point[i]) / 2;
        double share = coag_shape_share(source->shape, source->bin, from + way * (to - from)) *
                       (to - from) * rule->weight[i];
        weigh_by_modes(start + way * (stop - start), share * source->scale, values);
        for (int c = 0; c < (inside ? COAG_MAX_MODES : 1); c++) sums[c] += values[c];
    }
    if (!state) return sums[0];
    add_modes(grid, bin, source->shape.state[source->bin], sums, state);
    add_amounts(grid, source, bin, sums[0], state);
    return sums[0];
}

/* The same for each part into which the grid cuts the source bin. */
static double add_parts(const struct coag_grid *grid, const struct source *source, double *state)
{
    const double *edge = source->shape.grid->edge + source->bin;
    double low = edge[0], share = 0;
    for (int next = coag_grid_find(grid, low); low < edge[1]; next++) {
        double high = next <= grid->bins ? coag_min(grid->edge[next], edge[1]) : edge[1];
        if (high <= low) continue;
        share += add_part(grid, source, (const double[]){low, high}, state);
        low = high;
    }
    return share;
}

/* The parts are first summed, so that no error of the rule changes the mass. Only a cell with no
 * mass has amounts in an empty bin. */
void coag_fit_shape(const struct coag_grid *grid, struct coag_shape shape, int carried,
                    double *state)
{
    memset(state, 0, (size_t)(grid->nodes + carried * grid->bins) * sizeof *state);
    for (int bin = 0; bin < shape.grid->bins; bin++) {
        struct source source = {shape, bin, carried, 1};
        if (shape.state[bin] > 0) {
            source.scale /= add_parts(grid, &source, NULL);
            add_parts(grid, &source, state);
        } else {
            add_amounts(grid, &source, coag_grid_find(grid, shape.grid->centre[bin]), 1, state);
        }
    }
}
