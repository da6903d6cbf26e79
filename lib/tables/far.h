/* Compresses the columns of donors that are far lighter than a row's bin. */
#ifndef COAG_FAR_H
#define COAG_FAR_H

#include "tables/row.h"

/* Moves as many columns from the row's first band to row->far as can be fitted accurately. */
void coag_split_far_columns(const struct coag_grid *grid, int bin, struct coag_row *row);

#endif
