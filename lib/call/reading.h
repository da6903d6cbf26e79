/* One of the host's states, on its way to or from the scalar code. */
#ifndef COAG_READING_H
#define COAG_READING_H

#include "shape/shape.h"
#include "solver/solver.h"

/* Checks a host's state and gives it as the solver would step it: reconstructed and repaired. The
 * view lasts until the solver's next call. */
int coag_state_of(coag_solver *solver, const double *state, struct coag_shape *shape);

/* The same with the exponents, and if asked the amounts, which then follow all the modes. */
int coag_shape_with_amounts(coag_solver *solver, const double *state, bool with_amounts,
                            struct coag_shape *shape);

static inline int coag_shape_of(coag_solver *solver, const double *state, struct coag_shape *shape)
{
    return coag_shape_with_amounts(solver, state, false, shape);
}

/* Leaves each bin's integral of x^power f(x) in scratch.result, and writes their sum. */
int coag_read_moments(coag_solver *solver, const double *state, double power, double *total);

/* Repairs the modes in scratch.result and writes them to a host's state, in the solver's form. Its
 * amounts are those that follow there, or else 0. */
int coag_store_result(coag_solver *solver, bool with_amounts, double *state);

#endif
