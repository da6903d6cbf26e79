/* Lays out one row, and fills it with the integrals of a process. */
#ifndef COAG_BUILD_ROW_H
#define COAG_BUILD_ROW_H

#include "base/message.h"
#include "tables/row.h"

struct coag_process;

int coag_count_targets(const struct coag_grid *grid, const struct coag_process *process, int bin);

/* Even on failure *row may be set, and free() releases it. */
int coag_build_row(const struct coag_grid *grid, const struct coag_process *process, int bin,
                   struct coag_row **row, struct coag_message *message);

#endif
