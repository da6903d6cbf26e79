/* The rate is linear in the values on the larger particle's lines, and in those of the donor. So a
 * mode's derivative is the rate with its bin alone in the first role, plus that in the second. What
 * comes from a bin's shape depends on that bin alone, and is found by differences. */
#include "collision/jacobian.h"

#include "collision/breakage.h"
#include "collision/front.h"
#include "collision/speeds.h"
#include "shape/moments.h"
#include "shape/nodes.h"

#define NUDGE 1e-7 /* of a mode, over the bin's mass */

/* Each is [mode][pitch]: the derivative by each mode of the bin. */
enum { UPPER, LOWER, FLUX };

/* And these are [pitch]. A small change of the flux by the tables is scaled by KEPT, and one of the
 * flux that a flat bin would have adds ADDED times itself at the edge. */
enum { KEPT, ADDED };

struct work {
    const struct lanes *lanes;
    struct meeting sticking, erosion, smashing;
    double *const *derivative, *const *front;
};

/* Into each bin's next, with a unit mass and these modes. */
INLINE void record_flux(int n, const struct work *work, const double *unit, int nudged)
{
    const struct lanes *lanes = work->lanes;
    for (int bin = 0; bin < lanes->bins; bin++) {
        vec crossing[COAG_MAX_LINES], was = splat(0);
        UNROLL
        for (int a = 0; a < coag_lines(n); a++) {
            vec value = a < n ? node_value(n, lanes, unit, bin, a)
                              : at(work->derivative[UPPER], nudged * lanes->pitch + bin);
            crossing[a] = at(lanes->scratch->crossing, bin * COAG_MAX_LINES + a);
            was = mul_add(value, crossing[a], was);
        }
        vec flux = larger(n > 2 ? corrected_flux(n, lanes, bin, crossing, was) : was, splat(0));
        put(work->derivative[FLUX], nudged * lanes->pitch + bin, flux);
        if (nudged) continue;
        vec kept = share_kept(was, flux), flat = flat_flux(n, crossing);
        put(work->front[KEPT], bin, kept);
        put(work->front[ADDED], bin,
            only(positive(flat) & less(was, flux), mul_add(-kept, was, flux) / flat));
    }
}

/* Values are proportional to the mass, which gives the derivative by that. */
INLINE void take_differences(int n, const struct lanes *lanes, const double *unit, double *value)
{
    for (int j = 0; j < lanes->bins; j += SPAN) {
        vec base = span(value, j), by_mass = base;
        UNROLL
        for (int c = 1; c < n; c++) {
            vec slope = (span(value, c * lanes->pitch + j) - base) * (1 / NUDGE);
            put_span(value, c * lanes->pitch + j, slope);
            by_mass = mul_add(-slope, span(unit, c * lanes->pitch + j), by_mass);
        }
        put_span(value, j, by_mass);
    }
}

INLINE void differentiate_shapes(int n, const struct work *work, const double *state)
{
    const struct lanes *lanes = work->lanes;
    double *unit = lanes->scratch->stage[0];
    int pitch = lanes->pitch;
    for (int bin = 0; bin < lanes->bins; bin++) {
        vec sums[COAG_MAX_LINES][MAX_OUTPUTS];
        sum_band(n, true, &work->sticking, bin, 0, sums);
        UNROLL
        for (int a = 0; a < coag_lines(n); a++)
            put(lanes->scratch->crossing, bin * COAG_MAX_LINES + a, output(sums[a], n));
    }
    /* The last round has no nudge, and leaves the unit state for the differences. */
    for (int nudged = n - 1; nudged >= 0; nudged--) {
        for (int j = 0; j < lanes->bins; j += SPAN) {
            vec ratio[COAG_MAX_MODES];
            read_ratios(n, lanes, state, j, ratio);
            put_span(unit, j, splat(1));
            UNROLL
            for (int c = 1; c < n; c++)
                put_span(unit, c * pitch + j, ratio[c] + (c == nudged ? NUDGE : 0));
        }
        find_edge_values(lanes, lanes->debris->closure, unit, lanes->bins, NULL,
                         work->derivative[LOWER] + nudged * pitch * CELLS);
        find_edge_values(lanes, lanes->grid->closure, unit, lanes->bins, NULL,
                         work->derivative[UPPER] + nudged * pitch * CELLS);
        record_flux(n, work, unit, nudged);
    }
    for (int k = UPPER; k <= FLUX; k++) take_differences(n, lanes, unit, work->derivative[k]);
}

/* Adds the gains of band r of a row to a line of the matrix. The bin itself gets `own` times the
 * first of them, less what goes on. */
INLINE void add_band(int n, const struct coag_row *row, int bin, int way, int r, double own,
                     const vec *gain, double *line)
{
    vec mass = r == 0 ? own * gain[0] : splat(0);
    UNROLL
    for (int side = 0; side < 2; side++) {
        int distance = 2 * r + side;
        if (distance >= row->targets) continue;
        if (distance > 0) mass -= gain[side * n];
        UNROLL
        for (int c = 0; c < n; c++)
            if (c > 0 || distance > 0)
                add_to(line, (bin + way * distance) * n + c, gain[side * n + c]);
    }
    add_to(line, bin * n, mass);
}

