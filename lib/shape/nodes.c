/* Bins that hold next to nothing receive mass but do not collide: their values are exactly 0, so
 * whether a neighbouring lane makes the loops visit them changes no bit. */
#include "shape/nodes.h"

#include "shape/closure.h"

/* Shares of the cell's mass at the start of the call. The first applies to the tail above all other
 * bins. The second applies everywhere, and is far lower since light bins can dominate by number. */
#define DORMANT_TAIL 1e-30
#define DORMANT 1e-130

INLINE void expand(int n, const struct lanes *lanes, const double *state, int end)
{
    const struct coag_basis *basis = &lanes->grid->basis;
    double *value = lanes->scratch->value, *edge = lanes->scratch->edge_value;
    double *front = lanes->scratch->front[COAG_FRONT_WEIGHT];
    ptrdiff_t pitch = lanes->pitch;
    vec above = splat(0); /* the largest mass from this bin up */
    for (ptrdiff_t j = end - 1; j >= 0; j--) {
        vec c[COAG_MAX_MODES];
        UNROLL
        for (int k = 0; k < n; k++) c[k] = at(state, k * pitch + j);
        above = larger(c[0], above);
        mask awake = less(splat(DORMANT_TAIL), above) & less(splat(DORMANT), c[0]);
        UNROLL
        for (int a = 0; a < n; a++) {
            vec sum = c[0];
            UNROLL
            for (int k = 1; k < n; k++) sum = mul_add(splat(basis->at_node[a][k]), c[k], sum);
            put(value, j * n + a, only(awake, sum));
        }
        if (n > 1) put(edge, j, only(awake, at(edge, j)));
        if (n > 2) put(front, j, only(awake, at(front, j)));
    }
}

int expand_to_nodes(const struct lanes *lanes, const double *state)
{
    int end = lanes->bins;
    while (end > 0 && !any(less(splat(DORMANT_TAIL), at(state, end - 1)))) end--;
    find_edge_values(lanes, lanes->grid->closure, state, end,
                     lanes->settings->state_form == COAG_STATE_MODES ? NULL
                                                                     : lanes->scratch->edge_bias,
                     lanes->scratch->edge_value);
    WITH_MODES(lanes->grid->modes, expand, lanes, state, end)
    return end;
}
