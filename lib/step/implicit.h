/* Steps for cells in which little changes, so that stability rather than accuracy holds an explicit
 * step back. */
#ifndef COAG_IMPLICIT_H
#define COAG_IMPLICIT_H

#include "step/clock.h"

/* Comes before the first try of the cells now in the lanes. */
#define start_implicit_steps VARIANT(start_implicit_steps)
void start_implicit_steps(struct lanes *lanes, double *clock);

/* Tries one step under error control. Returns the lanes that have now covered their time. */
#define try_implicit_step VARIANT(try_implicit_step)
mask try_implicit_step(struct lanes *lanes, double *clock);

#endif
