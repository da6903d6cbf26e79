/* A stiffly accurate Rosenbrock method of third order, with a second-order estimate. With
 * A = 2 / h - J, and f the rate,
 *
 *     A k1 = f(y)               A k3 = f(y + k2) + (6 k1 - 4 k2) / h
 *     A k2 = f(y) + 2 k1 / h    A k4 = f(y + k2 + k3) + (22 k1 - 14 k2 - 8 k3) / (3 h)
 *
 * The result is y + k2 + k3 + k4, and its error is k4.
 *
 * It has the cost and the stability of RODAS3 (Sandu and others, 1997). But that takes its second
 * rate where a stiff bin has minus its mass, and here such a bin is empty. */
#include "step/implicit.h"

#include "carry/mixing.h"
#include "collision/jacobian.h"
#include "shape/repair.h"
#include "step/dense.h"
#include "step/error.h"
#include "step/euler.h"
#include "step/limits.h"

#define MOST_GROWTH 1000 /* of the step: at a steady state nothing else limits it */
#define MOST_FORGIVEN 30
enum { FEWEST_PARTS = 8, PARTS_OF_CALL = 128 }; /* for amounts */

#define DAMPED_SHARE 3 /* of the cell, in tolerances */
#define MOST_DAMPING 300
#define SEED (1e10 * EMPTY)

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

/* The flux out of a thin tail can be so sensitive to its shape that A is all but singular, and the
 * tail's errors then exceed its mass by far. So a step moves the shape of a bin that holds less
 * than a few tolerances only as far as a fraction of its turnover time would. Steady states stay
 * the same.
 */
static void damp_traces(const struct lanes *lanes, const double *y)
{
    int n = lanes->grid->modes;
    struct sums whole = sums_of(lanes, y);
    for (int j = 0; j < lanes->bins; j++) {
        vec mass = larger(at(y, j), splat(EMPTY)), rate = at(lanes->scratch->turnover, j) / mass;
        vec share = bin_share(lanes, j, mass, whole);
        vec damping =
            rate * smaller(DAMPED_SHARE * lanes->settings->tolerance / share, splat(MOST_DAMPING));
        for (int k = 1; k < n; k++) {
            add_to(matrix_line(lanes, j * n + k), j * n + k, damping);
            add_to(matrix_line(lanes, j * n), j * n + k,
                   -damping * at(y, k * lanes->pitch + j) / mass);
        }
    }
}

/* An empty bin reads as flat, but responds as the shape that is arriving in it. So it gets a trace
 * of that. */
static void seed_empty_bins(const struct lanes *lanes, const double *rate, double *state)
{
    for (int j = 0; j < lanes->bins; j += SPAN) {
        mask empty = less(span(state, j), splat(SEED / 2)) & less(splat(SEED), span(rate, j));
        vec scale = SEED / span(rate, j);
        for (int i = j; i < lanes->grid->modes * lanes->pitch; i += lanes->pitch)
            put_span(state, i, choose(empty, scale * span(rate, i), span(state, i)));
    }
    repair_step(lanes, state);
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
        for (int j = 0; j < lanes->bins + (c == 0); j++)
            put(vector, j * n + c, at(k, c * lanes->pitch + j));
    solve(lanes, vector);
    for (int c = 0; c < n; c++)
        for (int j = 0; j < lanes->bins + (c == 0); j++)
            put(k, c * lanes->pitch + j, at(vector, j * n + c));
}

/* Each is shaped like a state. */
struct stages {
    double *result; /* y with its empty bins seeded, and then the sum so far */
    double *k[4];
};

/* Factorises A, and leaves f(y) in the first k. */
static void linearise(struct lanes *lanes, vec h, const struct stages *s)
{
    double *y = s->result, *rate = s->k[0];
    copy_state(lanes, lanes->scratch->state, y);
    find_rate(lanes, y, rate);
    find_tail_growth(lanes);
    seed_empty_bins(lanes, rate, y);
    find_jacobian(lanes, y);
    choose_look_ahead(lanes, y, h);
    limit_jacobian(lanes, y, rate);
    limit_rate(lanes, y, rate);
    form_matrix(lanes, h);
    damp_traces(lanes, y);
    factorise(lanes);
}

static void take_stages(struct lanes *lanes, vec h, const struct stages *s)
{
    static const double earlier[4][3] = {{0}, {2}, {6, -4}, {22.0 / 3, -14.0 / 3, -8.0 / 3}};
    copy_state(lanes, s->k[0], s->k[1]);
    for (int i = 0; i < 4; i++) {
        if (i > 1) find_limited_rate(lanes, s->result, s->k[i]);
        for (int j = 0; j < i; j++) add_state(lanes, earlier[i][j] / h, s->k[j], s->k[i]);
        solve_state(lanes, s->k[i]);
        if (i > 0) add_state(lanes, splat(1), s->k[i], s->result);
    }
}

/* Makes the result a valid state with the mass of the start, and returns the error in that. It has
 * no bound if the result is not finite. The last k becomes the error of the valid state. */
