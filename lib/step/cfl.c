#include "step/cfl.h"

#include "collision/pair_sum.h"
#include "collision/speeds.h"
#include "shape/closure.h"
#include "shape/nodes.h"

/* Crossing is watched in bins with more than this share of the mass, and in those up to REACH times
 * heavier: they may be empty now, but the step's first products land there. */
#define NEGLIGIBLE 1e-6
#define REACH 4

struct integrals {
    vec collisions[COAG_CFL_RATES]; /* for the crossing, the largest rate of any node */
    vec crossed_bin;
    vec number, second;
};

/* On a wide bin, 1 / x makes much of where a series dips below zero. So its last mode is changed to
 * give the number of the positive shape. At order 3 that is known only roughly, and is a bound. */
INLINE void renumber(int n, const struct lanes *lanes, int bin)
{
    const struct coag_grid *grid = lanes->grid;
    double *values = lanes->scratch->value, margin = n > 3 ? 1.05 : 1;
    vec series = splat(0), shape = at(lanes->scratch->per_bin[0], bin) * grid->per_centre[bin];
    UNROLL
    for (int a = 0; a < n; a++)
        series = mul_add(at(values, bin * n + a), splat(grid->node_number[bin * n + a]), series);
    vec change = smaller(larger(series, shape * (1 / margin)), shape * margin) - series;
    change = only(positive(magnitude(series)), change); /* dormant bins stay so */
    UNROLL
    for (int a = 0; a < n; a++)
        put(values, bin * n + a,
            mul_add(change, splat(grid->node_renumber[bin * n + a]), at(values, bin * n + a)));
}

INLINE void add_row(int n, bool vary, const struct lanes *lanes, int bin, mask matters,
                    struct integrals *total)
{
    const struct coag_grid *grid = lanes->grid;
    const double *values = lanes->scratch->value;
    vec sums[COAG_MAX_MODES][MAX_OUTPUTS];
    pair_sum(row_terms(n, vary, lanes, bin, 0, n, COAG_CFL_RATES, lanes->rows[bin]->cfl, values),
             (bin + 1) * n, sums);
    UNROLL
    for (int a = 0; a < n; a++) {
        vec value = at(values, bin * n + a);
        total->number = mul_add(value, splat(grid->node_number[bin * n + a]), total->number);
        total->second = mul_add(value, splat(grid->node_second[bin * n + a]), total->second);
        UNROLL
        for (int k = 0; k < COAG_CFL_RATES; k++) {
            vec sum = output(sums[a], k);
            if (k != COAG_CFL_CROSSING) {
                total->collisions[k] = mul_add(value, sum, total->collisions[k]);
                continue;
            }
            mask faster = matters & less(total->collisions[k], sum);
            total->collisions[k] = choose(faster, sum, total->collisions[k]);
            total->crossed_bin = choose(faster, splat(bin), total->crossed_bin);
        }
    }
}

INLINE void integrate(int n, bool vary, struct lanes *lanes, const double *state, int end,
                      struct integrals *result)
{
    struct integrals total = {.number = splat(0)};
    vec negligible = NEGLIGIBLE * total_mass(lanes, state);
    const double *edge = lanes->grid->edge;
    vec reach = splat(0);
    for (int bin = 0; bin < lanes->bins; bin++) {
        reach = choose(less(negligible, at(state, bin)), splat(REACH * edge[bin + 1]), reach);
        mask matters = less(splat(edge[bin]), reach);
        if (bin >= end) {
            if (!any(matters)) break;
            for (int a = 0; a < n; a++) put(lanes->scratch->value, bin * n + a, splat(0));
            if (vary) extend_speeds(lanes, bin + 1);
        } else if (n > 1) {
            renumber(n, lanes, bin);
        }
        add_row(n, vary, lanes, bin, matters, &total);
    }
    *result = total;
}

/* A rate must win by more than round-off, so that a tie goes to the cause offered first. */
static void offer(struct fastest_rate *fastest, vec rate, int cause, vec bin)
{
    mask faster = less(fastest->rate * (1 + 1e-9), rate);
    fastest->rate = choose(faster, rate, fastest->rate);
    fastest->cause = choose(faster, splat(cause), fastest->cause);
    fastest->bin = choose(faster, bin, fastest->bin);
}

void find_fastest_rate(struct lanes *lanes, const double *state, struct fastest_rate *fastest)
{
    int end = expand_to_nodes(lanes, state);
    struct integrals total;
    find_numbers(lanes, state, end, lanes->scratch->per_bin[0]);
    if (lanes->speeds_vary) {
        extend_speeds(lanes, end);
        WITH_MODES(lanes->grid->modes, integrate, true, lanes, state, end, &total)
    } else {
        WITH_MODES(lanes->grid->modes, integrate, false, lanes, state, end, &total)
    }
    /* An empty cell offers 0 / 0, which is never faster. */
    vec none = splat(-1);
    *fastest = (struct fastest_rate){splat(0), splat(COAG_CAUSE_NONE), none};
    offer(fastest, total.collisions[COAG_CFL_NUMBER] / total.number, COAG_CAUSE_NUMBER, none);
    offer(fastest, total.collisions[COAG_CFL_GROWTH] / total.second, COAG_CAUSE_GROWTH, none);
    offer(fastest, total.collisions[COAG_CFL_CROSSING], COAG_CAUSE_CROSSING, total.crossed_bin);
}
