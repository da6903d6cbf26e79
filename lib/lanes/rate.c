/* Two passes. The first finds the rate at which each node is swept up by larger bins. The second
 * goes up the grid: when it comes to a bin, all that the bin gains and loses is known, so a bin
 * that would give more than it has is scaled back before anything receives from it. */
#include "lanes/rate.h"

#include "lanes/nodes.h"
#include "lanes/pair_sum.h"

struct sweep {
    const struct lanes *lanes;
    struct range active;
    const double *budget;
    const double *value;
    double *donor, *loss_rate, *gain, *change, *turnover;
    int pitch;
    vec h;
};

INLINE void find_loss_rates(int n, bool vary, const struct sweep *sweep)
{
    double *loss_rate = sweep->loss_rate;
    int first = sweep->active.first * n / SPAN * SPAN;
    for (int i = first; i < sweep->active.end * n; i += SPAN) put_span(loss_rate, i, splat(0));
    for (int bin = sweep->active.first + 1; bin < sweep->active.end; bin++) {
        struct row_speeds speeds = speeds_of_row(n, vary, sweep->lanes, bin);
        const double *loss = sweep->lanes->rows[bin]->loss;
        vec value[COAG_MAX_MODES];
        UNROLL
        for (int a = 0; a < n; a++) value[a] = at(sweep->value, bin * n + a);
        for (int column = first; column < bin * n; column += SPAN) {
            vec sum = span(loss_rate, column);
            UNROLL
            for (int a = 0; a < n; a++) {
                int item = a * speeds.pitch + column;
                vec met = vary ? value[a] * span(speeds.speed, item) : value[a];
                sum = mul_add(shared(loss, item), met, sum);
            }
            put_span(loss_rate, column, sum);
        }
    }
}

/* Fills sweep->gain for the bin's targets, and returns how many there are. */
INLINE int find_gains(int n, bool vary, const struct sweep *sweep, int bin, const vec *value)
{
    const struct coag_row *row = sweep->lanes->rows[bin];
    struct row_speeds speeds = speeds_of_row(n, vary, sweep->lanes, bin);
    int lowest = sweep->active.first * n, runs = row->runs;
    for (int r = 0; r < runs; r++) {
        const struct coag_run *run = &row->run[r];
        int skipped = run->first < lowest && lowest < run->end ? lowest - run->first : 0;
        struct range columns = {run->first + skipped, lowest < run->end ? run->end : 0};
        vec sums[COAG_MAX_MODES][MAX_OUTPUTS];
        pair_sum(n, 2 * n, run->coefficient + skipped * n * 2 * n, columns, sweep->donor, speeds,
                 sums);
        UNROLL
        for (int k = 0; k < spans_for(2 * n); k++) {
            vec gain = value[0] * sums[0][k];
            UNROLL
            for (int a = 1; a < n; a++) gain = mul_add(value[a], sums[a][k], gain);
            put_span(sweep->gain, r * 2 * n + k * SPAN, gain);
        }
    }
    int existing = sweep->lanes->bins + 1 - bin;
    return 2 * runs < existing ? 2 * runs : existing;
}

/* Between the nodes, a value times a speed can dip below zero. Mass never flows back for that. */
INLINE vec mass_sent(int n, const struct sweep *sweep, int targets)
{
    vec sent = splat(0);
    for (int t = 1; t < targets; t++) sent += larger(at(sweep->gain, t * n), splat(0));
    return sent;
}

INLINE void send(int n, const struct sweep *sweep, int bin, int targets, vec time)
{
    for (int t = 1; t < targets; t++) {
        vec share = only(positive(at(sweep->gain, t * n)), time);
        UNROLL
        for (int c = 0; c < n; c++) {
            int item = c * sweep->pitch + bin + t;
            put(sweep->change, item,
                mul_add(share, at(sweep->gain, t * n + c), at(sweep->change, item)));
        }
    }
}

