/* Least-squares fits of a distribution by a grid's polynomials. Both write state[mode][bin]. */
#ifndef COAG_FIT_H
#define COAG_FIT_H

#include "base/message.h"
#include "shape/shape.h"

int coag_fit_function(const struct coag_grid *grid, coag_density_fn *g, void *user, double *state,
                      struct coag_message *message);

/* Keeps the mass: what lies beyond the grid is spread over its first or last bin. That many
 * arrays of amounts follow the modes of both, and go with the mass. */
void coag_fit_shape(const struct coag_grid *grid, struct coag_shape shape, int carried,
                    double *state);

#endif
