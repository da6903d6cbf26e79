#include "solver/scratch.h"

#include "tables/row.h"

#include <stdlib.h>

/* For the address sanitizer, arrays have a forbidden gap between their margins. */
#ifdef __has_feature
#if __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
#define GAP (4 * COAG_MAX_WIDTH)
#endif
#endif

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
#ifdef GAP
    if (arena->block)
        ASAN_POISON_MEMORY_REGION(arena->block + arena->used + margin, sizeof(double[GAP]));
    arena->used += margin + GAP;
#endif
    return arena->block ? arena->block + start : NULL;
}

static void take_each(struct arena *arena, double **const *arrays, size_t items, int cells)
{
    for (; *arrays; arrays++) **arrays = take(arena, items, cells);
}

/* Returns the number of items in an array over pairs. */
static size_t lay_out_speeds(struct coag_scratch *scratch, struct arena *arena,
                             const struct coag_grid *grid, const struct coag_settings *settings)
{
    const struct coag_env_layout *layout = &settings->env;
    int points = coag_diagonal_points(coag_fineness_for(grid, settings));
    size_t bins = (size_t)grid->bins, pairs = 0;
    int cells = scratch->cells;
    scratch->row_start = (size_t *)(void *)take(arena, bins + 1, 1);
    for (int bin = 0; bin < grid->bins; bin++) {
        pairs += (size_t)coag_lines(grid->modes) * (size_t)coag_line_length(grid->modes, bin);
        if (scratch->row_start) scratch->row_start[bin + 1] = pairs;
    }
    scratch->env = take(arena, (size_t)layout->kept_size, cells);
    scratch->speeds_env = take(arena, (size_t)layout->kept_size, 1);
    scratch->grain_pitch = coag_padded(grid->nodes) + 2 * points;
    scratch->stuck = take(arena, (size_t)scratch->grain_pitch, cells);
    scratch->grain_terms = take(arena, COAG_GRAIN_TERMS * (size_t)scratch->grain_pitch, cells);
    take_each(arena,
              (double **[]){&scratch->stokes_slope, &scratch->height_slope, &scratch->kink,
                            &scratch->stokes_rise, &scratch->diagonal_share, &scratch->fine_share,
                            &scratch->hindered, NULL},
              (size_t)scratch->pitch, cells);
    take_each(arena, (double **[]){&scratch->point_speed, &scratch->point_rate, NULL},
              bins * (size_t)points, cells);
    scratch->speed[COAG_STICKS] = take(arena, pairs, cells);
    if (layout->flags & COAG_SPEED_BIN_MATRIX)
        scratch->bin_matrix = take(arena, bins * (bins + 1) / 2, cells);
    if (layout->flags & COAG_SPEED_NODE_MATRIX) scratch->node_matrix = take(arena, pairs, cells);
    return pairs;
}

static void lay_out_shapes(struct coag_shapes *shapes, struct arena *arena,
                           const struct coag_grid *grid, int outcomes, int cells)
{
    size_t pitch = (size_t)coag_padded(grid->bins + 1);
    for (int k = 0; k < outcomes; k++)
        shapes->value[k] = take(arena, (size_t)grid->modes * pitch, cells);
    take_each(arena,
              (double **[]){&shapes->mass, &shapes->upper, &shapes->lower, &shapes->level,
                            &shapes->slope, &shapes->bend, NULL},
              pitch, cells);
    for (int i = 0; i < COAG_FRONT_ITEMS; i++) shapes->front[i] = take(arena, pitch, cells);
}

static void lay_out_breakage(struct coag_scratch *s, struct arena *arena,
                             const struct coag_grid *grid, size_t pairs)
{
    s->speed[COAG_BREAKS] = take(arena, pairs, s->cells);
    s->breaking_turnover = take(arena, (size_t)s->pitch, s->cells);
    take_each(arena, (double **[]){&s->breakage, &s->breaking_rate, NULL}, (size_t)grid->nodes + 1,
              s->cells);
    for (int k = 1; k < COAG_MOST_PROCESSES; k++)
        s->loss_rate[k] = take(arena, (size_t)grid->nodes, s->cells);
}

