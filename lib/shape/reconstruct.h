/* Shapes from bin masses alone. */
#ifndef COAG_RECONSTRUCT_H
#define COAG_RECONSTRUCT_H

#include "solver/lanes.h"

/* Fills a state's higher modes from its non-negative bin masses. The `fresh` lanes also get their
 * biases: see shape/bias.h. */
#define reconstruct_shapes VARIANT(reconstruct_shapes)
void reconstruct_shapes(const struct lanes *lanes, double *state, mask fresh);

#endif
