/* A kernel while it is being tabulated: every value is checked, and its form is recognised. */
#ifndef COAG_KERNEL_H
#define COAG_KERNEL_H

#include "base/message.h"
#include "tables/grid.h"

#include <stdbool.h>

/* The least and greatest of some quantity over all samples. */
struct coag_extent {
    double least, greatest;
};

struct coag_kernel {
    coag_kernel_fn *function;
    void *user;
    const struct coag_grid *grid;
    struct coag_message *message;
    int status;                  /* of the first bad value */
    double unit;                 /* a power of two near the largest value */
    struct coag_extent constant; /* of K */
    struct coag_extent additive; /* of K / (x + y) */
};

/* A COAG_KERNEL_* as a callback whose `user` points to the scale, or NULL if unknown. */
coag_kernel_fn *coag_builtin_kernel(int which);

/* Looks at the kernel at all bin centres, to choose its unit and to refuse a bad one quickly. */
struct coag_kernel coag_kernel_open(coag_kernel_fn *function, void *user,
                                    const struct coag_grid *grid, struct coag_message *message);

/* K / unit at masses in the grid's unit. After a bad value, 0. */
double coag_kernel_at(struct coag_kernel *kernel, double u, double v);

/* K at the host's masses, with a check of its symmetry. `noise` is a difference too small to
 * matter, for kernels that cancel to nearly nothing. */
double coag_kernel_both_ways(struct coag_kernel *kernel, double x, double y, double noise);

/* Whether the kernel has a jump or a kink in a pair of bins. Also checks its symmetry there. */
bool coag_kernel_is_rough(struct coag_kernel *kernel, int bin, int partner);

/* The value of a quantity that was the same in every sample, or else -1. */
double coag_uniform_value(struct coag_extent extent);

#endif
