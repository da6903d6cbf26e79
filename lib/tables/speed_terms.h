/* The host's shapes of speed at all pairs of nodes. They are immutable, and shared between clones.
 */
#ifndef COAG_SPEED_TERMS_H
#define COAG_SPEED_TERMS_H

#include "base/message.h"
#include "tables/grid.h"

struct coag_speed_terms {
    atomic_int references;
    int count;
    ptrdiff_t size;                 /* of one term's values */
    double largest[COAG_MAX_TERMS]; /* each term's values are shares of this */
    double value[];
};

/* Where a node's line starts in a term. It has a value for each node up to the end of its bin. */
static inline ptrdiff_t coag_term_line(int modes, int bin, int a)
{
    return ((ptrdiff_t)modes * bin + 2 * a) * modes * (bin + 1) / 2;
}

int coag_speed_terms_new(struct coag_speed_terms **terms, const struct coag_grid *grid, int count,
                         coag_term_fn *function, void *user, struct coag_message *message);

#endif
