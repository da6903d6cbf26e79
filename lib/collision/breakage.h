/* The rate of every process but sticking, and of the fragments that they make. */
#ifndef COAG_BREAKAGE_H
#define COAG_BREAKAGE_H

#include "solver/lanes.h"

/* Fills scratch->breakage from the shapes of the first `end` bins. It also leaves the donors' rates
 * of loss, scratch->breaking_rate and scratch->breaking_turnover. */
#define find_breakage VARIANT(find_breakage)
void find_breakage(const struct lanes *lanes, int end);

#endif
