/* When a bin holds too little to count, as a share of the cell's mass. Each purpose has one. */
#ifndef COAG_THRESHOLDS_H
#define COAG_THRESHOLDS_H

/* With less, a bin has no shape and no concentration, and does not collide. A product of two such
 * masses still fits in a double. It is so low since light bins can dominate by number. */
#define EMPTY 1e-130

/* Bins above all others receive mass, but do not collide until they hold this much. So a rate costs
 * only as many bins as the distribution has reached. */
#define DORMANT 1e-30

/* Nor until their particles would hold this much, were all to grow to the last edge. That spares a
 * host's floor in the empty bins, but no trace that could grow to matter. */
#define DORMANT_WHEN_GROWN 1e-20

/* Error control follows the tail of heavy particles down to this: one drop in a few hundred cubic
 * metres of cloud. */
#define TRACE 1e-12

/* The stable step watches bins with more than this. Those with less can only empty, at worst. */
#define MINOR 1e-6

#endif
