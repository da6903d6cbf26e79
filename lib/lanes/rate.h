/* The coagulation rate, applied for a time. */
#ifndef COAG_RATE_H
#define COAG_RATE_H

#include "lanes/lanes.h"

/* Sets scratch->change to h times the rate of `state`; the mass that leaves the grid is in the item
 * after the last bin. No bin gives more than its `budget` and what it receives; with a NULL budget
 * there is no such limit. Sets scratch->turnover to the rate at which mass enters, leaves or moves
 * within each bin through the bin's own collisions. */
#define collide VARIANT(collide)
void collide(struct lanes *lanes, const double *state, const double *budget, vec h);

#endif
