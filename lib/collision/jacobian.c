/* Each process is linear in the larger particle's lines, and in the donor's nodes. So a mode's
 * derivative is the rate with its bin alone in the first role, plus that in the second. Those
 * values are proportional to the bin's mass, and their derivatives by its shape are found by
 * differences.
 */
#include "collision/jacobian.h"

#include "collision/changes.h"
#include "collision/diagonal.h"
#include "collision/donors.h"
#include "collision/front.h"
#include "collision/speeds.h"
#include "shape/moments.h"
#include "shape/nodes.h"

/* The derivatives by one bin. The first is by its mass at a fixed shape. */
struct work {
    const struct lanes *lanes;
    int bin;
    vec giving; /* 0 where the bin sticks to no larger one, and otherwise 1 */
    struct changes by[COAG_MAX_MODES];
};

/* scratch->unit_shapes[c] gets the shapes of unit masses, from c = 1 on with that mode nudged.
 * `unit` is left as the state of the first. */
static void nudge_shapes(const struct lanes *lanes, const double *state, double *unit)
{
    int n = lanes->grid->modes;
    for (int nudged = n - 1; nudged >= 0; nudged--) {
        for (int j = 0; j < lanes->bins; j += SPAN) {
            vec ratio[COAG_MAX_MODES];
            read_ratios(n, lanes, state, j, ratio);
            put_span(unit, j, splat(1));
            for (int c = 1; c < n; c++)
                put_span(unit, c * lanes->pitch + j, ratio[c] + (c == nudged ? NUDGE : 0));
        }
        find_shapes(lanes, unit, lanes->bins, &lanes->scratch->unit_shapes[nudged]);
    }
}

/* Turns `count` results for each of those shapes into derivatives. */
INLINE void take_differences(int n, int count, vec result[][MAX_OUTPUTS])
{
    UNROLL
    for (int i = count; i < n * count; i++)
        result[i / count][i % count] =
            (result[i / count][i % count] - result[0][i % count]) * (1 / NUDGE);
}

/* Where a row notes gain[target, mode] of band r before it is held. Only very narrow bins have more
 * bands than are noted, and their series hardly dip. */
INLINE double *whole_gain(int n, const struct meeting *meeting, int bin, int r)
{
    int line = 2 * bin + (coag_way(meeting->process) > 0);
    if (meeting->process->shatters || r >= COAG_NOTED_BANDS) return NULL;
    return meeting->lanes->scratch->whole_gain + (line * COAG_NOTED_BANDS + r) * 2 * n * CELLS;
}

/* Follows a front, and notes how its flux answers the donors. */
INLINE void add_front(int n, const struct lanes *lanes, int bin, int c, vec sums[][MAX_OUTPUTS],
                      vec *gain)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec was = gain[n];
    follow_front(n, lanes, &scratch->unit_shapes[c], bin, sums, gain);
    if (c > 0) return;
    vec kept = choose(positive(magnitude(gain[n] - was)), share_kept(was, gain[n]), splat(1));
    put(scratch->flux_kept, bin, kept);
    put(scratch->flux_added, bin, only(positive(gain[0]), mul_add(-kept, was, gain[n]) / gain[0]));
}

/* The gains of the bin's own row. */
INLINE void add_as_collector(int n, const struct work *work, int k, vec value[][MAX_OUTPUTS])
{
    const struct lanes *lanes = work->lanes;
    struct meeting meeting = meeting_of(lanes, k, &lanes->scratch->shapes);
    int bin = work->bin;
    for (int r = 0; r < meeting.process->rows[bin]->bands; r++) {
        vec sums[COAG_MAX_LINES][MAX_OUTPUTS], gain[COAG_MAX_MODES][MAX_OUTPUTS];
        double *noted = whole_gain(n, &meeting, bin, r);
        sum_band_apart(lanes->speeds_vary, &meeting, bin, r, sums);
        KEEP_ROLLED
        for (int c = 0; c < n; c++) {
            weigh_lines(n, value[c], sums, gain[c]);
            if (k == 0 && r == 0) add_front(n, lanes, bin, c, sums, gain[c]);
            for (int i = 0; c == 0 && noted && i < 2 * n; i++) put(noted, i, gain[c][i]);
            hold_forwards(n, meeting.process, r, gain[c], gain[c]);
        }
        take_differences(n, 2 * n, gain);
        KEEP_ROLLED
        for (int c = 0; c < n; c++) add_gains(n, meeting.process, bin, r, gain[c], &work->by[c]);
    }
}