static void lay_out_implicit(struct coag_scratch *s, struct arena *arena,
                             const struct coag_grid *grid, int outcomes, int carried)
{
    size_t pitch = (size_t)s->pitch, items = (size_t)grid->modes * pitch,
           nodes = (size_t)grid->nodes;
    take_each(arena,
              (double **[]){&s->valid, &s->moved, &s->unit_state, &s->first_rate, &s->linear, NULL},
              items, s->cells);
    take_each(arena, (double **[]){&s->look_ahead, &s->inertia, &s->mark, &s->falling, NULL}, pitch,
              s->cells);
    take_each(arena, (double **[]){&s->least_pivot, &s->unknowns, NULL}, nodes + 1, s->cells);
    s->taken = take(arena, nodes + (size_t)s->grain_pitch, s->cells);
    for (int c = 0; c < grid->modes; c++) {
        take_each(arena, (double **[]){&s->lost[c], &s->shower[c], NULL}, nodes, s->cells);
        s->repaired[c] = take(arena, items, s->cells);
        lay_out_shapes(&s->unit_shapes[c], arena, grid, outcomes, s->cells);
    }
    for (int i = 0; i < 4; i++) s->increment[i] = take(arena, items, s->cells);
    take_each(arena, (double **[]){&s->flux_kept, &s->flux_added, NULL}, pitch, s->cells);
    s->whole_gain = take(arena, nodes * 4 * COAG_NOTED_BANDS, s->cells);
    /* A line has room for a vector that starts at its last item. The odd one keeps lines from
     * sharing sets of the cache. */
    s->matrix_pitch = grid->nodes + COAG_MAX_WIDTH + 1 - grid->nodes % 2;
    s->matrix = take(arena, (nodes + 1) * (size_t)s->matrix_pitch, s->cells);
    s->seat_size = COAG_CLOCK_ITEMS + items + pitch + (size_t)(carried * s->record_size);
    s->seats = take(arena, s->seat_size, COAG_SEATS);
}

static void lay_out_carrying(struct coag_scratch *s, struct arena *arena,
                             const struct coag_grid *grid, size_t count)
{
    size_t pitch = (size_t)s->pitch;
    s->record_size = 2 * s->pitch + COAG_MAX_WIDTH;
    s->carried = take(arena, count * (size_t)s->record_size, s->cells);
    for (int i = 0; i < 3; i++) s->carried_stage[i] = take(arena, count * pitch, s->cells);
    take_each(arena, (double **[]){&s->transfer, &s->mixing, NULL},
              ((size_t)grid->bins + 1) * pitch, s->cells);
    take_each(arena, (double **[]){&s->leaving, &s->leaving_place, &s->next_place, NULL}, pitch,
              s->cells);
    for (int i = 0; i < COAG_CARRY_ARRAYS; i++) s->carry_work[i] = take(arena, pitch, s->cells);
}

static void lay_out(struct coag_scratch *s, struct arena *arena, const struct coag_grid *grid,
                    const struct coag_settings *settings)
{
    size_t pitch = (size_t)s->pitch, modes = (size_t)grid->modes, nodes = (size_t)grid->nodes;
    bool breaks = settings->env.flags & COAG_EFFECT_FRAGMENTATION;
    int cells = s->cells, outcomes = breaks ? COAG_OUTCOME_COUNT : 1;
    take_each(arena,
              (double **[]){&s->state, &s->stage[0], &s->stage[1], &s->stage[2], &s->transit, NULL},
              modes * pitch, cells);
    take_each(arena,
              (double **[]){&s->turnover, &s->growth, &s->tail_growth, &s->passed, &s->bias,
                            &s->edge_bias, &s->fading, NULL},
              pitch, cells);
    s->loss_rate[0] = take(arena, nodes, cells);
    for (int i = 0; i < COAG_SPARE_ARRAYS; i++) s->per_bin[i] = take(arena, pitch, cells);
    lay_out_shapes(&s->shapes, arena, grid, outcomes, cells);
    s->gain = take(arena, nodes + 2 * modes, cells);
    take_each(arena, (double **[]){&s->reading, &s->result, NULL},
              nodes + 1 + (size_t)settings->carried * pitch, 1);
    s->exponents = (void *)take(arena, (size_t)grid->bins * COAG_MAX_MODES, 1);
    size_t pairs =
        coag_speeds_vary(settings->env.flags) ? lay_out_speeds(s, arena, grid, settings) : 0;
    if (settings->carried) lay_out_carrying(s, arena, grid, (size_t)settings->carried);
    if (breaks) lay_out_breakage(s, arena, grid, pairs);
    if (coag_may_be_stiff(grid, settings))
        lay_out_implicit(s, arena, grid, outcomes, settings->carried);
    if (settings->carried || s->matrix_pitch)
        s->column_gain = take(arena, 2 * modes * nodes, cells);
    take(arena, 0, 1);
}

bool coag_scratch_new(struct coag_scratch *scratch, const struct coag_grid *grid,
                      const struct coag_settings *settings)
{
    bool batched = (!coag_speeds_vary(settings->env.flags) && !settings->carried) ||
                   grid->nodes <= COAG_MOST_BATCHED_NODES;
    *scratch = (struct coag_scratch){.pitch = coag_padded(grid->bins + 1),
                                     .cells = batched ? COAG_MAX_WIDTH : 1};
    struct arena arena = {0};
    lay_out(scratch, &arena, grid, settings);
    scratch->block = calloc(arena.used + COAG_MAX_WIDTH, sizeof(double));
    if (!scratch->block) return false;
    arena = (struct arena){.block = coag_aligned(scratch->block)};
    lay_out(scratch, &arena, grid, settings);
    return true;
}

void coag_scratch_free(struct coag_scratch *scratch)
{
    free(scratch->block);
}