/* The derivatives of the values on a bin's lines by mode c. */
INLINE void line_derivatives(int n, const struct work *work, int edge, int bin, int c, vec *value)
{
    UNROLL
    for (int a = 0; a < n; a++) value[a] = splat(work->lanes->grid->basis.at_node[a][c]);
    if (n > 1) value[n] = at(work->derivative[edge], c * work->lanes->pitch + bin);
}

INLINE double own_share(const struct work *work, int way)
{
    return way > 0 ? 1 : -work->lanes->settings->fragments.excavation;
}

/* The gains of the bin's own row. */
INLINE void add_as_collector(int n, const struct work *work, int way, int bin)
{
    const struct meeting *meeting = way > 0 ? &work->sticking : &work->erosion;
    const struct lanes *lanes = work->lanes;
    for (int r = 0; r < meeting->rows[bin]->bands; r++) {
        vec sums[COAG_MAX_LINES][MAX_OUTPUTS], value[COAG_MAX_LINES], gain[MAX_OUTPUTS];
        sum_band(n, true, meeting, bin, r, sums);
        for (int c = 0; c < n; c++) {
            line_derivatives(n, work, way > 0 ? UPPER : LOWER, bin, c, value);
            weigh_lines(n, value, sums, lanes->scratch->gain);
            UNROLL
            for (int k = 0; k < 2 * n; k++) gain[k] = at(lanes->scratch->gain, k);
            if (way > 0 && r == 0)
                set_flux(n, at(work->front[KEPT], bin),
                         at(work->derivative[FLUX], c * lanes->pitch + bin), gain);
            add_band(n, meeting->rows[bin], bin, way, r, own_share(work, way), gain,
                     matrix_line(lanes, bin * n + c));
        }
    }
}

/* What band r of one row gains from the donors of a bin, as gain[their mode][target, mode]. */
INLINE void donor_gains(int n, const struct meeting *meeting, int bin, int r, int donor,
                        vec gain[][MAX_OUTPUTS])
{
    vec value[COAG_MAX_LINES], met[COAG_MAX_LINES], of_node[MAX_OUTPUTS];
    read_lines(n, coag_lines(n), meeting, bin, value);
    UNROLL
    for (int b = 0; b < n; b++) {
        meet_column(n, coag_lines(n), true, meeting, bin, donor * n + b, value, met);
        column_gains(n, meeting->rows[bin], r, donor * n + b, met, of_node);
        UNROLL
        for (int c = 0; c < n; c++) {
            vec weight = splat(c ? meeting->lanes->grid->basis.at_node[b][c] : 1);
            UNROLL
            for (int k = 0; k < 2 * n; k++)
                gain[c][k] = b ? mul_add(weight, of_node[k], gain[c][k]) : weight * of_node[k];
        }
    }
}

/* The flux that the donors of a bin add at a front, by each of their modes. */
INLINE void added_flux(int n, const struct work *work, int bin, int donor, vec *flux)
{
    vec added = at(work->front[ADDED], bin), value[COAG_MAX_LINES], met[COAG_MAX_LINES],
        gain[MAX_OUTPUTS];
    added *= larger(at(work->lanes->scratch->state, bin), splat(0));
    UNROLL
    for (int a = 0; a <= n; a++) value[a] = added;
    for (int b = 0; any(positive(added)) && b < n; b++) {
        meet_column(n, n + 1, true, &work->sticking, bin, donor * n + b, value, met);
        column_gains(n, work->sticking.rows[bin], 0, donor * n + b, met, gain);
        UNROLL
        for (int c = 0; c < n; c++)
            flux[c] = mul_add(gain[n], splat(work->lanes->grid->basis.at_node[b][c]), flux[c]);
    }
}

/* The gains of the rows from the donor's own up. */
INLINE void add_as_donor(int n, const struct work *work, int way, int donor)
{
    const struct meeting *meeting = way > 0 ? &work->sticking : &work->erosion;
    int first = way > 0 || donor > work->lanes->first_breaking_row
                    ? donor
                    : work->lanes->first_breaking_row;
    for (int bin = first; bin < work->lanes->bins; bin++)
        for (int r = 0; r < meeting->rows[bin]->bands; r++) {
            vec gain[COAG_MAX_MODES][MAX_OUTPUTS], flux[COAG_MAX_MODES] = {0},
                                                   kept = at(work->front[KEPT], bin);
            if (!in_band(meeting->rows[bin], r, donor * n)) continue;
            donor_gains(n, meeting, bin, r, donor, gain);
            if (n > 2 && way > 0 && r == 0) added_flux(n, work, bin, donor, flux);
            UNROLL
            for (int c = 0; c < n; c++) {
                if (way > 0 && r == 0)
                    set_flux(n, kept, mul_add(kept, gain[c][n], flux[c]), gain[c]);
                add_band(n, meeting->rows[bin], bin, way, r, own_share(work, way), gain[c],
                         matrix_line(work->lanes, donor * n + c));
            }
        }
}

