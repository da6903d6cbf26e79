/* Keeps distributions non-negative without changing a cell's mass. */
#ifndef COAG_LIMITER_H
#define COAG_LIMITER_H

#include "solver/lanes.h"

/* Zeroes negative bin masses, and takes as much from the others in proportion. */
#define absorb_negatives VARIANT(absorb_negatives)
void absorb_negatives(const struct lanes *lanes, double *state);

/* Scales each bin's shape towards its mean until it is nowhere negative (Zhang and Shu). */
#define limit_shapes VARIANT(limit_shapes)
void limit_shapes(const struct lanes *lanes, double *state);

#endif
