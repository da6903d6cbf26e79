/* The rate of a state, and that rate applied for a time. Both set scratch->turnover to the rate at
 * which mass enters, leaves or moves within each bin through the bin's own collisions. */
#ifndef COAG_EULER_H
#define COAG_EULER_H

#include "solver/lanes.h"

#define find_rate VARIANT(find_rate)
void find_rate(struct lanes *lanes, const double *state, double *rate);

/* Adds h times the rate of `state` to `result`. No bin gives more than it has in `result` and
 * receives, so none is left negative. */
#define add_euler_step VARIANT(add_euler_step)
void add_euler_step(struct lanes *lanes, const double *state, vec h, double *result);

#endif