/* What all donors lose to the bin, and what it loses as a donor. */
INLINE void add_taken(int n, const struct work *work, int k, vec slope[][MAX_OUTPUTS])
{
    const struct lanes *lanes = work->lanes;
    struct meeting meeting = meeting_of(lanes, k, &lanes->scratch->shapes);
    double *taken = lanes->scratch->taken;
    int own = work->bin * n;
    KEEP_ROLLED
    for (int c = 0; c < n; c++) {
        fill(taken, own + n, splat(0));
        if (work->bin >= meeting.first_row)
            add_loss_rates(n, lanes->speeds_vary, &meeting, work->bin, 1, slope[c], taken);
        for (int i = 0; i < own + n; i += SPAN)
            put_span(taken, i, span(taken, i) * span(meeting.value, i));
        UNROLL
        for (int b = 0; b < n; b++)
            add_to(taken, own + b,
                   slope[c][b] * at(meeting.loss_rate, own + b) * (k ? splat(1) : work->giving));
        for (int i = 0; i < own + n; i += SPAN)
            add_losses(meeting.process, i, span(taken, i), &work->by[c]);
    }
}

/* The gains of the rows from the bin's own up. */
INLINE void add_as_donor(int n, const struct work *work, int k, vec slope[][MAX_OUTPUTS])
{
    const struct lanes *lanes = work->lanes;
    struct meeting meeting = meeting_of(lanes, k, &lanes->scratch->shapes);
    int donor = work->bin;
    for (int bin = donor > meeting.first_row ? donor : meeting.first_row; bin < lanes->active_bins;
         bin++)
        for (int r = 0; r < meeting.process->rows[bin]->bands; r++) {
            struct donors donors = donors_of(n, meeting.process->rows[bin], r);
            if (donor < donors.first || donor >= donors.end) continue;
            find_column_gains(&meeting, bin, r, (struct donors){donor, donor + 1}, true);
            const double *noted = whole_gain(n, &meeting, bin, r);
            vec whole[MAX_OUTPUTS], share = k == 0 && bin > donor ? work->giving : splat(1);
            UNROLL
            for (int i = 0; i < 2 * n; i++) whole[i] = noted ? at(noted, i) : splat(0);
            KEEP_ROLLED
            for (int c = 0; c < n; c++) {
                vec gain[MAX_OUTPUTS] = {0};
                UNROLL
                for (int i = 0; i < 2 * n * n; i++)
                    gain[i / n] = mul_add(column_gain(n, lanes, donor * n + i % n, i / n),
                                          share * slope[c][i % n], gain[i / n]);
                if (n > 2 && k == 0 && r == 0) {
                    vec kept = at(lanes->scratch->flux_kept, bin);
                    set_flux(n, kept,
                             mul_add(kept, gain[n], at(lanes->scratch->flux_added, bin) * gain[0]),
                             gain);
                }
                hold_forwards(n, meeting.process, r, whole, gain);
                add_gains(n, meeting.process, bin, r, gain, &work->by[c]);
            }
        }
}

/* As in find_loss(), a bin gives nothing if its loss would be negative. */
static vec share_given(const struct lanes *lanes, int bin)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec loss = splat(0);
    for (int n = lanes->grid->modes, i = bin * n; i < (bin + 1) * n; i++)
        loss = mul_add(at(scratch->unit_shapes[0].value[COAG_STICKS], i),
                       at(scratch->loss_rate[0], i), loss);
    return only(invert(negative(loss)), splat(1));
}

/* By the points of a bin's diagonal whose donors are `distance` below it, with the bin in hand as
 * the larger particle or as the donor. */
