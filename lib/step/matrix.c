#include "step/matrix.h"

#include "collision/jacobian.h"
#include "shape/repair.h"
#include "step/dense.h"
#include "step/error.h"
#include "step/euler.h"
#include "step/limits.h"

/* A bin with this share of the cell, in tolerances, is damped at the pace of its turnover, and a
 * lighter one at up to so many times that. */
#define DAMPED_SHARE 0.3
#define MOST_DAMPING 300
#define MOST_DAMPED_SHARE 1e-3 /* at any tolerance: the lag of those shapes adds up over calls */

/* From bin masses the share is so many times larger. Light bins then start far from their steady
 * shapes, and following them there would take many steps for shapes that the host never sees. */
#define GUESSED_SHAPES 100

#define LIGHT_SHARE 0.01 /* of the cell: see tame_growth() */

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

/* A bin that grows by itself much faster than the step has the method past its pole. That turns
 * growth into decay, and could hold the bin at nothing for ever, or until it shows in the error. So
 * for a light bin the excess is mirrored, and it grows severalfold in a step of any length. */
static void tame_growth(const struct lanes *lanes, const double *y, int bin, mask light, vec h)
{
    int n = lanes->grid->modes, first = bin * n;
    vec scaled = splat(0);
    for (int c = 0; c < n; c++)
        scaled = mul_add(at(matrix_line(lanes, first + c), first), at(y, c * lanes->pitch + bin),
                         scaled);
    vec excess =
        only(light & less(splat(EMPTY), at(y, bin)), larger(1 / h - scaled / at(y, bin), splat(0)));
    for (int c = 0; c < n; c++) add_to(matrix_line(lanes, first + c), first + c, 2 * excess);
}

/* The flux out of a thin tail can be so sensitive to its shape that A is all but singular, and the
 * tail's errors then exceed its mass by far. So the shape of such a bin is damped, which
 * changes no steady state. */
static void damp_traces(const struct lanes *lanes, const double *y, vec h)
{
    int n = lanes->grid->modes;
    double damped = coag_min(DAMPED_SHARE * lanes->settings->tolerance, MOST_DAMPED_SHARE);
    if (lanes->settings->state_form == COAG_STATE_BIN_MASSES) damped *= GUESSED_SHAPES;
    struct sums whole = sums_of(lanes, y);
    for (int j = 0; j < lanes->bins; j++) {
        vec mass = larger(at(y, j), splat(EMPTY)), rate = at(lanes->scratch->turnover, j) / mass;
        vec share = bin_share(lanes, j, mass, whole);
        vec damping = rate * smaller(damped / share, splat(MOST_DAMPING));
        tame_growth(lanes, y, j, less(share, splat(LIGHT_SHARE)), h);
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

void linearise(struct lanes *lanes, vec h, double *start, double *rate)
{
    copy_state(lanes, lanes->scratch->state, start);
    find_rate(lanes, start, rate);
    find_tail_growth(lanes);
    seed_empty_bins(lanes, rate, start);
    find_jacobian(lanes, start);
    choose_look_ahead(lanes, start, h);
    limit_jacobian(lanes, start, rate);
    limit_rate(lanes, start, rate);
    form_matrix(lanes, h);
    damp_traces(lanes, start, h);
    factorise(lanes);
}

void solve_state(const struct lanes *lanes, double *k)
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
