#include "tables/speed_terms.h"

#include "base/cleanup.h"
#include "base/number.h"
#include "tables/kernel.h"

struct chosen_term {
    coag_term_fn *function;
    void *user;
    int index;
};

static double chosen_value(double x, double y, void *user)
{
    const struct chosen_term *term = user;
    return term->function(term->index, x, y, term->user);
}

static int tabulate(struct coag_speed_terms *terms, const struct coag_grid *grid,
                    struct chosen_term term, struct coag_message *message)
{
    struct coag_message cause;
    struct coag_kernel kernel = coag_kernel_open(chosen_value, &term, grid, &cause);
    double *value = terms->value + term.index * terms->size, *next = value, largest = 0;
    for (int node = 0; node < grid->nodes; node++)
        for (int column = 0; column < (node / grid->modes + 1) * grid->modes; column++) {
            *next = coag_kernel_both_ways(&kernel, grid->node_mass[node], grid->node_mass[column],
                                          1e-12 * largest);
            largest = coag_max(largest, *next++);
        }
    if (kernel.status)
        return coag_fail(message, kernel.status, "speed term %d (counted from 0), as a %s",
                         term.index, cause.text);
    for (; largest > 0 && value < next; value++) *value /= largest;
    terms->largest[term.index] = largest;
    return COAG_OK;
}

static void drop(struct coag_speed_terms **terms)
{
    coag_release(*terms);
}

int coag_speed_terms_new(struct coag_speed_terms **terms, const struct coag_grid *grid, int count,
                         coag_term_fn *function, void *user, struct coag_message *message)
{
    ptrdiff_t size = coag_term_line(grid->modes, grid->bins, 0) + COAG_MAX_WIDTH;
    COAG_CLEANUP(drop)
    struct coag_speed_terms *made =
        coag_new_shared(sizeof *made + (size_t)(count * size) * sizeof(double));
    if (!made)
        return coag_fail(message, COAG_ERROR_MEMORY, "out of memory for %d speed terms on %d bins",
                         count, grid->bins);
    made->count = count;
    made->size = size;
    for (int index = 0; index < count; index++) {
        int status = tabulate(made, grid, (struct chosen_term){function, user, index}, message);
        if (status) return status;
    }
    *terms = coag_share(made);
    return COAG_OK;
}
