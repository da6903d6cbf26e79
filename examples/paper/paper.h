/* The figures of Laibe and Lombart, "On the Courant-Friedrichs-Lewy condition for numerical solvers
 * of the coagulation equation". Each function writes tables to the current folder. */
#ifndef PAPER_H
#define PAPER_H

#include "cases.h"
#include "csv.h"

#include <stdbool.h>

enum { MAX_STATE = 4 * 160, MOST_STEPS = 100000 };

/* A host that sub-cycles at a share of some criterion's step. */
struct host {
    double share;
    int criterion;
    bool fixed;   /* the step is taken from the start alone */
    double floor; /* if not 0, the generic criterion counts bins with over this share of the mass */
};

struct journey {
    double first_step, steps, seconds;
};

struct journey sub_cycle(coag_solver *solver, double *state, struct host host, double end);

void flux_figure(void);
void mass_space_figures(void);
void generic_floors(void);
void laplace_space_figures(void);
void accuracy_against_step(void);
void savings(void);
void published_errors(void);

#endif
