/* Where fragments go. A shower is fragment mass whose largest piece lies at one node, with
 * f(x) proportional to x^(-slope) from the first edge up to there. What falls below a bin has the
 * same distribution whatever shower it came from, so one pass down the grid spreads them all. */
#ifndef COAG_SPREAD_H
#define COAG_SPREAD_H

#include "tables/grid.h"

/* For one bin, the modes that it keeps of a unit mass. The rest falls on. */
struct coag_spread {
    double of_falling[COAG_MAX_MODES];                /* [mode] */
    double of_shower[COAG_MAX_MODES][COAG_MAX_MODES]; /* [node][mode] */
};

struct coag_spread coag_find_spread(const struct coag_grid *grid, int bin, double slope);

#endif
