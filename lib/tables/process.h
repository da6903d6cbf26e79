/* The one description of a kind of collision between masses u >= v. The tables, the rate, its
 * Jacobian, the stable step and the transfers of amounts all follow from it. */
#ifndef COAG_PROCESS_H
#define COAG_PROCESS_H

#include "tables/row.h"

/* The collisions of a pair are shared among these by their speed: see collision/outcomes.h. */
enum coag_outcome { COAG_STICKS, COAG_BREAKS, COAG_OUTCOME_COUNT };

/* Sticking comes first, and tables/debris.c lists the others. */
enum { COAG_MOST_PROCESSES = 3 };

struct coag_process {
    enum coag_outcome outcome;
    double least_ratio, most_ratio; /* of u / v */
    double gain;     /* the product is u + gain v. The rest becomes fragments up to the mass v */
    bool shatters;   /* the product becomes fragments too, up to the mass u */
    int last_target; /* products past this bin are not made */
    struct coag_row **rows; /* [bin] */
};

/* The multiple of v by which u moves along the grid. */
static inline double coag_shift(const struct coag_process *process)
{
    return process->shatters ? 0 : process->gain;
}

/* 1 where u moves up the grid, and -1 where it moves down or nowhere. */
static inline int coag_way(const struct coag_process *process)
{
    return coag_shift(process) > 0 ? 1 : -1;
}

#endif
