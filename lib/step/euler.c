/* Two passes. The first finds the rate at which each node is swept up by larger bins. The second
 * goes up the grid: when it comes to a bin, all that the bin gains and loses is known, so a bin
 * that would give more than it has is scaled back before anything receives from it. */
#include "step/euler.h"

#include "collision/pair_sum.h"
#include "shape/limiter.h"
#include "shape/nodes.h"

struct sweep {
    vec h;
    const struct lanes *lanes;
    double *value; /* below the bin in hand, scaled back to what each donor can give */
    double *loss_rate, *result, *turnover;
    ptrdiff_t pitch;
    int end;
    bool limited;
    bool overdrawn; /* some bin is negative even though it gives nothing */
};

/* Adds what `count` bins from `first` sweep up. A row's losses are 0 in the bin's own columns. */
INLINE void add_loss_rates(int n, bool vary, const struct sweep *sweep, int first, int count)
{
    struct terms terms[2];
    vec value[2 * COAG_MAX_MODES];
    UNROLL
    for (int i = 0; i < count; i++)
        terms[i] = row_terms(n, vary, sweep->lanes, first + i, 0, 1,
                             sweep->lanes->rows[first + i]->loss, sweep->value);
    UNROLL
    for (int i = 0; i < count * n; i++) value[i] = at(sweep->value, first * n + i);
    for (ptrdiff_t column = 0; column < (first + count - 1) * n; column += SPAN) {
        vec sum = span(sweep->loss_rate, column);
        UNROLL
        for (int i = 0; i < count * n; i++) {
            const struct terms *row = &terms[i / n];
            ptrdiff_t item = i % n * row->pitch + column;
            vec met = vary ? value[i] * span(row->speed, item) : value[i];
            sum = mul_add(shared(row->coefficient, item), met, sum);
        }
        put_span(sweep->loss_rate, column, sum);
    }
}

/* Two bins at a time halve the loads and stores of the sums. */
INLINE void find_loss_rates(int n, bool vary, const struct sweep *sweep)
{
    int bin = 1;
    fill(sweep->loss_rate, sweep->end * n, splat(0));
    for (; bin + 1 < sweep->end; bin += 2) add_loss_rates(n, vary, sweep, bin, 2);
    if (bin < sweep->end) add_loss_rates(n, vary, sweep, bin, 1);
}

/* The sum of one output over the bin's nodes: its gain if the bin's value were 1 throughout. */
INLINE vec flat_gain(int n, vec sums[][MAX_OUTPUTS], int k)
{
    vec sum = output(sums[0], k);
    UNROLL
    for (int a = 1; a < n; a++) sum += output(sums[a], k);
    return sum;
}

/* Fills gain[target][mode] for the two targets of a run. Returns the second's flat gain of mass. */
INLINE vec find_gains(int n, bool vary, const struct sweep *sweep, int bin,
                      const struct coag_run *run, double *gain)
{
    vec sums[COAG_MAX_MODES][MAX_OUTPUTS];
    pair_sum(
        row_terms(n, vary, sweep->lanes, bin, run->first, 2 * n, run->coefficient, sweep->value),
        run->end - run->first, sums);
    UNROLL
    for (int k = 0; k < spans_for(2 * n); k++) {
        vec sum = at(sweep->value, bin * n) * sums[0][k];
        UNROLL
        for (int a = 1; a < n; a++) sum = mul_add(at(sweep->value, bin * n + a), sums[a][k], sum);
        put_span(gain, k * SPAN, sum);
    }
    return flat_gain(n, sums, n);
}

/* Adds the far columns to the gains of the first run, and returns the same for them. */
INLINE vec add_far_gains(int n, bool vary, const struct sweep *sweep, int bin, double *gain)
{
    const struct coag_row *row = sweep->lanes->rows[bin];
    vec sums[COAG_MAX_MODES][MAX_OUTPUTS], total[MAX_OUTPUTS];
    if (!coag_has_far_columns(n) || row->run[0].first == 0) return splat(0);
    pair_sum(
        row_terms(n, vary, sweep->lanes, bin, 0, COAG_FAR_RANK, row->far.coefficient, sweep->value),
        row->run[0].first, sums);
    UNROLL
    for (int k = 0; k < spans_for(2 * n); k++) total[k] = span(gain, k * SPAN);
    UNROLL
    for (int i = 0; i < n * COAG_FAR_RANK; i++) {
        int a = i / COAG_FAR_RANK, r = i % COAG_FAR_RANK;
        vec kept = at(sweep->value, bin * n + a) * output(sums[a], r);
        UNROLL
        for (int k = 0; k < spans_for(2 * n); k++) {
            bool zero = SPAN == 1 && (k < 2 || k == n) && k != coag_far_output(n, r);
            if (!zero) total[k] = mul_add(shared(row->far.mix[a][r], k * SPAN), kept, total[k]);
        }
    }
    UNROLL
    for (int k = 0; k < spans_for(2 * n); k++) put_span(gain, k * SPAN, total[k]);
    return flat_gain(n, sums, COAG_FAR_RANK - 1);
}

/* With speeds, the flux into the next bin extrapolates value times speed from the nodes. At a steep
 * front that can fall to nothing, and stall it. But the flux is at least that of the bin's lowest
 * value, so any shortfall crosses the edge too. */
