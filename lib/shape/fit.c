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

/* Adds the part of the source bin from mass `low` to `high`. It is a polynomial in either bin's xi,
 * so one Gauss rule is exact. */
static void add_part(const struct coag_grid *grid, struct coag_shape shape, int source, double low,
                     double high, double *state)
{
    int bin = coag_grid_find(grid, low);
    bool inside = low >= grid->edge[0] && high <= grid->edge[grid->bins];
    double from = coag_grid_position(shape.grid, source, low),
           to = coag_grid_position(shape.grid, source, high);
    double start = inside ? coag_grid_position(grid, bin, low) : -1;
    double stop = inside ? coag_grid_position(grid, bin, high) : 1;
    double sums[COAG_MAX_MODES] = {0}, values[COAG_MAX_MODES];
    for (int i = 0; i < grid->rule.count; i++) {
        double way = (1 + grid->rule.point[i]) / 2;
        double mass = coag_shape_density(shape, source, from + way * (to - from)) * (to - from) *
                      grid->rule.weight[i];
        weigh_by_modes(start + way * (stop - start), mass, values);
        for (int c = 0; c < (inside ? COAG_MAX_MODES : 1); c++) sums[c] += values[c];
    }
    add_modes(grid, bin, sums, state);
}

void coag_fit_shape(const struct coag_grid *grid, struct coag_shape shape, double *state)
{
    int next = 0; /* the first edge of the new grid above `low` */
    memset(state, 0, (size_t)grid->nodes * sizeof *state);
    for (int source = 0; source < shape.grid->bins; source++) {
        double low = shape.grid->edge[source], top = shape.grid->edge[source + 1];
        while (low < top) {
            while (next <= grid->bins && grid->edge[next] <= low) next++;
            double high = next <= grid->bins ? coag_min(grid->edge[next], top) : top;
            add_part(grid, shape, source, low, high, state);
            low = high;
        }
    }
}
