/* The update goes up the grid. When it comes to a bin, all that the bin gains and loses is known,
 * so a bin that would give more than it has is scaled back before anything receives from it.
 * Breakage, which moves mass down, is added before that. */
#include "step/euler.h"

#include "collision/breakage.h"
#include "collision/speeds.h"
#include "collision/sticking.h"
#include "shape/nodes.h"
#include "shape/repair.h"

/* Breakage has no budget for each bin. So that what it overdraws can be absorbed without rounding
 * the cell's mass away, one stage breaks at most this many times that mass. */
#define MOST_BROKEN 100

struct sweep {
    vec h;
    struct meeting meeting; /* below the bin in hand, scaled back to what each donor can give */
    double *result, *turnover;
    ptrdiff_t pitch;
    bool limited;
    bool overdrawn; /* some bin is negative even though it gives nothing */
};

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
INLINE void update_bin(int n, bool vary, struct sweep *sweep, int bin, int bands, int targets,
                       double *gain)
{
    vec loss[COAG_MAX_MODES], h = sweep->h, time = h;
    find_sticking(n, vary, &sweep->meeting, bin, bands, gain, loss);

    vec swept = at(gain, 0), given = loss[0];
    for (int t = 1; t < targets; t++) given += larger(at(gain, t * n), splat(0));
    put(sweep->turnover, bin, given + larger(magnitude(swept), magnitude(at(gain, n > 1))));
    vec passed = larger(at(gain, n), splat(0));
    vec held = at(sweep->result, bin), mass = mul_add(h, swept - given, held);
    mask drained = negative(mass);
    if (rarely(any(drained)) && sweep->limited) {
        vec available = mul_add(h, swept, held), share = smaller(available / (h * given), splat(1));
        share = choose(drained, only(positive(available), share), splat(1));
        scale_donor(n, &sweep->meeting, bin, share);
        time = h * share;
        passed *= share;
        mass = choose(drained, smaller(available, splat(0)), mass);
        sweep->overdrawn |= any(negative(mass));
    }
    put(sweep->result, bin, mass);
    put(sweep->meeting.lanes->scratch->passed, bin, passed);
    UNROLL
    for (int c = 1; c < n; c++) {
        ptrdiff_t item = c * sweep->pitch + bin;
        put(sweep->result, item, mul_add(h, at(gain, c) - loss[c], at(sweep->result, item)));
    }
    for (int t = 1; t < targets; t++) send(n, sweep, bin + t, gain + t * n * CELLS, time);
}

INLINE void both_passes(int n, bool vary, struct sweep *sweep)
{
    const struct lanes *lanes = sweep->meeting.lanes;
    find_loss_rates(n, vary, &sweep->meeting, lanes->active_bins);
    for (int bin = 0; bin < lanes->active_bins; bin++) {
        /* With edge ratios of 2 or more every row has one band, whose gains stay in registers. */
        double gain[MAX_OUTPUTS * CELLS];
        const struct coag_row *row = lanes->rows[bin];
        if (row->bands == 1)
            update_bin(n, vary, sweep, bin, 1, 2, gain);
        else
            update_bin(n, vary, sweep, bin, row->bands, row->targets, lanes->scratch->gain);
    }
}

/* Returns whether some bin is left negative. */
static bool add_breakage(const struct lanes *lanes, const double *state, vec h, bool limited,
                         double *result)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec lowest = splat(0);
    find_breakage(lanes, lanes->active_bins);
    if (limited)
        h = smaller(MOST_BROKEN * total_mass(lanes, state) /
                        total_mass(lanes, scratch->breaking_turnover),
                    h);
    for (int i = 0; i < lanes->grid->modes * lanes->pitch; i += SPAN)
        put_span(result, i, mul_add(h, span(scratch->breakage, i), span(result, i)));
    for (int j = 0; limited && j < lanes->bins; j++) lowest = smaller(at(result, j), lowest);
    return any(negative(lowest));
}

static void update(struct lanes *lanes, const double *state, vec h, bool limited, double *result)
{
    const struct coag_scratch *scratch = lanes->scratch;
    struct sweep sweep = {.h = h,
                          .meeting = sticking_of(lanes),
                          .result = result,
                          .turnover = scratch->turnover,
                          .pitch = lanes->pitch,
                          .limited = limited};
    lanes->active_bins = expand_to_nodes(lanes, state);
    for (int bin = lanes->active_bins; bin < lanes->bins; bin++) put(sweep.turnover, bin, splat(0));
    if (lanes->speeds_vary) extend_speeds(lanes, lanes->active_bins);
    if (lanes->debris) sweep.overdrawn = add_breakage(lanes, state, h, limited, result);
    WITH_SPEEDS(lanes->speeds_vary, lanes->grid->modes, both_passes, &sweep)
    for (int j = 0; lanes->debris && j < lanes->bins; j += SPAN)
        put_span(sweep.turnover, j, span(sweep.turnover, j) + span(scratch->breaking_turnover, j));
    if (sweep.overdrawn) absorb_negatives(lanes, result);
}

void add_euler_step(struct lanes *lanes, const double *state, vec h, double *result)
{
    update(lanes, state, h, true, result);
}

void find_rate(struct lanes *lanes, const double *state, double *rate)
{
    fill(rate, lanes->grid->modes * lanes->pitch, splat(0));
    update(lanes, state, splat(1), false, rate);
}