static void add_diagonal(const struct work *work, int bin, int distance, bool as_donor)
{
    const struct lanes *lanes = work->lanes;
    const struct coag_scratch *scratch = lanes->scratch;
    int n = lanes->grid->modes;
    if (!on_diagonal(lanes, bin) || bin < distance) return;
    struct points points = points_of(lanes, distance);
    vec share = distance ? share_given(lanes, bin - distance) : splat(1);
    double *base = point_line(lanes, scratch->point_rate, bin);
    for (int c = 0; c < n; c++) {
        const struct coag_shapes *unit = &scratch->unit_shapes[c], *real = &scratch->shapes;
        double *rate = c ? scratch->taken : base;
        find_point_rates(lanes, bin, distance, as_donor ? real : unit, as_donor ? unit : real,
                         rate);
        for (int i = points.first; i < points.end; i += SPAN) {
            vec given = share * span(rate, i);
            put_span(rate, i, c ? (given - span(base, i)) * (1 / NUDGE) : given);
        }
        for (int r = 0; r < lanes->process[0]->rows[bin]->bands; r++) {
            vec gain[MAX_OUTPUTS] = {0};
            add_point_gains(n, lanes, bin, r, points, rate, gain);
            WITH_MODES(n, add_gains, lanes->process[0], bin, r, gain, &work->by[c])
        }
        vec loss[COAG_MAX_MODES] = {0};
        if (distance) add_points(n, lanes->diagonal->row[bin].loss, points, rate, loss);
        for (int k = 0; k < n; k++) add_to(work->by[c].modes, (bin - distance) * n + k, -loss[k]);
    }
}

INLINE void add_process(int n, const struct work *work, int k)
{
    const struct lanes *lanes = work->lanes;
    vec value[COAG_MAX_MODES][MAX_OUTPUTS];
    struct meeting meeting;
    for (int c = 0; c < n; c++) {
        meeting = meeting_of(lanes, k, &lanes->scratch->unit_shapes[c]);
        read_lines(n, &meeting, work->bin, value[c]);
    }
    if (work->bin >= meeting.first_row) add_as_collector(n, work, k, value);
    take_differences(n, coag_lines(n), value);
    add_taken(n, work, k, value);
    add_as_donor(n, work, k, value);
}

static void scale_values(const struct lanes *lanes, int bin, vec share)
{
    const struct coag_scratch *scratch = lanes->scratch;
    for (int n = lanes->grid->modes, i = bin * n; n > 1 && i < (bin + 1) * n; i++)
        put(scratch->shapes.value[COAG_STICKS], i,
            share * at(scratch->shapes.mass, bin) *
                at(scratch->unit_shapes[0].value[COAG_STICKS], i));
}

static void differentiate(const struct lanes *lanes, const double *unit, int bin)
{
    const struct coag_scratch *scratch = lanes->scratch;
    struct work work = {.lanes = lanes, .bin = bin, .giving = share_given(lanes, bin)};
    int n = lanes->grid->modes;
    for (int c = 0; c < n; c++) {
        work.by[c] =
            (struct changes){matrix_line(lanes, bin * n + c), scratch->lost[c], scratch->shower[c]};
        clear_changes(lanes, &work.by[c]);
    }
    scale_values(lanes, bin, splat(1)); /* the rows above are done */
    for (int k = 0; k < lanes->processes; k++) WITH_MODES(n, add_process, &work, k)
    for (int distance = 0; distance < 2; distance++) {
        add_diagonal(&work, bin, distance, false);
        if (bin + distance < lanes->active_bins)
            add_diagonal(&work, bin + distance, distance, true);
    }
    for (int c = 0; c < n; c++)
        settle(lanes, bin < lanes->active_bins ? lanes->active_bins : bin + 1, false, &work.by[c]);
    for (int c = 1; c < n; c++) { /* to the derivative by the mass at fixed modes */
        vec ratio = at(unit, c * lanes->pitch + bin);
        for (int i = 0; i <= lanes->grid->nodes; i += SPAN)
            put_span(work.by[0].modes, i,
                     mul_add(-ratio, span(work.by[c].modes, i), span(work.by[0].modes, i)));
    }
}

void find_jacobian(struct lanes *lanes, const double *state)
{
    const struct coag_scratch *scratch = lanes->scratch;
    if (lanes->speeds_vary) extend_speeds(lanes, lanes->bins);
    find_shapes(lanes, state, lanes->active_bins, &scratch->shapes);
    clear_shapes(lanes, lanes->active_bins, lanes->bins);
    nudge_shapes(lanes, state, scratch->unit_state);
    for (int bin = 0; bin < lanes->bins; bin++) scale_values(lanes, bin, share_given(lanes, bin));
    /* Going down, a row has made its notes before its donors need them. */
    for (int bin = lanes->bins - 1; bin >= 0; bin--) differentiate(lanes, scratch->unit_state, bin);
    fill(matrix_line(lanes, lanes->grid->nodes), lanes->grid->nodes + 1, splat(0));
}
