/* RODAS3 (Sandu and others, 1997): a Rosenbrock method of third order with a second-order estimate.
 * With A = 2 / h - J, and f the rate,
 *
 *     A k1 = f(y)                   A k3 = f(y + 2 k1) + (k1 - k2) / h
 *     A k2 = f(y) + 4 k1 / h        A k4 = f(y + 2 k1 + k3) + (k1 - k2 - 8/3 k3) / h
 *
 * The result is y + 2 k1 + k3 + k4, and its error is k4. */
#include "step/implicit.h"

#include "carry/mixing.h"
#include "collision/jacobian.h"
#include "shape/repair.h"
#include "step/dense.h"
#include "step/error.h"
#include "step/euler.h"

#define MOST_GROWTH 1000 /* of the step: at a steady state nothing else limits it */
#define SLIGHT 0.01      /* of a bin's mass */
#define ROUND_OFF 1e-12
#define MINOR 1e-4  /* of the cell's */
#define SEED 1e-200 /* likewise */

/* As h grows, A tends to -J, which is singular since mass is conserved. Each k has no net mass, so
 * any multiple of that may be added to an equation. Each bin's gets its own turnover. */
static void form_matrix(const struct lanes *lanes, vec h)
{
    const struct coag_scratch *scratch = lanes->scratch;
    int n = lanes->grid->modes, size = lanes->grid->nodes + 1;
    vec per_mass = 1 / total_mass(lanes, scratch->state), diagonal = 2 / h;
    for (int i = 0; i < size; i++) {
        double *line = matrix_line(lanes, i);
        for (int k = 0; k < size; k += SPAN) put_span(line, k, -span(line, k));
        add_to(line, i, diagonal);
        for (int j = 0; i % n == 0 && j < lanes->bins; j++)
            add_to(line, j * n, at(scratch->turnover, j) * per_mass);
    }
}

/* An empty bin reads as flat, but responds as the shape that is arriving in it. So it gets a trace
 * of that. */
static void seed_empty_bins(const struct lanes *lanes, const double *rate)
{
    double *state = lanes->scratch->state;
    for (int j = 0; j < lanes->bins; j += SPAN) {
        mask empty = less(span(state, j), splat(SEED / 2)) & less(splat(SEED), span(rate, j));
        vec scale = SEED / span(rate, j);
        for (int i = j; i < lanes->grid->modes * lanes->pitch; i += lanes->pitch)
            put_span(state, i, choose(empty, scale * span(rate, i), span(state, i)));
    }
    repair_step(lanes, state);
}

/* A bin whose moments press against their limits has no steady shape of its own. Marks in
 * scratch->pinned each mode that needs a repair after a slight move along the rate, and those above
 * it. In a minor bin that goes for all modes, since a needle responds to them too sharply to
 * follow. */
static void find_pinned(const struct lanes *lanes, const double *rate, double *moved,
                        double *repaired)
{
    const double *state = lanes->scratch->state;
    int n = lanes->grid->modes, pitch = lanes->pitch;
    for (int j = 0; j < lanes->bins; j += SPAN) {
        vec fastest = splat(DBL_MIN);
        for (int c = 0; c < n; c++) fastest = larger(magnitude(span(rate, c * pitch + j)), fastest);
        for (int i = j; i < n * pitch; i += pitch)
            put_span(moved, i,
                     mul_add(SLIGHT * span(state, j), span(rate, i) / fastest, span(state, i)));
    }
    vec minor = MINOR * total_mass(lanes, state);
    copy_state(lanes, moved, repaired);
    repair_step(lanes, repaired);
    for (int j = 0; j < lanes->bins; j += SPAN) {
        mask held = less(splat(1), splat(0));
        for (int i = pitch + j; i < n * pitch; i += pitch) {
            held |= less(ROUND_OFF * span(state, j), magnitude(span(repaired, i) - span(moved, i)));
            put_span(lanes->scratch->pinned, i, only(held & positive(span(state, j)), splat(1)));
        }
        held &= positive(span(state, j)) & less(span(state, j), minor);
        for (int i = pitch + j; i < n * pitch; i += pitch)
            put_span(lanes->scratch->pinned, i,
                     choose(held, splat(1), span(lanes->scratch->pinned, i)));
    }
}

/* Their equations become that they keep their ratio to the bin's mass. */
static void pin_shapes(const struct lanes *lanes)
{
    const struct coag_scratch *scratch = lanes->scratch;
    int n = lanes->grid->modes;
    for (int j = 0; j < lanes->bins; j++) {
        for (int c = 1; c < n; c++) {
            mask pinned = positive(at(scratch->pinned, c * lanes->pitch + j));
            if (!any(pinned)) continue;
            vec ratio = at(scratch->state, c * lanes->pitch + j) / at(scratch->state, j);
            for (int i = 0; i <= lanes->grid->nodes; i++) {
                double *line = matrix_line(lanes, i);
                put(line, j * n + c,
                    choose(pinned, i == j * n ? -ratio : splat(i == j * n + c),
                           at(line, j * n + c)));
            }
        }
    }
}

/* sum += weight term, over a whole state. */
static void add_state(const struct lanes *lanes, vec weight, const double *term, double *sum)
{
    for (int i = 0; i < lanes->grid->modes * lanes->pitch; i += SPAN)
        put_span(sum, i, mul_add(weight, span(term, i), span(sum, i)));
}

