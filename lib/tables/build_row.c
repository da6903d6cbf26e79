#include "tables/build_row.h"

#include "tables/far.h"
#include "tables/pair.h"

#include <math.h>
#include <stdlib.h>

/* Stepping cannot overflow with coefficients up to this size. */
#define LARGEST_COEFFICIENT 1e115

int coag_count_targets(const struct coag_grid *grid, const struct coag_process *process, int bin)
{
    const double *x = grid->edge;
    int target = bin;
    if (process->outcome == COAG_STICKING)
        while (target < process->last_target && x[target + 1] - x[bin + 1] < x[bin + 1]) target++;
    else
        while (target > 0 && x[bin] - x[target] < -process->gain * x[bin] / process->least_ratio)
            target--;
    return 1 + abs(target - bin);
}

/* The first band has the bin's own gains, and so every column unless none can be reached. */
static struct coag_band plan_band(const struct coag_grid *grid, const struct coag_process *process,
                                  int bin, int targets, int r)
{
    struct coag_band band = {0};
    if (r == 0 && process->outcome != COAG_SMASHING)
        return (struct coag_band){.end = (bin + 1) * grid->modes};
    for (int m = 0; m <= bin; m++)
        for (int distance = 2 * r; distance < 2 * r + 2 && distance < targets; distance++)
            if (coag_pair_reaches(grid, process, bin, m, bin + coag_way(process) * distance)) {
                if (band.end == 0) band.first = m * grid->modes;
                band.end = (m + 1) * grid->modes;
            }
    return band;
}

static size_t band_size(const struct coag_row *row, struct coag_band band)
{
    return (size_t)coag_padded((band.end - band.first) * row->lines * row->outputs);
}

/* One zeroed block for a row and its `size` coefficients, which start at row->loss. */
static struct coag_row *allocate_row(const struct coag_grid *grid,
                                     const struct coag_process *process, int bin, size_t *size)
{
    int n = grid->modes, targets = coag_count_targets(grid, process, bin);
    bool smashing = process->outcome == COAG_SMASHING, sticking = process->outcome == COAG_STICKING;
    struct coag_row head = {.targets = targets,
                            .bands = (targets + 1) / 2,
                            .lines = smashing ? n : coag_lines(n),
                            .outputs = smashing ? COAG_SMASHED_OUTPUTS : 2 * n};
    size_t loss_size = (size_t)head.lines * (size_t)coag_line_length(n, bin);
    *size = loss_size + (sticking ? (size_t)coag_padded((bin + 1) * n * n * COAG_CFL_RATES) : 0);
    for (int r = 0; r < head.bands; r++)
        *size += band_size(&head, plan_band(grid, process, bin, targets, r));
    /* One vector to align with, and one that starts at the last coefficient. */
    size_t doubles = *size + 2 * (size_t)COAG_MAX_WIDTH;
    struct coag_row *row = calloc(1, sizeof head + (size_t)head.bands * sizeof(struct coag_band) +
                                         doubles * sizeof(double));
    if (!row) return NULL;

    *row = head;
    row->loss = coag_aligned(&row->band[row->bands]);
    double *next = row->loss + loss_size;
    for (int r = 0; r < row->bands; r++) {
        row->band[r] = plan_band(grid, process, bin, targets, r);
        row->band[r].coefficient = next;
        next += band_size(row, row->band[r]);
    }
    if (sticking) row->cfl = next;
    return row;
}

/* Donors lose exactly the numbers that the first output counts. */
static void copy_losses(struct coag_row *row, int length)
{
    const struct coag_band *band = &row->band[0];
    for (int column = band->first; column < band->end; column++)
        for (int a = 0; a < row->lines; a++)
            row->loss[a * length + column] =
                band->coefficient[((column - band->first) * row->lines + a) * row->outputs];
}

int coag_build_row(const struct coag_grid *grid, const struct coag_process *process, int bin,
                   struct coag_row **row, struct coag_message *message)
{
    struct coag_rule rule = coag_gauss_rule(grid->modes + 3);
    size_t size;
    *row = allocate_row(grid, process, bin, &size);
    if (!*row)
        return coag_fail(message, COAG_ERROR_MEMORY, "out of memory for the tables on %d bins",
                         grid->bins);
    for (int partner = 0; partner <= bin; partner++) {
        coag_pair_integrate(grid, process, &rule, bin, partner, *row);
        if (process->kernel && process->kernel->status) return process->kernel->status;
    }
    copy_losses(*row, coag_line_length(grid->modes, bin));
    for (size_t i = 0; i < size; i++)
        if (!(fabs((*row)->loss[i]) <= LARGEST_COEFFICIENT))
            return coag_fail(message, COAG_ERROR_RANGE,
                             "kernel varies too widely for doubles in bin %d (counted from 0)",
                             bin);
    if (process->outcome != COAG_SMASHING) coag_split_far_columns(grid, bin, *row);
    return COAG_OK;
}