INLINE void scale_donor(int n, const struct sweep *sweep, int bin, vec share)
{
    UNROLL
    for (int i = bin * n; i < bin * n + n; i++) put(sweep->donor, i, share * at(sweep->donor, i));
}

/* Fills the modes of what the bin loses to larger bins, and makes it their donor. */
INLINE void find_loss(int n, const struct sweep *sweep, int bin, const vec *value, vec *loss)
{
    const struct coag_basis *basis = &sweep->lanes->grid->basis;
    UNROLL
    for (int b = 0; b < n; b++) {
        vec lost = value[b] * at(sweep->loss_rate, bin * n + b);
        UNROLL
        for (int c = 0; c < n; c++) {
            vec weight = splat(c ? basis->to_mode[b][c] : 1);
            loss[c] = b ? mul_add(weight, lost, loss[c]) : weight * lost;
        }
    }
    mask backwards = negative(loss[0]);
    if (!any(backwards)) return;
    scale_donor(n, sweep, bin, only(invert(backwards), splat(1)));
    UNROLL
    for (int c = 0; c < n; c++) loss[c] = only(invert(backwards), loss[c]);
}

INLINE void collide_bin(int n, bool vary, const struct sweep *sweep, int bin)
{
    vec value[COAG_MAX_MODES], loss[COAG_MAX_MODES], change[COAG_MAX_MODES], h = sweep->h;
    UNROLL
    for (int a = 0; a < n; a++) {
        value[a] = at(sweep->value, bin * n + a);
        put(sweep->donor, bin * n + a, value[a]);
    }
    int targets = find_gains(n, vary, sweep, bin, value);
    find_loss(n, sweep, bin, value, loss);

    vec swept = at(sweep->gain, 0), given = loss[0] + mass_sent(n, sweep, targets);
    vec reshaped = n > 1 ? magnitude(at(sweep->gain, 1)) : splat(0);
    put(sweep->turnover, bin, given + larger(magnitude(swept), reshaped));
    vec received = mul_add(h, swept, at(sweep->change, bin)), wanted = h * given, time = h;
    change[0] = received - wanted;
    UNROLL
    for (int c = 1; c < n; c++)
        change[c] =
            mul_add(h, at(sweep->gain, c) - loss[c], at(sweep->change, c * sweep->pitch + bin));

    if (sweep->budget) {
        vec held = at(sweep->budget, bin), available = held + received;
        mask drained = less(available, wanted);
        if (any(drained)) {
            vec share = choose(drained, only(positive(available), available / wanted), splat(1));
            scale_donor(n, sweep, bin, share);
            time = h * share;
            change[0] = choose(drained, smaller(received, -held), change[0]);
        }
    }
    UNROLL
    for (int c = 0; c < n; c++) put(sweep->change, c * sweep->pitch + bin, change[c]);
    send(n, sweep, bin, targets, time);
}

INLINE void both_passes(int n, bool vary, const struct sweep *sweep)
{
    find_loss_rates(n, vary, sweep);
    for (int bin = sweep->active.first; bin < sweep->active.end; bin++)
        collide_bin(n, vary, sweep, bin);
}

void collide(struct lanes *lanes, const double *state, const double *budget, vec h)
{
    const struct coag_scratch *scratch = lanes->scratch;
    const struct sweep sweep = {.lanes = lanes,
                                .active = expand_to_nodes(lanes, state),
                                .budget = budget,
                                .value = scratch->value,
                                .donor = scratch->donor,
                                .loss_rate = scratch->loss_rate,
                                .gain = scratch->gain,
                                .change = scratch->change,
                                .turnover = scratch->turnover,
                                .pitch = lanes->pitch,
                                .h = h};
    int n = lanes->grid->modes;
    memset(sweep.change, 0, (size_t)(n * sweep.pitch) * CELLS * sizeof(double));
    memset(sweep.turnover, 0, (size_t)sweep.pitch * CELLS * sizeof(double));
    if (lanes->speeds_vary) {
        WITH_MODES(n, both_passes, true, &sweep)
    } else {
        WITH_MODES(n, both_passes, false, &sweep)
    }
}
