/* Brownian motion in a gas at any Knudsen number: Fuchs's (1964) kernel over the cross-section. */
#ifndef COAG_FUCHS_H
#define COAG_FUCHS_H

#include "collision/terms.h"

/* Fills the terms RADIUS, DIFFUSION and GAP_SQUARED for a range of grains. */
#define find_fuchs_terms VARIANT(find_fuchs_terms)
void find_fuchs_terms(const struct lanes *lanes, int first, int end);

/* Adds the square of its speed. */
#define add_fuchs VARIANT(add_fuchs)
void add_fuchs(const struct lanes *lanes, struct pairs pairs, double *square);

#endif
