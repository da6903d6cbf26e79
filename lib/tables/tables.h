/* The rows of all bins for one kernel. They are immutable, and shared between clones. */
#ifndef COAG_TABLES_H
#define COAG_TABLES_H

#include "base/message.h"
#include "tables/process.h"

struct coag_tables {
    atomic_int references;
    int bins;
    double unit;           /* times a mass per volume and a speed: the rate for which 1 stands */
    double constant_scale; /* k if the kernel is k, or else -1 */
    double additive_scale; /* k if it is k (x + y), or else -1 */
    /* The callback is not kept, so both boundaries are tabulated. They share the rows whose
     * products stay on the grid. */
    struct coag_process closed, open;
    struct coag_row *storage[];
};

int coag_tables_new(struct coag_tables **tables, const struct coag_grid *grid,
                    coag_kernel_fn *function, void *user, struct coag_message *message);

/* Takes NULL. */
void coag_tables_release(struct coag_tables *tables);

#endif