/* The larger particles that the donors of a bin smash. Returns the end of their bins. */
INLINE int add_smashed_by(int n, const struct work *work, int donor, int c)
{
    int bin = donor;
    for (; bin < work->lanes->bins && work->smashing.rows[bin]->band[0].first <= donor * n; bin++) {
        const struct coag_band *band = &work->smashing.rows[bin]->band[0];
        vec value[COAG_MAX_LINES], met[COAG_MAX_LINES];
        read_lines(n, n, &work->smashing, bin, value);
        for (int b = 0, column = donor * n; b < n && column < band->end; b++, column++) {
            const double *coefficient =
                band->coefficient + (column - band->first) * n * COAG_SMASHED_OUTPUTS;
            meet_column(n, n, true, &work->smashing, bin, column, value, met);
            UNROLL
            for (int a = 0; a < n; a++) {
                vec mass = met[a] * work->lanes->grid->basis.at_node[b][c];
                add_smashed(work->lanes, bin * n + a,
                            mass * coefficient[a * COAG_SMASHED_OUTPUTS + COAG_SMASHED_DONOR],
                            mass * coefficient[a * COAG_SMASHED_OUTPUTS + COAG_SMASHED_OWN]);
            }
        }
    }
    return bin;
}

/* All that is lost from nodes or showered from them, by mode c of a bin. */
INLINE void add_debris(int n, const struct work *work, int bin, int c, vec smashed[][MAX_OUTPUTS])
{
    const struct lanes *lanes = work->lanes;
    const struct coag_scratch *scratch = lanes->scratch;
    const struct meeting *meetings[] = {&work->sticking, &work->erosion, &work->smashing};
    int end = (bin + 1) * n;
    vec value[COAG_MAX_LINES];
    fill(scratch->lost, lanes->grid->nodes, splat(0));
    fill(scratch->shower, lanes->grid->nodes, splat(0));
    UNROLL
    for (int k = 0; k < 3; k++) {
        double *taken = scratch->taken[k];
        line_derivatives(n, work, k ? LOWER : UPPER, bin, c, value);
        fill(taken, end, splat(0));
        add_loss_rates(n, k < 2 ? coag_lines(n) : n, true, meetings[k], bin, 1, value,
                       k < 2 ? 0 : meetings[k]->rows[bin]->band[0].first, end, taken);
        for (int i = 0; i < end; i += SPAN)
            put_span(taken, i, span(taken, i) * span(scratch->value, i));
        UNROLL
        for (int b = 0; b < n; b++)
            add_to(taken, bin * n + b, value[b] * at(meetings[k]->loss_rate, bin * n + b));
    }
    for (int i = 0; i < end; i += SPAN) {
        put_span(scratch->lost, i, span(scratch->taken[0], i));
        add_donors(lanes, i, span(scratch->taken[1], i), span(scratch->taken[2], i));
    }
    UNROLL
    for (int a = 0; a < n; a++)
        add_smashed(lanes, bin * n + a, value[a] * output(smashed[a], COAG_SMASHED_DONOR),
                    value[a] * output(smashed[a], COAG_SMASHED_OWN));
    int reach = add_smashed_by(n, work, bin, c);
    settle_derivative(lanes, reach > bin ? reach : bin + 1, matrix_line(lanes, bin * n + c));
}

INLINE void differentiate(int n, const struct work *work, const double *state)
{
    const struct lanes *lanes = work->lanes;
    differentiate_shapes(n, work, state);
    for (int bin = 0; bin < lanes->bins; bin++) {
        vec smashed[COAG_MAX_LINES][MAX_OUTPUTS];
        for (int c = 0; c < n; c++)
            fill(matrix_line(lanes, bin * n + c), lanes->scratch->matrix_pitch, splat(0));
        KEEP_ROLLED
        for (int way = -1; way <= 1; way += 2) {
            add_as_collector(n, work, way, bin);
            add_as_donor(n, work, way, bin);
        }
        sum_smashing(n, &work->smashing, bin, smashed);
        KEEP_ROLLED
        for (int c = 0; c < n; c++) add_debris(n, work, bin, c, smashed);
    }
    fill(matrix_line(lanes, lanes->grid->nodes), lanes->scratch->matrix_pitch, splat(0));
}

void find_jacobian(struct lanes *lanes, const double *state)
{
    const struct coag_scratch *scratch = lanes->scratch;
    struct work work = {lanes,
                        sticking_of(lanes),
                        erosion_of(lanes),
                        smashing_of(lanes),
                        scratch->derivative,
                        scratch->per_bin};
    int end = lanes->active_bins;
    extend_speeds(lanes, lanes->bins);
    clear_nodes(lanes, end, lanes->bins);
    for (int i = end * lanes->grid->modes; i < lanes->grid->nodes; i++)
        put(scratch->loss_rate, i, splat(0));
    WITH_MODES(lanes->grid->modes, differentiate, &work, state)
}