static vec settle_result(const struct lanes *lanes, const struct stages *s)
{
    const double *state = lanes->scratch->state;
    double *result = s->result, *error = s->k[3], *moved = s->k[2];
    int escaped = escaped_item(lanes);
    vec size = splat(0), whole = total_mass(lanes, state) + at(state, escaped);
    for (int c = 0; c < lanes->grid->modes; c++)
        for (int j = 0; j < lanes->bins; j++) size += magnitude(at(result, c * lanes->pitch + j));
    copy_state(lanes, result, moved);
    for (int j = 0; j <= escaped; j += SPAN) {
        vec mass = span(result, j);
        put_span(error, j, larger(mass, splat(0)) - larger(mass - span(error, j), splat(0)));
        put_span(result, j, larger(mass, splat(0)));
    }
    if (lanes->settings->boundary == COAG_BOUNDARY_CLOSED) put(result, escaped, splat(0));
    vec scale = whole / (total_mass(lanes, result) + at(result, escaped));
    for (int i = 0; i < lanes->grid->modes * lanes->pitch; i += SPAN)
        put_span(result, i, scale * span(result, i));
    repair_step(lanes, result);
    add_state(lanes, splat(-1), result, moved);
    struct sums repaired = shift_of(lanes, moved, true);
    return choose(less(size, 1e6 * whole), relative_size(repaired, sums_of(lanes, state)),
                  splat(HUGE_VAL));
}

static vec size_of_error(const struct lanes *lanes, const double *error)
{
    return relative_size(shift_of(lanes, error, true), sums_of(lanes, lanes->scratch->state));
}

/* An error that will have died away before the call ends counts for less. One more solve gives what
 * is left of it after half a step. */
static vec lasting_error(const struct lanes *lanes, const struct stages *s, vec h, mask more_follow)
{
    vec error = size_of_error(lanes, s->k[3]);
    if (!any(more_follow)) return error;
    solve_state(lanes, s->k[3]);
    vec lasting = size_of_error(lanes, s->k[3]) * (2 / h);
    return choose(more_follow, smaller(larger(lasting, error * (1.0 / MOST_FORGIVEN)), error),
                  error);
}

/* An error in a transient mostly shifts that in time, which matters by its share of the call. But a
 * growing tail forgives nothing. */
static vec judge_result(const struct lanes *lanes, const struct stages *s, const double *clock,
                        vec h)
{
    vec left = time_left(clock), error = settle_result(lanes, s);
    error = larger(lasting_error(lanes, s, h, less(1.5 * h, left)), error);
    error /= clamp(left / (at(clock, NOW) + h), 1, MOST_FORGIVEN);
    return larger(tail_error(lanes, s->result, h), error);
}

/* Amounts follow in short steps, with masses that change linearly. The first half of them takes the
 * transfers of the start, and the second those of the end. They are of first order, and the masses
 * may be steady while they mix, so their number also follows the step's share of the call. */
static void carry_along(struct lanes *lanes, const double *result, vec h, vec share, mask accepted)
{
    const struct coag_scratch *scratch = lanes->scratch;
    double *between = scratch->stage[1];
    vec parts = splat(FEWEST_PARTS);
    for (int more = FEWEST_PARTS; more < PARTS_OF_CALL; more *= 2)
        parts = choose(less(splat(more), PARTS_OF_CALL * share), splat(2 * more), parts);
    for (int half = 0; half < 2; half++) {
        find_rate(lanes, half ? result : scratch->state, scratch->transit);
        find_transfers(lanes, half ? result : scratch->state);
        for (int part = 0; any(accepted & less(splat(2 * part), parts)); part++) {
            vec done = smaller(0.5 * half + part / parts, splat(1));
            for (int i = 0; i < lanes->grid->modes * lanes->pitch; i += SPAN)
                put_span(between, i, mix(span(scratch->state, i), span(result, i), done));
            mix_amounts(lanes, between, -1, splat(1), h / parts, 0);
            keep_amounts(lanes, accepted & less(splat(2 * part), parts), 0);
        }
    }
}

mask try_implicit_step(struct lanes *lanes, double *clock)
{
    const struct coag_scratch *scratch = lanes->scratch;
    struct stages s = {
        scratch->implicit[0],
        {scratch->implicit[1], scratch->implicit[2], scratch->implicit[3], scratch->implicit[4]}};
    vec h = planned_step(clock);
    linearise(lanes, h, &s);
    take_stages(lanes, h, &s);
    vec error = judge_result(lanes, &s, clock, h);
    mask accepted = plan_next_step(lanes, clock, positive(h), h, error, MOST_GROWTH);
    /* Where the step is stiff, its error falls far more slowly than its length. */
    put(clock, NEXT_STEP,
        choose(accepted, at(clock, NEXT_STEP), smaller(at(clock, NEXT_STEP), 0.3 * h)));
    if (lanes->carried && any(accepted))
        carry_along(lanes, s.result, h, h / at(clock, END), accepted);
    keep_state(lanes, accepted, s.result, scratch->state);
    if (lanes->carried) restore_totals(lanes, accepted); /* so that later steps mix that in */
    add_to(clock, RATES, splat(3));
    count(clock, IMPLICIT_STEPS, accepted);
    return end_step(lanes, clock, h, positive(h), accepted);
}
