/* Shapes from bin masses alone. */
#ifndef COAG_RECONSTRUCT_H
#define COAG_RECONSTRUCT_H

#include "solver/lanes.h"

/* Fills a state's higher modes from its non-negative bin masses.
 *
 * A few modes lose some of what is known of the density at a bin's upper edge. So in the `fresh`
 * lanes, scratch->edge_bias is set to the factor that restores it. */
#define reconstruct_shapes VARIANT(reconstruct_shapes)
void reconstruct_shapes(const struct lanes *lanes, double *state, mask fresh);

/* Fades that factor towards 1 as each bin turns over in a time h. */
#define age_shapes VARIANT(age_shapes)
void age_shapes(const struct lanes *lanes, vec h);

#endif
