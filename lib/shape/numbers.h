/* Shapes from a mass and a number in each bin. */
#ifndef COAG_NUMBERS_H
#define COAG_NUMBERS_H

#include "base/message.h"
#include "tables/grid.h"

/* Checks masses[bins] and numbers[bins], and writes state[mode][bin]. work[bins] is overwritten. */
int coag_fit_numbers(const struct coag_grid *grid, const double *masses, const double *numbers,
                     double *state, double *work, struct coag_message *message);

#endif
