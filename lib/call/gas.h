/* Copies a cell's env from the host into a lane, in the cell's units. */
#ifndef COAG_GAS_H
#define COAG_GAS_H

#include "call/job.h"
#include "solver/lanes.h"

#define read_env VARIANT(read_env)
void read_env(const struct lanes *lanes, const struct coag_job *job, const struct coag_cell *cell,
              int lane);

#endif
