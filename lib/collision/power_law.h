/* Carries values per bin, such as Stokes numbers, to the nodes. */
#ifndef COAG_POWER_LAW_H
#define COAG_POWER_LAW_H

#include "collision/terms.h"
#include "simd/elementary.h"

#define LARGEST_VALUE 1e100

/* A power law in mass between bin centres, or flat beside a zero. It overwrites the term EDDY, and
 * leaves in SPARE the logarithms of the ratios of neighbours. */
static inline void interpolate_power_law(const struct lanes *lanes, const double *given,
                                         double *value)
{
    const struct coag_grid *grid = lanes->grid;
    double *slope = term(lanes, SPARE), *exponent = term(lanes, EDDY);
    put(slope, 0, splat(0));
    for (int j = 0; j + 1 < grid->bins; j += SPAN) {
        vec low = span(given, j), high = span(given, j + 1);
        put_span(slope, j, only(positive(low) & positive(high), logarithm(high / low)));
    }
    for (int j = 0, node = 0; j < grid->bins; j++)
        for (int a = 0; a < grid->modes; a++, node++) {
            put(exponent, node, at(slope, coag_node_interval(grid, j, a)));
            put(value, node, at(given, j));
        }
    for (int i = 0; i < grid->nodes; i += SPAN) {
        vec factor = exponential(span(exponent, i) * shared(grid->node_log_offset, i));
        put_span(value, i, smaller(span(value, i) * factor, splat(LARGEST_VALUE)));
    }
}

#endif
