/* Steps for cells in which fragmentation and growth nearly balance, so that stability rather than
 * accuracy holds an explicit step back. */
#ifndef COAG_IMPLICIT_H
#define COAG_IMPLICIT_H

#include "step/clock.h"

/* Tries one step under error control. Returns the lanes that have now covered their time. */
#define try_implicit_step VARIANT(try_implicit_step)
mask try_implicit_step(struct lanes *lanes, double *clock);

#endif
