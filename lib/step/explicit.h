/* Strong-stability-preserving Runge-Kutta steps on scratch->state, and the choice of their length.
 */
#ifndef COAG_EXPLICIT_H
#define COAG_EXPLICIT_H

#include "solver/lanes.h"

/* Where each cell is in its call. The counts are for that cell alone. */
enum clock_item {
    END,       /* the time to cover; 0 in an idle lane */
    NOW,       /* the time covered */
    NEXT_STEP, /* the step to try next; 0 until one is chosen */
    STEPS,
    REJECTED_STEPS,
    RATES,
    CLOCK_ITEMS
};

/* `clock` is [CLOCK_ITEMS][cell]. */

/* One third-order step over the whole time. */
#define take_step VARIANT(take_step)
void take_step(struct lanes *lanes, double *clock);

/* Tries one step under error control. Returns the lanes that have now covered their time. */
#define try_step VARIANT(try_step)
mask try_step(struct lanes *lanes, double *clock);

#endif
