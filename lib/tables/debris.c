#include "tables/debris.h"

#include "tables/closure.h"
#include "tables/process.h"

#include <math.h>
#include <stdlib.h>

int coag_debris_new(struct coag_debris **debris, const struct coag_grid *grid,
                    const struct coag_tables *tables, struct coag_fragments fragments,
                    struct coag_message *message)
{
    size_t per_bin = sizeof(struct coag_spread) + 2 * sizeof(struct coag_row *);
    struct coag_debris *made = calloc(1, sizeof *made + (size_t)grid->bins * per_bin);
    if (made && grid->modes > 1) made->closure = coag_closure_new(grid, -1);
    if (!made || (grid->modes > 1 && !made->closure)) {
        free(made);
        return coag_fail(message, COAG_ERROR_MEMORY,
                         "out of memory for the tables of fragmentation");
    }
    atomic_init(&made->references, 1);
    made->bins = grid->bins;
    made->erosion = (void *)&made->spread[grid->bins];
    made->smashing = made->erosion + grid->bins;

    struct coag_process erosion = {.outcome = COAG_EROSION,
                                   .gain = -fragments.excavation,
                                   .least_ratio = fragments.erosion_ratio,
                                   .most_ratio = HUGE_VAL,
                                   .sticking = tables->open};
    struct coag_process smashing = {.outcome = COAG_SMASHING,
                                    .least_ratio = 1,
                                    .most_ratio = fragments.erosion_ratio,
                                    .sticking = tables->open};
    int status = COAG_OK;
    for (int bin = 0; bin < grid->bins && !status; bin++) {
        made->spread[bin] = coag_find_spread(grid, bin, fragments.slope);
        status = coag_build_row(grid, &erosion, bin, &made->erosion[bin], message);
        if (!status) status = coag_build_row(grid, &smashing, bin, &made->smashing[bin], message);
    }
    if (status)
        coag_debris_release(made);
    else
        *debris = made;
    return status;
}

struct coag_debris *coag_debris_share(struct coag_debris *debris)
{
    if (debris) atomic_fetch_add(&debris->references, 1);
    return debris;
}

void coag_debris_release(struct coag_debris *debris)
{
    if (!debris || atomic_fetch_sub(&debris->references, 1) != 1) return;
    for (int bin = 0; bin < debris->bins; bin++) {
        free(debris->erosion[bin]);
        free(debris->smashing[bin]);
    }
    free(debris->closure);
    free(debris);
}
