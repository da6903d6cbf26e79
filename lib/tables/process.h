/* What a kind of collision does to masses u >= v, as far as the tables need to know. */
#ifndef COAG_PROCESS_H
#define COAG_PROCESS_H

#include "tables/kernel.h"

enum coag_outcome {
    COAG_STICKING, /* u becomes u + v */
    COAG_EROSION,  /* u becomes u + gain v, with gain <= 0 */
    COAG_SMASHING, /* both are destroyed */
};

struct coag_process {
    enum coag_outcome outcome;
    double gain;
    double least_ratio, most_ratio; /* of u / v */
    int last_target;                /* products past this bin are not made */

    /* Sticking samples the host's kernel. The others take it from the open rows of sticking, since
     * the callback is not kept. */
    struct coag_kernel *kernel;
    struct coag_row *const *sticking;
};

/* 1 where u moves up the grid, and -1 where it moves down or nowhere. */
static inline int coag_way(const struct coag_process *process)
{
    return process->outcome == COAG_STICKING ? 1 : -1;
}

#endif
