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

/* The factor fades towards 1 as its bin turns over. These set it to what it is a time h into a
 * step. The first follows the rate at the step's start, and the second a later one, at `state`. */
#define start_fading VARIANT(start_fading)
void start_fading(const struct lanes *lanes, vec h);
#define fade_biases VARIANT(fade_biases)
void fade_biases(const struct lanes *lanes, const double *state, vec h);

#endif
