/* The step criteria that stand beside the default one. */
#ifndef COAG_CRITERIA_H
#define COAG_CRITERIA_H

#include "call/reading.h"

/* Points *flux to the flux at the bins + 1 edges, valid until the solver's next call. */
int coag_find_flux(coag_solver *solver, const double *state, const double *env,
                   const double **flux);

/* The step of any COAG_CRITERION_*. */
int coag_find_criterion(coag_solver *solver, int which, const double *state, const double *env,
                        double *dt);

#endif
