/* Whether a collision sticks, bounces or breaks. */
#ifndef COAG_OUTCOMES_H
#define COAG_OUTCOMES_H

#include "solver/lanes.h"

/* Takes the speeds at one bin's nodes in scratch->speed. Leaves there the speed times the share of
 * collisions that stick, and puts that for breaking in scratch->breaking_speed. */
#define split_by_outcome VARIANT(split_by_outcome)
void split_by_outcome(struct lanes *lanes, int bin);

#endif
