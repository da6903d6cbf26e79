/* Bins that hold next to nothing receive mass but do not collide: their values are exactly 0, so
 * whether a neighbouring lane makes the loops visit them changes no bit. */
#include "shape/nodes.h"

#include "shape/closure.h"

/* Shares of the cell's mass at the start of the call. The first applies to the tail above all other
 * bins. The second applies everywhere, and is far lower since light bins can dominate by number. */
#define DORMANT_TAIL 1e-30
#define DORMANT 1e-130

INLINE void expand(int n, const struct lanes *lanes, const double *state, int end, const struct coag_shapes *shapes)
{
    double *value = shapes->value, *edge = shapes->upper;
    double *front = shapes->front[COAG_FRONT_WEIGHT], *lower = shapes->lower;
    vec above = splat(0); /* the largest mass from this bin up */
    for (int j = end - 1; j >= 0; j--) {
        vec mass = at(state, j), at_node[COAG_MAX_MODES];
        above = larger(mass, above);
        mask awake = less(splat(DORMANT_TAIL), above) & less(splat(DORMANT), mass);
        UNROLL
        for (int a = 0; a < n; a++) at_node[a] = node_value(n, lanes, state, j, a);
        UNROLL
        for (int a = 0; a < n; a++) put(value, j * n + a, only(awake, at_node[a]));
        if (n > 1 && lanes->debris) put(lower, j, only(awake, at(lower, j)));
        if (n > 1) put(edge, j, only(awake, at(edge, j)));
        if (n > 2) put(front, j, only(awake, at(front, j)));
    }
}

int count_active_bins(const struct lanes *lanes, const double *state)
{
    int end = lanes->bins;
    while (end > 0 && !any(less(splat(DORMANT_TAIL), at(state, end - 1)))) end--;
    return end;
}

void find_shapes(const struct lanes *lanes, const double *state, int end,
                 const struct coag_shapes *shapes)
{
    bool biased = lanes->settings->state_form == COAG_STATE_BIN_MASSES;
    find_edge_values(lanes, lanes->grid->closure, state, end,
                     biased ? lanes->scratch->edge_bias : NULL, shapes);
    if (lanes->debris) find_edge_values(lanes, lanes->debris->closure, state, end, NULL, shapes);
    WITH_MODES(lanes->grid->modes, expand, lanes, state, end, shapes)
}

void clear_shapes(const struct lanes *lanes, int first, int end)
{
    const struct coag_shapes *shapes = &lanes->scratch->shapes;
    int n = lanes->grid->modes;
    for (int i = first * n; i < end * n; i++) put(shapes->value, i, splat(0));
    for (int j = first; j < end; j++) {
        put(shapes->upper, j, splat(0));
        put(shapes->lower, j, splat(0));
    }
}
