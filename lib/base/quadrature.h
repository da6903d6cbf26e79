/* Adaptive integration in one dimension. */
#ifndef COAG_QUADRATURE_H
#define COAG_QUADRATURE_H

#include "base/basis.h"

enum { COAG_INTEGRANDS = COAG_MAX_MODES };

/* Writes up to COAG_INTEGRANDS values at s. Those it leaves alone are 0. */
typedef void coag_integrand_fn(double s, void *context, double *values);

/* Adds the integrals from `from` to `to` to sums[COAG_INTEGRANDS]. It starts from panels no wider
 * than `panel` and halves them until the first integrand has converged to round-off, or a fixed
 * amount of work is spent. */
void coag_integrate(const struct coag_rule *rule, coag_integrand_fn *integrand, void *context,
                    double from, double to, double panel, double *sums);

#endif
