#include "tables/tables.h"

#include "base/cleanup.h"
#include "tables/process.h"

#include <math.h>
#include <stdlib.h>

static int build_rows(struct coag_tables *tables, struct coag_kernel *kernel)
{
    const struct coag_grid *grid = kernel->grid;
    struct coag_process open = {.outcome = COAG_STICKING,
                                .gain = 1,
                                .least_ratio = 1,
                                .most_ratio = HUGE_VAL,
                                .last_target = grid->bins,
                                .kernel = kernel};
    struct coag_process closed = open;
    int status = kernel->status;
    closed.last_target--;
    for (int bin = 0; bin < grid->bins && !status; bin++) {
        status = coag_build_row(grid, &closed, bin, &tables->closed[bin], kernel->message);
        if (bin + coag_count_targets(grid, &open, bin) <= grid->bins)
            tables->open[bin] = tables->closed[bin];
        else if (!status)
            status = coag_build_row(grid, &open, bin, &tables->open[bin], kernel->message);
    }
    return status;
}

static void drop(struct coag_tables **tables)
{
    coag_tables_release(*tables);
}

int coag_tables_new(struct coag_tables **tables, const struct coag_grid *grid,
                    coag_kernel_fn *function, void *user, struct coag_message *message)
{
    COAG_CLEANUP(drop)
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
    if (status) return status;
    made->constant_scale = coag_uniform_value(kernel.constant);
    made->additive_scale = coag_uniform_value(kernel.additive);
    *tables = coag_tables_share(made);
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
