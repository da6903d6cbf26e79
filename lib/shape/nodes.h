/* A state's values at the nodes, which is the form that the tables take. */
#ifndef COAG_NODES_H
#define COAG_NODES_H

#include "solver/lanes.h"

/* Fills scratch->value and the values at the edges. Returns how many bins, from the
 * first, collide in any lane. */
#define expand_to_nodes VARIANT(expand_to_nodes)
int expand_to_nodes(const struct lanes *lanes, const double *state);

/* Gives the later bins in a range their values of 0, for those who would visit them anyway. */
#define clear_nodes VARIANT(clear_nodes)
void clear_nodes(const struct lanes *lanes, int first, int end);

#endif
