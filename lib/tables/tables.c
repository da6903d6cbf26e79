#include "tables/tables.h"

#include "tables/far.h"
#include "tables/pair.h"

#include <math.h>
#include <stdlib.h>

/* Stepping cannot overflow with coefficients up to this size. */
#define LARGEST_COEFFICIENT 1e115

static int highest_target(const struct coag_grid *grid, int bin, int last_target)
{
    int target = bin;
    while (target < last_target &&
           grid->edge[target + 1] - grid->edge[bin + 1] < grid->edge[bin + 1])
        target++;
    return target;
}

static struct coag_band plan_band(const struct coag_grid *grid, int bin, int r, int highest)
{
    if (r == 0) return (struct coag_band){.end = (bin + 1) * grid->modes};
    struct coag_band band = {0};
    int target = bin + 2 * r;
    for (int m = 0; m <= bin; m++)
        if (coag_pair_reaches(grid, bin, m, target) ||
            (target < highest && coag_pair_reaches(grid, bin, m, target + 1))) {
            if (band.end == 0) band.first = m * grid->modes;
            band.end = (m + 1) * grid->modes;
        }
    return band;
}

static size_t band_size(struct coag_band band, int modes)
{
    return (size_t)coag_padded((band.end - band.first) * coag_lines(modes) * 2 * modes);
}

/* One zeroed block for a row and its `size` coefficients, which start at row->loss. */
static struct coag_row *allocate_row(const struct coag_grid *grid, int bin, int highest,
                                     size_t *size)
{
    enum { LINE = COAG_MAX_WIDTH * sizeof(double) };
    int n = grid->modes, bands = (highest - bin) / 2 + 1;
    size_t loss_size = (size_t)coag_lines(n) * (size_t)coag_line_length(n, bin);
    size_t cfl_size = (size_t)coag_padded((bin + 1) * n * n * COAG_CFL_RATES);
    size_t head = sizeof(struct coag_row) + (size_t)bands * sizeof(struct coag_band);
    *size = loss_size + cfl_size;
    for (int r = 0; r < bands; r++) *size += band_size(plan_band(grid, bin, r, highest), n);
    /* One line to align with, and one for a vector that starts at the last coefficient. */
    struct coag_row *row = calloc(1, head + *size * sizeof(double) + 2 * (size_t)LINE);
    if (!row) return NULL;

    double *next = coag_aligned(&row->band[bands]);
    row->bands = bands;
    row->loss = next;
    next += loss_size;
    for (int r = 0; r < bands; r++) {
        row->band[r] = plan_band(grid, bin, r, highest);
        row->band[r].coefficient = next;
        next += band_size(row->band[r], n);
    }
    row->cfl = next;
    return row;
}

/* Donors lose exactly the numbers that the bin gains. */
static void copy_losses(struct coag_row *row, int modes, int bin)
{
    for (int column = 0; column < bin * modes; column++)
        for (int a = 0; a < coag_lines(modes); a++)
            row->loss[a * coag_line_length(modes, bin) + column] =
                row->band[0].coefficient[(column * coag_lines(modes) + a) * 2 * modes];
}

static int build_row(struct coag_kernel *kernel, const struct coag_rule *rule, int bin,
                     int last_target, struct coag_row **row)
{
    const struct coag_grid *grid = kernel->grid;
    int highest = highest_target(grid, bin, last_target);
    size_t size;
    *row = allocate_row(grid, bin, highest, &size);
    if (!*row)
        return coag_fail(kernel->message, COAG_ERROR_MEMORY,
                         "out of memory for the kernel's tables on %d bins", grid->bins);
    for (int partner = 0; partner <= bin && !kernel->status; partner++)
        coag_pair_integrate(kernel, rule, bin, partner, highest, *row);
    if (kernel->status) return kernel->status;
    copy_losses(*row, grid->modes, bin);
    for (size_t i = 0; i < size; i++)
        if (!(fabs((*row)->loss[i]) <= LARGEST_COEFFICIENT))
            return coag_fail(kernel->message, COAG_ERROR_RANGE,
                             "kernel varies too widely for doubles in bin %d (counted from 0)",
                             bin);
    coag_split_far_columns(grid, bin, *row);
    return COAG_OK;
}

static int build_rows(struct coag_tables *tables, struct coag_kernel *kernel)
{
    const struct coag_grid *grid = kernel->grid;
    struct coag_rule rule = coag_gauss_rule(grid->modes + 3);
    int status = kernel->status;
    for (int bin = 0; bin < grid->bins && !status; bin++) {
        status = build_row(kernel, &rule, bin, grid->bins - 1, &tables->closed[bin]);
        if (highest_target(grid, bin, grid->bins) < grid->bins)
            tables->open[bin] = tables->closed[bin];
        else if (!status)
            status = build_row(kernel, &rule, bin, grid->bins, &tables->open[bin]);
    }
    return status;
}

int coag_tables_new(struct coag_tables **tables, const struct coag_grid *grid,
                    coag_kernel_fn *function, void *user, struct coag_message *message)
{
    struct coag_tables *made =
        calloc(1, sizeof *made + 2 * (size_t)grid->bins * sizeof(struct coag_row *));
    if (!made)
        return coag_fail(message, COAG_ERROR_MEMORY, "out of memory for the kernel's tables");
    atomic_init(&made->references, 1);
    made->bins = grid->bins;
    made->closed = made->storage;
    made->open = made->storage + grid->bins;

    struct coag_kernel kernel = coag_kernel_open(function, user, grid, message);
    made->unit = kernel.unit / grid->unit;
    int status = build_rows(made, &kernel);
    if (!status && !isnormal(made->unit))
        status = coag_fail(message, COAG_ERROR_RANGE,
                           "kernel over mass, about %g / %g, does not fit in a double", kernel.unit,
                           grid->unit);
    if (status) {
        coag_tables_release(made);
        return status;
    }
    made->constant_scale = coag_uniform_value(kernel.constant);
    made->additive_scale = coag_uniform_value(kernel.additive);
    *tables = made;
    return COAG_OK;
}

struct coag_tables *coag_tables_share(struct coag_tables *tables)
{
    if (tables) atomic_fetch_add(&tables->references, 1);
    return tables;
}

void coag_tables_release(struct coag_tables *tables)
{
    if (!tables || atomic_fetch_sub(&tables->references, 1) != 1) return;
    for (int bin = 0; bin < tables->bins; bin++) {
        if (tables->open[bin] != tables->closed[bin]) free(tables->open[bin]);
        free(tables->closed[bin]);
    }
    free(tables);
}
