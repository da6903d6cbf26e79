/* Bins that hold next to nothing receive mass but do not collide: their values are exactly 0, so
 * whether a neighbouring lane makes the loops visit them changes no bit. */
#include "lanes/nodes.h"

#include "lanes/speeds.h"

/* Shares of the cell's mass at the start of the call. The first applies to the tail above all other
 * bins. The second applies everywhere, and is far lower since light bins can dominate by number. */
#define DORMANT_TAIL 1e-30
#define DORMANT 1e-130

INLINE void expand(int n, const struct lanes *lanes, const double *state, struct range *active)
{
    const struct coag_basis basis = lanes->grid->basis;
    double *value = lanes->scratch->value;
    int pitch = lanes->pitch, first = 0, end = lanes->bins;
    while (end > 0 && !any(less(splat(DORMANT_TAIL), at(state, end - 1)))) end--;
    while (first < end && !any(less(splat(DORMANT), at(state, first)))) first++;

    vec least = splat(DORMANT_TAIL);
    for (int j = end - 1; j >= first; j--) {
        mask awake = less(least, at(state, j));
        least = choose(awake, splat(DORMANT), least);
        UNROLL
        for (int a = 0; a < n; a++) {
            vec sum = at(state, j);
            UNROLL
            for (int c = 1; c < n; c++)
                sum = mul_add(splat(basis.at_node[a][c]), at(state, c * pitch + j), sum);
            put(value, j * n + a, only(awake, sum));
        }
    }
    *active = (struct range){first, end};
}

struct range expand_to_nodes(struct lanes *lanes, const double *state)
{
    struct range active;
    WITH_MODES(lanes->grid->modes, expand, lanes, state, &active)
    if (lanes->speeds_vary) extend_speeds(lanes, active.end);
    return active;
}
