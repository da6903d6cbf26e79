/* The step criteria that stand beside the default one. Each gives a rate, 1 / step. */
#ifndef COAG_CRITERIA_H
#define COAG_CRITERIA_H

#include "shape/shape.h"

/* Points *flux to the flux at the bins + 1 edges, valid until the solver's next call. */
int coag_find_flux(coag_solver *solver, const double *state, const double *env,
                   const double **flux);

/* COAG_CRITERION_CONSTANT and the three additive ones. */
int coag_laplace_criterion(coag_solver *solver, int which, const double *state, const double *env,
                           double *rate);

int coag_flux_criterion(coag_solver *solver, const double *state, const double *env, double *rate);
int coag_positivity_criterion(coag_solver *solver, const double *state, const double *env,
                              double *rate);

#endif
