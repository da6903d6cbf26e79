#include "call/reading.h"

#include "call/engine.h"

int coag_state_of(coag_solver *solver, const double *state, struct coag_shape *shape)
{
    struct coag_job job =
        coag_one_cell_job(solver, COAG_TASK_SHAPES, state, NULL, solver->scratch.reading);
    *shape = (struct coag_shape){solver->grid, job.out, NULL};
    return coag_run_job(&job);
}

int coag_shape_of(coag_solver *solver, const double *state, struct coag_shape *shape)
{
    int status = coag_state_of(solver, state, shape);
    if (!status) coag_solve_shapes(solver->grid, shape->state, solver->scratch.exponents);
    shape->exponents = solver->scratch.exponents;
    return status;
}

int coag_store_result(coag_solver *solver, double *state)
{
    struct coag_shape shape;
    int status = coag_state_of(solver, solver->scratch.result, &shape);
    if (!status) memcpy(state, shape.state, (size_t)coag_state_size(solver) * sizeof *state);
    return status;
}
