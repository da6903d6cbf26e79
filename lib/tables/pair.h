/* The collision integrals over one pair of bins. */
#ifndef COAG_PAIR_H
#define COAG_PAIR_H

#include "tables/kernel.h"
#include "tables/row.h"

/* Whether some u in `bin` and v in `partner` have their sum in bin `target`, which may be the
 * outside. */
bool coag_pair_reaches(const struct coag_grid *grid, int bin, int partner, int target);

/* Adds the integrals for partner <= bin to the row's bands and cfl coefficients. Collisions whose
 * product lies beyond `last_target` do not happen. */
void coag_pair_integrate(struct coag_kernel *kernel, const struct coag_rule *rule, int bin,
                         int partner, int last_target, struct coag_row *row);

#endif
