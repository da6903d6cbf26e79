#include "call/host.h"

#include "carry/amounts.h"

/* Part of a host's array. */
struct items {
    const double *first;
    int64_t stride;
};

INLINE struct items from(struct items items, int offset)
{
    return (struct items){items.first + offset * items.stride, items.stride};
}

INLINE void copy_in(struct items items, int count, double scale, double *lane)
{
    for (int i = 0; i < count; i++) lane[i * CELLS] = items.first[i * items.stride] * scale;
}

/* The first `count` entries of one line of a matrix, averaged with their mirror images. */
INLINE void copy_line(struct items matrix, int size, int line, int count, double scale,
                      double *lane)
{
    const double *across = from(matrix, line * size).first, *down = from(matrix, line).first;
    for (int k = 0; k < count; k++)
        lane[k * CELLS] =
            0.5 * (across[k * matrix.stride] * scale + down[k * size * matrix.stride] * scale);
}

static void read_matrices(const struct lanes *lanes, struct items env, double scale, int lane)
{
    const struct coag_env_layout *layout = &lanes->settings->env;
    const struct coag_scratch *scratch = lanes->scratch;
    int n = lanes->grid->modes;
    for (int bin = 0; layout->flags & COAG_SPEED_BIN_MATRIX && bin < lanes->bins; bin++)
        copy_line(from(env, layout->offset[COAG_BLOCK_BIN_MATRIX]), lanes->bins, bin, bin + 1,
                  scale, scratch->bin_matrix + bin * (bin + 1) / 2 * CELLS + lane);
    for (int bin = 0; layout->flags & COAG_SPEED_NODE_MATRIX && bin < lanes->bins; bin++)
        for (int a = 0; a < n; a++) {
            ptrdiff_t start = line_start(lanes, bin, a);
            copy_line(from(env, layout->offset[COAG_BLOCK_NODE_MATRIX]), lanes->grid->nodes,
                      bin * n + a, (bin + 1) * n, scale,
                      scratch->node_matrix + start * CELLS + lane);
        }
}

/* Beside the cell's speeds, which are near 1, a threshold this high is never reached. */
#define HIGHEST_THRESHOLD 1e100

/* Speeds are scaled. kT and the bouncing energy become speeds at the first edge. */
static void read_block(const struct lanes *lanes, int block, struct items given, double scale,
                       double *to)
{
    switch (block) {
    case COAG_BLOCK_UNIFORM: copy_in(given, 1, scale, to); break;
    case COAG_BLOCK_BROWNIAN:
        *to = lanes->settings->env.thermal * sqrt(*given.first) * scale;
        break;
    case COAG_BLOCK_TURBULENCE:
        copy_in(given, COAG_STOKES + lanes->bins, 1, to);
        to[COAG_GAS_SPEED * CELLS] *= scale;
        break;
    case COAG_BLOCK_VELOCITIES: copy_in(given, 3 * lanes->bins, scale, to); break;
    case COAG_BLOCK_FRAGMENTATION: *to = coag_min(*given.first * scale, HIGHEST_THRESHOLD); break;
    case COAG_BLOCK_BOUNCING:
        *to = coag_min(sqrt(2 / lanes->grid->edge[0]) * sqrt(*given.first) * scale,
                       HIGHEST_THRESHOLD);
        break;
    default: break;
    }
}

void read_env(const struct lanes *lanes, const struct coag_job *job, const struct coag_cell *cell,
              int lane)
{
    const struct coag_env_layout *layout = &lanes->settings->env;
    struct items env = {job->env + cell->index * job->env_strides.cell, job->env_strides.item};
    double scale = cell->speed_unit > 0 ? 1 / cell->speed_unit : 0;
    for (int block = 0; block < COAG_BLOCKS; block++)
        if (layout->flags & coag_block_flag(block))
            read_block(lanes, block, from(env, layout->offset[block]), scale,
                       lanes->scratch->env + layout->kept_offset[block] * CELLS + lane);
    read_matrices(lanes, env, scale, lane);
}

/* Each quantity has its own unit. */
static void read_amounts(const struct lanes *lanes, struct items amounts, int lane)
{
    for (int quantity = 0; quantity < lanes->carried; quantity++) {
        struct items given = from(amounts, quantity * lanes->bins);
        double largest = 0;
        for (int j = 0; j < lanes->bins; j++)
            largest = coag_max(fabs(given.first[j * given.stride]), largest);
        double unit = record_items(lanes, quantity)[AMOUNT_UNIT * CELLS + lane] =
            coag_unit_near(largest);
        copy_in(given, lanes->bins, 1 / unit, concentration(lanes, 0, quantity) + lane);
    }
}

void read_cell(const struct lanes *lanes, const struct coag_job *job, const struct coag_cell *cell,
               int lane, double *state)
{
    struct items items = {job->state + cell->index * job->state_strides.cell,
                          job->state_strides.item};
    double scale = 1 / cell->mass_unit;
    for (int c = 0; c < coag_stored_modes(job->solver); c++)
        copy_in(from(items, c * lanes->bins), lanes->bins, scale,
                state + c * lanes->pitch * CELLS + lane);
    read_amounts(lanes, from(items, coag_shape_items(job->solver)), lane);
    if (lanes->speeds_vary) read_env(lanes, job, cell, lane);
}

INLINE void copy_out(const double *lane, int count, double unit, double *out, int64_t stride)
{
    /* Adding 0 drops the sign of a zero, the one thing that other lanes can influence. */
    for (int i = 0; i < count; i++) out[i * stride] = lane[i * CELLS] * unit + 0.0;
}

void write_cell(const struct lanes *lanes, const struct coag_job *job, const struct coag_cell *cell,
                int lane, const double *state, int modes, double unit)
{
    double *out = job->out + cell->index * job->state_strides.cell;
    int64_t stride = job->state_strides.item;
    for (int c = 0; c < modes; c++)
        copy_out(state + c * lanes->pitch * CELLS + lane, lanes->bins, unit,
                 out + c * lanes->bins * stride, stride);
}

void write_amounts(const struct lanes *lanes, const struct coag_job *job,
                   const struct coag_cell *cell, int lane, int modes, double scale)
{
    int64_t stride = job->state_strides.item, start = cell->index * job->state_strides.cell;
    double *out = job->out + start + modes * lanes->bins * stride;
    const double *given = job->state + start + coag_shape_items(job->solver) * stride;
    for (int quantity = 0; quantity < lanes->carried; quantity++)
        if (!cell->empty || job->task == COAG_TASK_RATE)
            copy_out(concentration(lanes, 0, quantity) + lane, lanes->bins,
                     amount_unit(lanes, quantity, lane) * scale,
                     out + quantity * lanes->bins * stride, stride);
        else
            for (int i = quantity * lanes->bins; i < (quantity + 1) * lanes->bins; i++)
                out[i * stride] = given[i * stride];
}
