/* The collision integrals over one pair of bins. */
#ifndef COAG_PAIR_H
#define COAG_PAIR_H

#include "tables/process.h"
#include "tables/row.h"

/* Whether some u in `bin` and v in `partner` can leave u in bin `target`, which may be the outside.
 */
bool coag_pair_reaches(const struct coag_grid *grid, const struct coag_process *process, int bin,
                       int partner, int target);

/* Adds the integrals for partner <= bin to the row's bands, and to its cfl coefficients if any. */
void coag_pair_integrate(const struct coag_grid *grid, const struct coag_process *process,
                         const struct coag_rule *rule, int bin, int partner, struct coag_row *row);

#endif
