#include "collision/breakage.h"

/* Where a series dips, showers can be negative. They then stay in their bin, so that no lower one
 * loses what it does not have. A derivative makes the choices that its rate made. */
INLINE void settle(int n, const struct lanes *lanes, bool derivative, int end, double *change,
                   int mode_stride, int bin_stride)
{
    const struct coag_basis *basis = &lanes->grid->basis;
    vec falling = splat(0);
    for (int j = end - 1; j >= 0; j--) {
        const struct coag_spread *spread = &lanes->debris->spread[j];
        vec gain[COAG_MAX_MODES];
        UNROLL
        for (int c = 0; c < n; c++) gain[c] = falling * spread->of_falling[c];
        falling -= gain[0];
        UNROLL
        for (int a = 0; a < n; a++) {
            vec shower = at(lanes->scratch->shower, j * n + a),
                lost = at(lanes->scratch->lost, j * n + a);
            falling = mul_add(shower, splat(1 - spread->of_shower[a][0]), falling);
            UNROLL
            for (int c = 0; c < n; c++)
                gain[c] = mul_add(shower, splat(spread->of_shower[a][c]),
                                  mul_add(lost, splat(-basis->to_mode[a][c]), gain[c]));
        }
        if (!derivative) put(lanes->scratch->fallen, j, falling);
        mask backwards = negative(at(lanes->scratch->fallen, j));
        gain[0] += only(backwards, falling);
        falling = only(invert(backwards), falling);
        UNROLL
        for (int c = 0; c < n; c++) add_to(change, c * mode_stride + j * bin_stride, gain[c]);
    }
}

void settle_derivative(const struct lanes *lanes, int end, double *line)
{
    WITH_MODES(lanes->grid->modes, settle, lanes, true, end, line, 1, lanes->grid->modes)
}

/* Erosion is sticking's mirror image. Here too, no mass flows back where a polynomial dips. */
INLINE void erode(int n, const struct meeting *erosion, int bin)
{
    const struct lanes *lanes = erosion->lanes;
    const struct coag_scratch *scratch = lanes->scratch;
    const struct coag_row *row = erosion->rows[bin];
    double excavation = lanes->settings->fragments.excavation, gain[MAX_OUTPUTS * CELLS] = {0};
    vec sums[COAG_MAX_LINES][MAX_OUTPUTS], value[COAG_MAX_LINES], given = splat(0),
                                                                  moved = splat(0);
    read_lines(n, coag_lines(n), erosion, bin, value);
    add_loss_rates(n, coag_lines(n), true, erosion, bin, 1, value, 0, (bin + 1) * n,
                   erosion->loss_rate);
    for (int r = 0; r < row->bands; r++) {
        sum_band(n, true, erosion, bin, r, sums);
        weigh_lines(n, value, sums, gain);
        if (r == 0) {
            given = excavation * at(gain, 0);
            moved = n > 1 ? magnitude(at(gain, 1)) : moved;
            UNROLL
            for (int c = 1; c < n; c++)
                add_to(scratch->breakage, c * lanes->pitch + bin, at(gain, c));
            UNROLL
            for (int a = 0; a < n; a++)
                put(scratch->breaking_rate, bin * n + a,
                    output(sums[a], 0) * (excavation * lanes->grid->crossing_weight[bin]));
        }
        for (int side = r == 0; side < 2 && 2 * r + side < row->targets; side++) {
            mask forwards = positive(at(gain, side * n));
            given += only(forwards, at(gain, side * n));
            UNROLL
            for (int c = 0; c < n; c++)
                add_to(scratch->breakage, c * lanes->pitch + bin - 2 * r - side,
                       only(forwards, at(gain, side * n + c)));
        }
    }
    add_to(scratch->breakage, bin, -given);
    put(scratch->breaking_turnover, bin, magnitude(given) + moved);
}

INLINE void smash(int n, const struct meeting *smashing, int bin)
{
    const struct coag_band *band = &smashing->rows[bin]->band[0];
    vec sums[COAG_MAX_LINES][MAX_OUTPUTS], value[COAG_MAX_LINES];
    read_lines(n, n, smashing, bin, value);
    add_loss_rates(n, n, true, smashing, bin, 1, value, band->first, band->end,
                   smashing->loss_rate);
    sum_smashing(n, smashing, bin, sums);
    UNROLL
    for (int a = 0; a < n; a++) {
        vec own = output(sums[a], COAG_SMASHED_OWN);
        add_smashed(smashing->lanes, bin * n + a, value[a] * output(sums[a], COAG_SMASHED_DONOR),
                    value[a] * own);
        add_to(smashing->lanes->scratch->breaking_rate, bin * n + a, own);
    }
}

INLINE void break_rows(int n, const struct lanes *lanes, int end)
{
    const struct coag_scratch *scratch = lanes->scratch;
    struct meeting erosion = erosion_of(lanes), smashing = smashing_of(lanes);
    for (int bin = lanes->first_breaking_row; bin < end; bin++) {
        erode(n, &erosion, bin);
        smash(n, &smashing, bin);
    }
    for (int i = 0; i < end * n; i += SPAN) {
        vec eroding = span(erosion.loss_rate, i), smashed = span(smashing.loss_rate, i);
        add_donors(lanes, i, span(scratch->value, i) * eroding, span(scratch->value, i) * smashed);
        put_span(scratch->breaking_rate, i, span(scratch->breaking_rate, i) + (eroding + smashed));
    }
    for (int bin = 0; bin < end; bin++) {
        vec lost = at(scratch->lost, bin * n);
        UNROLL
        for (int a = 1; a < n; a++) lost += at(scratch->lost, bin * n + a);
        add_to(scratch->breaking_turnover, bin, magnitude(lost));
    }
}

void find_breakage(const struct lanes *lanes, int end)
{
    const struct coag_scratch *scratch = lanes->scratch;
    int n = lanes->grid->modes;
    double *by_node[] = {scratch->lost, scratch->shower, scratch->erosion_rate,
                         scratch->smashing_rate, scratch->breaking_rate};
    for (size_t i = 0; i < sizeof by_node / sizeof *by_node; i++)
        fill(by_node[i], lanes->grid->nodes, splat(0));
    fill(scratch->breakage, n * lanes->pitch, splat(0));
    fill(scratch->fallen, lanes->bins, splat(0));
    fill(scratch->breaking_turnover, lanes->bins, splat(0));
    WITH_MODES(n, break_rows, lanes, end)
    WITH_MODES(n, settle, lanes, false, end, scratch->breakage, lanes->pitch, 1)
}