INLINE void keep_front_moving(int n, const struct sweep *sweep, int bin, vec flat, double *gain)
{
    const struct coag_basis *basis = &sweep->lanes->grid->basis;
    vec at_edge = splat(0), lowest = at(sweep->value, bin * n);
    UNROLL
    for (int a = 0; a < n; a++) {
        at_edge = mul_add(at(sweep->value, bin * n + a), splat(basis->at_top[a]), at_edge);
        lowest = smaller(at(sweep->value, bin * n + a), lowest);
    }
    vec shortfall = larger(mul_add(smaller(at_edge, lowest), flat, -at(gain, n)), splat(0));
    UNROLL
    for (int c = 0; c < n; c++) {
        vec mode = (2 * c + 1) * shortfall;
        if (c > 0) put(gain, c, at(gain, c) - mode);
        put(gain, n + c, at(gain, n + c) + (c % 2 ? -mode : mode));
    }
}

INLINE void scale_donor(int n, const struct sweep *sweep, int bin, vec share)
{
    UNROLL
    for (int i = 0; i < n; i++)
        put(sweep->value, bin * n + i, share * at(sweep->value, bin * n + i));
}

/* Fills the modes of what the bin loses to larger bins. Between the nodes, a value times a speed
 * can dip below zero; neither here nor in send() does mass flow back for that. */
INLINE void find_loss(int n, const struct sweep *sweep, int bin, vec *loss)
{
    const struct coag_basis *basis = &sweep->lanes->grid->basis;
    UNROLL
    for (int b = 0; b < n; b++) {
        vec lost = at(sweep->value, bin * n + b) * at(sweep->loss_rate, bin * n + b);
        UNROLL
        for (int c = 0; c < n; c++) {
            vec weight = splat(c ? basis->to_mode[b][c] : 1);
            loss[c] = b ? mul_add(weight, lost, loss[c]) : weight * lost;
        }
    }
    mask backwards = negative(loss[0]);
    if (!rarely(any(backwards))) return;
    scale_donor(n, sweep, bin, only(invert(backwards), splat(1)));
    UNROLL
    for (int c = 0; c < n; c++) loss[c] = only(invert(backwards), loss[c]);
}

INLINE void send(int n, const struct sweep *sweep, int target, const double *gain, vec time)
{
    vec share = only(positive(at(gain, 0)), time);
    UNROLL
    for (int c = 0; c < n; c++) {
        ptrdiff_t item = c * sweep->pitch + target;
        put(sweep->result, item, mul_add(share, at(gain, c), at(sweep->result, item)));
    }
}

/* `gain` has room for the `targets` of the bin's row, itself included. */
INLINE void collide_bin(int n, bool vary, struct sweep *sweep, int bin, int targets, double *gain)
{
    vec loss[COAG_MAX_MODES], h = sweep->h, time = h;
    const struct coag_run *runs = sweep->lanes->rows[bin]->run;
    vec flat = find_gains(n, vary, sweep, bin, &runs[0], gain);
    flat += add_far_gains(n, vary, sweep, bin, gain);
    if (vary && n > 1) keep_front_moving(n, sweep, bin, flat, gain);
    for (int t = 2; t < targets; t += 2)
        find_gains(n, vary, sweep, bin, &runs[t / 2], gain + t * n * CELLS);
    find_loss(n, sweep, bin, loss);

    vec swept = at(gain, 0), given = loss[0];
    for (int t = 1; t < targets; t++) given += larger(at(gain, t * n), splat(0));
    put(sweep->turnover, bin, given + larger(magnitude(swept), magnitude(at(gain, n > 1))));
    vec held = at(sweep->result, bin), mass = mul_add(h, swept - given, held);
    mask drained = negative(mass);
    if (rarely(any(drained)) && sweep->limited) {
        vec available = mul_add(h, swept, held), share = smaller(available / (h * given), splat(1));
        share = choose(drained, only(positive(available), share), splat(1));
        scale_donor(n, sweep, bin, share);
        time = h * share;
        mass = choose(drained, smaller(available, splat(0)), mass);
        sweep->overdrawn |= any(negative(mass));
    }
    put(sweep->result, bin, mass);
    UNROLL
    for (int c = 1; c < n; c++) {
        ptrdiff_t item = c * sweep->pitch + bin;
        put(sweep->result, item, mul_add(h, at(gain, c) - loss[c], at(sweep->result, item)));
    }
    for (int t = 1; t < targets; t++) send(n, sweep, bin + t, gain + t * n * CELLS, time);
}

INLINE void both_passes(int n, bool vary, struct sweep *sweep)
{
    const struct lanes *lanes = sweep->lanes;
    find_loss_rates(n, vary, sweep);
    for (int bin = 0; bin < sweep->end; bin++) {
        /* With edge ratios of 2 or more every row has one run, whose gains stay in registers. */
        double gain[MAX_OUTPUTS * CELLS];
        int runs = lanes->rows[bin]->runs, existing = lanes->bins + 1 - bin;
        if (runs == 1)
            collide_bin(n, vary, sweep, bin, 2, gain);
        else
            collide_bin(n, vary, sweep, bin, 2 * runs < existing ? 2 * runs : existing,
                        lanes->scratch->gain);
    }
}

void collide(struct lanes *lanes, const double *state, vec h, bool limited, double *result)
{
    const struct coag_scratch *scratch = lanes->scratch;
    struct sweep sweep = {.h = h,
                          .lanes = lanes,
                          .value = scratch->value,
                          .loss_rate = scratch->loss_rate,
                          .result = result,
                          .turnover = scratch->turnover,
                          .pitch = lanes->pitch,
                          .end = expand_to_nodes(lanes, state),
                          .limited = limited};
    for (int bin = sweep.end; bin < lanes->bins; bin++) put(sweep.turnover, bin, splat(0));
    if (lanes->speeds_vary) {
        WITH_MODES(lanes->grid->modes, both_passes, true, &sweep)
    } else {
        WITH_MODES(lanes->grid->modes, both_passes, false, &sweep)
    }
    if (sweep.overdrawn) absorb_negatives(lanes, result);
}
