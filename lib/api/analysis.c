/* The analysis of the time step. */
#include "analysis/criteria.h"
#include "analysis/laplace.h"
#include "call/engine.h"
#include "call/visit.h"

int coag_cfl_cause(coag_solver *solver, const double *state, const double *env, int *cause,
                   int *bin)
{
    COAG_ENTER(solver, COAG_USE);
    double dt;
    struct coag_job job = coag_one_cell_job(solver, COAG_TASK_CFL, state, env, &dt);
    if (!cause) return coag_fail_null(&solver->message, "cause");
    int status = coag_run_job(&job);
    if (status) return status;
    *cause = job.cause;
    if (bin) *bin = job.cause_bin;
    return COAG_OK;
}

int coag_criterion_dt(coag_solver *solver, int which, const double *state, const double *env,
                      double *dt)
{
    COAG_ENTER(solver, COAG_USE);
    if (!dt) return coag_fail_null(&solver->message, "dt");
    return coag_find_criterion(solver, which, state, env, dt);
}

int coag_flux(coag_solver *solver, const double *state, const double *env, double *flux)
{
    COAG_ENTER(solver, COAG_USE);
    const double *found;
    if (!flux) return coag_fail_null(&solver->message, "flux");
    int status = coag_find_flux(solver, state, env, &found);
    if (!status) memcpy(flux, found, (size_t)(solver->grid->bins + 1) * sizeof *flux);
    return status;
}

static int open_laplace(coag_solver *solver, const double *state, double p,
                        struct coag_shape *shape)
{
    int status = coag_check_range(&solver->message, "p", p, 0, DBL_MAX);
    return status ? status : coag_shape_of(solver, state, shape);
}

int coag_laplace(coag_solver *solver, const double *state, double p, double *transform)
{
    COAG_ENTER(solver, COAG_USE);
    struct coag_shape shape;
    if (!transform) return coag_fail_null(&solver->message, "transform");
    int status = open_laplace(solver, state, p, &shape);
    if (status) return status;
    return coag_store_finite(&solver->message, "transform", coag_shape_transform(shape, p),
                             transform);
}

int coag_laplace_ratio(coag_solver *solver, const double *state, double p, double *t, double *t1,
                       double *t2)
{
    COAG_ENTER(solver, COAG_USE);
    struct coag_shape shape;
    if (!t) return coag_fail_null(&solver->message, "t");
    int status = open_laplace(solver, state, p, &shape);
    if (status) return status;
    if (coag_shape_mass(shape, 0) == 0)
        return coag_fail(&solver->message, COAG_ERROR_STATE, "state is empty, so it has no T(p)");
    struct coag_ratio ratio = coag_shape_ratio(shape, p);
    status = coag_store_finite(&solver->message, "T(p)", ratio.t1 * ratio.t2, t);
    if (!status && t1) *t1 = ratio.t1 * solver->grid->unit;
    if (!status && t2) *t2 = ratio.t2 / solver->grid->unit;
    return status;
}
