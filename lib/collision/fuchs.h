/* Brownian motion in a gas at any Knudsen number: Fuchs's (1964) kernel over the cross-section. */
#ifndef COAG_FUCHS_H
#define COAG_FUCHS_H

#include "collision/terms.h"

#define prepare_fuchs VARIANT(prepare_fuchs)
void prepare_fuchs(const struct lanes *lanes);

/* The term WITH_FUCHS becomes COLUMN plus the square of the speed from `node`, for these columns.
 */
#define add_fuchs VARIANT(add_fuchs)
void add_fuchs(const struct lanes *lanes, int node, int first, int end);

#endif