/* Solves in place for an array that is shaped like a state. */
static void solve_state(const struct lanes *lanes, double *k)
{
    double *vector = lanes->scratch->taken;
    int n = lanes->grid->modes;
    for (int c = 0; c < n; c++)
        for (int j = 0; j < lanes->bins + (c == 0); j++) {
            vec pinned = c ? at(lanes->scratch->pinned, c * lanes->pitch + j) : splat(0);
            put(vector, j * n + c, only(invert(positive(pinned)), at(k, c * lanes->pitch + j)));
        }
    solve(lanes, vector);
    for (int c = 0; c < n; c++)
        for (int j = 0; j < lanes->bins + (c == 0); j++)
            put(k, c * lanes->pitch + j, at(vector, j * n + c));
}

/* Leaves the result in stage[0] and its error in stage[1]. */
static void take_stages(struct lanes *lanes, vec h)
{
    const struct coag_scratch *scratch = lanes->scratch;
    double *y = scratch->stage[0], *k = scratch->stage[1], *history = scratch->stage[2],
           *first = scratch->transit;
    vec per_h = 1 / h;
    find_rate(lanes, scratch->state, first);
    seed_empty_bins(lanes, first);
    find_jacobian(lanes, scratch->state);
    form_matrix(lanes, h);
    find_pinned(lanes, first, y, k);
    pin_shapes(lanes);
    factorise(lanes);

    copy_state(lanes, first, k);
    solve_state(lanes, first);
    add_state(lanes, 4 * per_h, first, k);
    solve_state(lanes, k);
    copy_state(lanes, first, history);
    add_state(lanes, splat(-1), k, history);

    copy_state(lanes, scratch->state, y);
    add_state(lanes, splat(2), first, y);
    for (int stage = 3; stage <= 4; stage++) {
        find_rate(lanes, y, k);
        add_state(lanes, per_h, history, k);
        solve_state(lanes, k);
        add_state(lanes, splat(1), k, y);
        add_state(lanes, splat(-8.0 / 3), k, history);
    }
}

/* Makes the result a valid state with the mass of the start. What that moves counts as error, and a
 * result that is not finite has no bound. */
static vec settle_result(const struct lanes *lanes, double *result, double *error)
{
    const double *state = lanes->scratch->state;
    int escaped = escaped_item(lanes);
    vec size = splat(0), whole = total_mass(lanes, state) + at(state, escaped);
    for (int c = 0; c < lanes->grid->modes; c++)
        for (int j = 0; j < lanes->bins; j++) size += magnitude(at(result, c * lanes->pitch + j));
    for (int j = 0; j <= escaped; j += SPAN) {
        vec owed = larger(-span(result, j), splat(0));
        put_span(error, j, span(error, j) + choose(negative(span(error, j)), -owed, owed));
        put_span(result, j, larger(span(result, j), splat(0)));
    }
    if (lanes->settings->boundary == COAG_BOUNDARY_CLOSED) put(result, escaped, splat(0));
    vec scale = whole / (total_mass(lanes, result) + at(result, escaped));
    for (int i = 0; i < lanes->grid->modes * lanes->pitch; i += SPAN)
        put_span(result, i, scale * span(result, i));
    repair_step(lanes, result);
    vec norm = larger(error_norm(lanes, error, 1), magnitude(scale - 1));
    return choose(less(size, 1e6 * whole), norm, splat(HUGE_VAL));
}

/* Amounts follow in short steps, with masses that change linearly. The first half of them takes the
 * transfers of the start, and the second those of the end. */
static void carry_along(struct lanes *lanes, vec h, mask accepted)
{
    enum { PARTS = 8 };
    const struct coag_scratch *scratch = lanes->scratch;
    double *between = scratch->stage[1];
    for (int part = 0; part < PARTS; part++) {
        const double *end = part < PARTS / 2 ? scratch->state : scratch->stage[0];
        if (part % (PARTS / 2) == 0) {
            find_rate(lanes, end, scratch->transit);
            find_transfers(lanes, end);
        }
        for (int i = 0; i < lanes->grid->modes * lanes->pitch; i += SPAN)
            put_span(between, i,
                     mix(span(scratch->state, i), span(scratch->stage[0], i),
                         splat((double)part / PARTS)));
        mix_amounts(lanes, between, part ? (part - 1) % 2 : -1, splat(1), h * (1.0 / PARTS),
                    part % 2);
    }
    keep_amounts(lanes, accepted, (PARTS - 1) % 2);
}

mask try_implicit_step(struct lanes *lanes, double *clock)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec h = planned_step(clock);
    take_stages(lanes, h);
    vec error = settle_result(lanes, scratch->stage[0], scratch->stage[1]);
    mask accepted = plan_next_step(lanes, clock, h, error, MOST_GROWTH);
    /* Where the step is stiff, its error falls far more slowly than its length. */
    put(clock, NEXT_STEP,
        smaller(at(clock, NEXT_STEP), h * choose(accepted, splat(MOST_GROWTH), splat(0.3))));
    if (lanes->carried && any(accepted)) carry_along(lanes, h, accepted);
    keep_state(lanes, accepted, scratch->stage[0], scratch->state);
    add_to(clock, RATES, splat(3));
    count(clock, IMPLICIT_STEPS, accepted);
    return end_step(clock, h, accepted);
}
