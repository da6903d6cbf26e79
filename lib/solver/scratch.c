#include "solver/scratch.h"

#include "tables/row.h"

#include <stdlib.h>

/* Past this, the speeds of a whole batch would fill the caches, so cells go one at a time. */
enum { MOST_BATCHED_NODES = 512 };

/* Hands out arrays. Without a block it only counts. */
struct arena {
    double *block;
    size_t used;
};

static double *take(struct arena *arena, size_t items, int cells)
{
    size_t margin = (size_t)COAG_MARGIN * COAG_MAX_WIDTH, start = arena->used + margin;
    size_t lines = (items * (size_t)cells + COAG_MAX_WIDTH - 1) / COAG_MAX_WIDTH;
    arena->used = start + lines * COAG_MAX_WIDTH;
    return arena->block ? arena->block + start : NULL;
}

static void lay_out_speeds(struct coag_scratch *scratch, struct arena *arena,
                           const struct coag_grid *grid, const struct coag_env_layout *layout)
{
    size_t bins = (size_t)grid->bins, pairs = 0;
    int cells = scratch->cells;
    scratch->row_start = (size_t *)(void *)take(arena, bins + 1, 1);
    for (int bin = 0; bin < grid->bins; bin++) {
        pairs += (size_t)coag_lines(grid->modes) * (size_t)coag_line_length(grid->modes, bin);
        if (scratch->row_start) scratch->row_start[bin + 1] = pairs;
    }
    scratch->env = take(arena, (size_t)layout->offset[COAG_BLOCK_BIN_MATRIX], cells);
    scratch->node_terms = take(arena, COAG_NODE_TERMS * (size_t)coag_padded(grid->nodes), cells);
    scratch->speed = take(arena, pairs, cells);
    if (layout->sources & COAG_SPEED_BIN_MATRIX)
        scratch->bin_matrix = take(arena, bins * (bins + 1) / 2, cells);
    if (layout->sources & COAG_SPEED_NODE_MATRIX) scratch->node_matrix = take(arena, pairs, cells);
}

static void lay_out(struct coag_scratch *scratch, struct arena *arena, const struct coag_grid *grid,
                    const struct coag_env_layout *layout)
{
    size_t pitch = (size_t)scratch->pitch, modes = (size_t)grid->modes, nodes = (size_t)grid->nodes;
    double **by_mode[] = {&scratch->state, &scratch->stage[0], &scratch->stage[1],
                          &scratch->stage[2], &scratch->transit};
    double **by_bin[] = {&scratch->turnover, &scratch->edge_value, &scratch->edge_bias};
    double **by_node[] = {&scratch->value, &scratch->loss_rate};
    for (size_t i = 0; i < sizeof by_mode / sizeof *by_mode; i++)
        *by_mode[i] = take(arena, modes * pitch, COAG_MAX_WIDTH);
    for (size_t i = 0; i < sizeof by_bin / sizeof *by_bin; i++)
        *by_bin[i] = take(arena, pitch, COAG_MAX_WIDTH);
    for (size_t i = 0; i < sizeof by_node / sizeof *by_node; i++)
        *by_node[i] = take(arena, nodes, COAG_MAX_WIDTH);
    for (int i = 0; i < COAG_SPARE_ARRAYS; i++)
        scratch->per_bin[i] = take(arena, pitch, COAG_MAX_WIDTH);
    for (int i = 0; i < COAG_FRONT_ITEMS; i++)
        scratch->front[i] = take(arena, pitch, COAG_MAX_WIDTH);
    scratch->gain = take(arena, nodes + 2 * modes, COAG_MAX_WIDTH);
    scratch->reading = take(arena, nodes + 1, 1);
    scratch->exponents = (void *)take(arena, (size_t)grid->bins * COAG_MAX_MODES, 1);
    scratch->result = take(arena, nodes + 1, 1);
    if (coag_speeds_vary(layout->sources)) lay_out_speeds(scratch, arena, grid, layout);
    take(arena, 0, 1);
}

bool coag_scratch_new(struct coag_scratch *scratch, const struct coag_grid *grid,
                      const struct coag_env_layout *layout)
{
    bool batched = !coag_speeds_vary(layout->sources) || grid->nodes <= MOST_BATCHED_NODES;
    *scratch = (struct coag_scratch){.pitch = coag_padded(grid->bins + 1),
                                     .cells = batched ? COAG_MAX_WIDTH : 1};
    struct arena arena = {0};
    lay_out(scratch, &arena, grid, layout);
    scratch->block = calloc(arena.used + COAG_MAX_WIDTH, sizeof(double));
    if (!scratch->block) return false;
    arena = (struct arena){.block = coag_aligned(scratch->block)};
    lay_out(scratch, &arena, grid, layout);
    return true;
}

void coag_scratch_free(struct coag_scratch *scratch)
{
    free(scratch->block);
}
