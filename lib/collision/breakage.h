/* The rate of erosion and smashing, and of the fragments that they make. */
#ifndef COAG_BREAKAGE_H
#define COAG_BREAKAGE_H

#include "collision/meeting.h"

/* Fills scratch->breakage from the values of the first `end` bins. It also leaves the donors' rates
 * of loss, scratch->breaking_rate and scratch->breaking_turnover. */
#define find_breakage VARIANT(find_breakage)
void find_breakage(const struct lanes *lanes, int end);

/* Adds the modes of scratch->lost and scratch->shower, which hold derivatives at the nodes of the
 * first `end` bins, to a line of the Jacobian. */
#define settle_derivative VARIANT(settle_derivative)
void settle_derivative(const struct lanes *lanes, int end, double *line);

/* sums[node][COAG_SMASHED_*] for one bin. */
INLINE void sum_smashing(int n, const struct meeting *smashing, int bin, vec sums[][MAX_OUTPUTS])
{
    const struct coag_band *band = &smashing->rows[bin]->band[0];
    pair_sum(
        row_terms(n, true, smashing, bin, band->first, n, COAG_SMASHED_OUTPUTS, band->coefficient),
        band->end - band->first, sums);
}

/* Smashing takes the larger particle from its node, and showers both from there. */
INLINE void add_smashed(const struct lanes *lanes, int node, vec donors, vec own)
{
    const struct coag_scratch *scratch = lanes->scratch;
    put(scratch->lost, node, at(scratch->lost, node) + own);
    put(scratch->shower, node, at(scratch->shower, node) + (own + donors));
}

/* A donor that erodes is showered from its own node, with what it has dug out. */
INLINE void add_donors(const struct lanes *lanes, int first, vec eroding, vec smashed)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec yield = splat(1 + lanes->settings->fragments.excavation);
    put_span(scratch->lost, first, span(scratch->lost, first) + (eroding + smashed));
    put_span(scratch->shower, first, mul_add(eroding, yield, span(scratch->shower, first)));
}

#endif
