/* Steps, rates and stable steps, and the counters that they feed. */
#include "call/engine.h"
#include "call/visit.h"

static int run(struct coag_job *job)
{
    COAG_DEFAULT_FPENV;
    COAG_VISIT(visit, job->solver, COAG_USE);
    job->with_amounts = job->task != COAG_TASK_CFL;
    return visit.status ? coag_job_report(job, visit.status) : coag_run_job(job);
}

static int run_one(coag_solver *solver, enum coag_task task, const double *state, const double *env,
                   double dt, double *out)
{
    struct coag_job job = coag_one_cell_job(solver, task, state, env, out);
    job.dt = &dt;
    return run(&job);
}

/* With a `dt_stride` of 0, all cells have one time. */
static int run_many(coag_solver *solver, enum coag_task task, int64_t ncells, const double *state,
                    const double *env, const double *dt, int dt_stride, double *out, int *status)
{
    struct coag_job job = coag_one_cell_job(solver, task, state, env, out);
    job.many = true;
    job.ncells = ncells;
    job.dt = dt;
    job.dt_stride = dt_stride;
    job.status = status;
    return run(&job);
}

double coag_cfl_dt(coag_solver *solver, const double *state, const double *env)
{
    double dt = 0;
    int status = run_one(solver, COAG_TASK_CFL, state, env, 0, &dt);
    return status ? status : dt;
}

int coag_step(coag_solver *solver, double *state, const double *env, double dt)
{
    return run_one(solver, COAG_TASK_STEP, state, env, dt, state);
}

int coag_advance(coag_solver *solver, double *state, const double *env, double dt)
{
    return run_one(solver, COAG_TASK_ADVANCE, state, env, dt, state);
}

int coag_rate(coag_solver *solver, const double *state, const double *env, double *rate)
{
    return run_one(solver, COAG_TASK_RATE, state, env, 0, rate);
}

int coag_cfl_dt_cells(coag_solver *solver, int64_t ncells, const double *state, const double *env,
                      double *dt, int *status)
{
    return run_many(solver, COAG_TASK_CFL, ncells, state, env, NULL, 0, dt, status);
}

int coag_step_cells(coag_solver *solver, int64_t ncells, double *state, const double *env,
                    const double *dt, int *status)
{
    return run_many(solver, COAG_TASK_STEP, ncells, state, env, dt, 1, state, status);
}

int coag_advance_cells(coag_solver *solver, int64_t ncells, double *state, const double *env,
                       const double *dt, int *status)
{
    return run_many(solver, COAG_TASK_ADVANCE, ncells, state, env, dt, 1, state, status);
}

int coag_step_cells_by(coag_solver *solver, int64_t ncells, double *state, const double *env,
                       double dt, int *status)
{
    return run_many(solver, COAG_TASK_STEP, ncells, state, env, &dt, 0, state, status);
}

int coag_advance_cells_by(coag_solver *solver, int64_t ncells, double *state, const double *env,
                          double dt, int *status)
{
    return run_many(solver, COAG_TASK_ADVANCE, ncells, state, env, &dt, 0, state, status);
}

int coag_rate_cells(coag_solver *solver, int64_t ncells, const double *state, const double *env,
                    double *rate, int *status)
{
    return run_many(solver, COAG_TASK_RATE, ncells, state, env, NULL, 0, rate, status);
}

int coag_count(coag_solver *solver, int which, int64_t *count)
{
    COAG_ENTER(solver, COAG_USE);
    if (!count) return coag_fail_null(&solver->message, "count");
    switch (which) {
    case COAG_COUNT_STEPS: *count = solver->counters.steps; return COAG_OK;
    case COAG_COUNT_REJECTED_STEPS: *count = solver->counters.rejected_steps; return COAG_OK;
    case COAG_COUNT_RATES: *count = solver->counters.rates; return COAG_OK;
    case COAG_COUNT_PILED_CELLS: *count = solver->counters.piled_cells; return COAG_OK;
    case COAG_COUNT_IMPLICIT_STEPS: *count = solver->counters.implicit_steps; return COAG_OK;
    default: return coag_fail_constant(&solver->message, "COAG_COUNT_*", which);
    }
}

int coag_escaped_mass(coag_solver *solver, double *mass)
{
    COAG_ENTER(solver, COAG_USE);
    if (!mass) return coag_fail_null(&solver->message, "mass");
    *mass = solver->counters.escaped_mass;
    return COAG_OK;
}

int coag_reset_counters(coag_solver *solver)
{
    COAG_ENTER(solver, COAG_USE);
    solver->counters = (struct coag_counters){0};
    return COAG_OK;
}
