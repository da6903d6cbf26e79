/* The blocks of a cell's `env`: where they are, and whether their values are acceptable. */
#ifndef COAG_ENV_H
#define COAG_ENV_H

#include "base/message.h"
#include "tables/grid.h"

#include <stdbool.h>
#include <stdint.h>

/* The flag of block b is 1 << b. */
enum coag_block {
    COAG_BLOCK_UNIFORM,
    COAG_BLOCK_BROWNIAN,
    COAG_BLOCK_TURBULENCE,
    COAG_BLOCK_VELOCITIES,
    COAG_BLOCK_BIN_MATRIX,
    COAG_BLOCK_NODE_MATRIX,
    COAG_BLOCKS
};

/* Items of the turbulence block. */
enum { COAG_GAS_SPEED, COAG_REYNOLDS, COAG_STOKES };

struct coag_env_layout {
    int sources, size;
    int offset[COAG_BLOCKS];
    double thermal; /* the Brownian speed at the first edge, over sqrt(kT) */
};

struct coag_env_layout coag_lay_out_env(const struct coag_grid *grid, int sources);

/* A uniform speed alone only rescales time. */
static inline bool coag_speeds_vary(int sources)
{
    return (sources & ~COAG_SPEED_UNIFORM) != 0;
}

/* Checks one cell's env and gives its largest speed, to serve as a unit. */
int coag_check_env(const struct coag_grid *grid, const struct coag_env_layout *layout,
                   const double *env, int64_t stride, double *largest,
                   struct coag_message *message);

#endif
