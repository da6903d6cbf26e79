/* What the benchmark measures the library against. */
#ifndef BASELINE_H
#define BASELINE_H

/* Double-precision multiply-adds a second on one core, with a COAG_ISA_*'s vectors. */
double peak_multiply_adds(int isa);

/* The time of a three-stage step in flux form, written plainly: each of the bins * (order + 1)
 * fluxes and volume terms is a dense sum over all pairs of modes. It times that arithmetic on
 * arbitrary coefficients, and solves nothing. */
double dense_step_seconds(int bins, int order);

#endif
