/* The coagulation rate, applied for a time. */
#ifndef COAG_RATE_H
#define COAG_RATE_H

#include "solver/lanes.h"

/* Adds h times the rate of `state` to `result`; mass that leaves the grid goes to the item after
 * the last bin. If `limited`, no bin gives more than it has in `result` and receives, so none is
 * left negative. Sets scratch->turnover to the rate at which mass enters, leaves or moves within
 * each bin through the bin's own collisions. */
#define collide VARIANT(collide)
void collide(struct lanes *lanes, const double *state, vec h, bool limited, double *result);

#endif
