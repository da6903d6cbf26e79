#include "shape/shape.h"

#include "call/engine.h"

#include <math.h>

int coag_shape_of(coag_solver *solver, const double *state, struct coag_shape *shape)
{
    struct coag_job job =
        coag_one_cell_job(solver, COAG_TASK_SHAPES, state, NULL, solver->scratch.modes);
    *shape = (struct coag_shape){solver->grid, job.out};
    return coag_run(&job);
}

int coag_store_result(coag_solver *solver, double *state)
{
    struct coag_shape shape;
    int status = coag_shape_of(solver, solver->scratch.result, &shape);
    if (!status) memcpy(state, shape.modes, (size_t)coag_state_size(solver) * sizeof *state);
    return status;
}

double coag_shape_mass(struct coag_shape shape, int first)
{
    double mass = 0;
    for (int j = first; j < shape.grid->bins; j++) mass += shape.modes[j];
    return mass;
}

double coag_shape_density(struct coag_shape shape, int bin, double xi)
{
    double modes[COAG_MAX_MODES] = {0};
    for (int c = 0; c < shape.grid->modes; c++) modes[c] = shape.modes[c * shape.grid->bins + bin];
    return coag_max(0.5 * coag_shape_at(modes, xi), 0);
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
        if (shape.modes[w.bin] > 0)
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
