/* The rate of sticking, bin by bin. First find_loss_rates(), then for each bin going up the grid,
 * find_sticking(). It is inlined into its users so that a bin's gains stay in registers. */
#ifndef COAG_STICKING_H
#define COAG_STICKING_H

#include "collision/front.h"
#include "collision/pair_sum.h"

struct meeting {
    const struct lanes *lanes;
    double *value;            /* at the nodes */
    const double *edge_value; /* at the upper edges */
    double *loss_rate;        /* at which each node is swept up by larger bins */
    int end;                  /* how many bins collide */
};

INLINE vec line_value(int n, const struct meeting *meeting, int bin, int line)
{
    return line < n ? at(meeting->value, bin * n + line) : at(meeting->edge_value, bin);
}

/* Adds what `count` bins from `first` sweep up. A row's losses are 0 in the bin's own columns. */
INLINE void add_loss_rates(int n, bool vary, const struct meeting *meeting, int first, int count)
{
    struct terms terms[2];
    vec value[2 * COAG_MAX_LINES];
    int lines = coag_lines(n);
    UNROLL
    for (int i = 0; i < count; i++)
        terms[i] = row_terms(n, vary, meeting->lanes, first + i, 0, lines, 1,
                             meeting->lanes->rows[first + i]->loss, meeting->value);
    UNROLL
    for (int i = 0; i < count * lines; i++)
        value[i] = line_value(n, meeting, first + i / lines, i % lines);
    for (ptrdiff_t column = 0; column < (first + count - 1) * n; column += SPAN) {
        vec sum = span(meeting->loss_rate, column);
        UNROLL
        for (int i = 0; i < count * lines; i++) {
            const struct terms *row = &terms[i / lines];
            ptrdiff_t item = i % lines * row->line_length + column;
            vec met = vary ? value[i] * span(row->speed, item) : value[i];
            sum = mul_add(shared(row->coefficient, item), met, sum);
        }
        put_span(meeting->loss_rate, column, sum);
    }
}

/* Two bins at a time halve the loads and stores of the sums. */
INLINE void find_loss_rates(int n, bool vary, const struct meeting *meeting)
{
    int bin = 1;
    fill(meeting->loss_rate, meeting->end * n, splat(0));
    for (; bin + 1 < meeting->end; bin += 2) add_loss_rates(n, vary, meeting, bin, 2);
    if (bin < meeting->end) add_loss_rates(n, vary, meeting, bin, 1);
}

/* Fills gain[target][mode] for the two targets of a band, and each line's sum for the second's
 * mass. */
INLINE void find_gains(int n, bool vary, const struct meeting *meeting, int bin,
                       const struct coag_band *band, double *gain, vec *crossing)
{
    vec sums[COAG_MAX_LINES][MAX_OUTPUTS];
    pair_sum(row_terms(n, vary, meeting->lanes, bin, band->first, coag_lines(n), 2 * n,
                       band->coefficient, meeting->value),
             band->end - band->first, sums);
    UNROLL
    for (int a = 0; a < coag_lines(n); a++) crossing[a] = output(sums[a], n);
    UNROLL
    for (int k = 0; k < spans_for(2 * n); k++) {
        vec sum = line_value(n, meeting, bin, 0) * sums[0][k];
        UNROLL
        for (int a = 1; a < coag_lines(n); a++)
            sum = mul_add(line_value(n, meeting, bin, a), sums[a][k], sum);
        put_span(gain, k * SPAN, sum);
    }
}

/* Adds the far columns to the results of the first band. */
INLINE void add_far_gains(int n, bool vary, const struct meeting *meeting, int bin, double *gain,
                          vec *crossing)
{
    const struct coag_row *row = meeting->lanes->rows[bin];
    vec sums[COAG_MAX_LINES][MAX_OUTPUTS], total[MAX_OUTPUTS];
    if (!coag_has_far_columns(n) || row->band[0].first == 0) return;
    pair_sum(row_terms(n, vary, meeting->lanes, bin, 0, coag_lines(n), COAG_FAR_RANK,
                       row->far.coefficient, meeting->value),
             row->band[0].first, sums);
    UNROLL
    for (int a = 0; a < coag_lines(n); a++) crossing[a] += output(sums[a], COAG_FAR_RANK - 1);
    UNROLL
    for (int k = 0; k < spans_for(2 * n); k++) total[k] = span(gain, k * SPAN);
    UNROLL
    for (int i = 0; i < coag_lines(n) * COAG_FAR_RANK; i++) {
        int a = i / COAG_FAR_RANK, r = i % COAG_FAR_RANK;
        vec kept = line_value(n, meeting, bin, a) * output(sums[a], r);
        UNROLL
        for (int k = 0; k < spans_for(2 * n); k++) {
            bool zero = SPAN == 1 && (k < 2 || k == n) && k != coag_far_output(n, r);
            if (!zero) total[k] = mul_add(shared(row->far.mix[a][r], k * SPAN), kept, total[k]);
        }
    }
    UNROLL
    for (int k = 0; k < spans_for(2 * n); k++) put_span(gain, k * SPAN, total[k]);
}

INLINE void scale_donor(int n, const struct meeting *meeting, int bin, vec share)
{
    UNROLL
    for (int i = 0; i < n; i++)
        put(meeting->value, bin * n + i, share * at(meeting->value, bin * n + i));
}

/* Fills the modes of what the bin loses to larger bins. Between the nodes, a value times a speed
 * can dip below zero; mass does not flow back for that. */
INLINE void find_loss(int n, const struct meeting *meeting, int bin, vec *loss)
{
    const struct coag_basis *basis = &meeting->lanes->grid->basis;
    UNROLL
    for (int b = 0; b < n; b++) {
        vec lost = at(meeting->value, bin * n + b) * at(meeting->loss_rate, bin * n + b);
        UNROLL
        for (int c = 0; c < n; c++) {
            vec weight = splat(c ? basis->to_mode[b][c] : 1);
            loss[c] = b ? mul_add(weight, lost, loss[c]) : weight * lost;
        }
    }
    mask backwards = negative(loss[0]);
    if (!rarely(any(backwards))) return;
    scale_donor(n, meeting, bin, only(invert(backwards), splat(1)));
    UNROLL
    for (int c = 0; c < n; c++) loss[c] = only(invert(backwards), loss[c]);
}

/* Fills gain[target][mode] for the `targets` of the bin's row, itself included, and the modes of
 * its loss to larger bins. */
INLINE void find_sticking(int n, bool vary, const struct meeting *meeting, int bin, int targets,
                          double *gain, vec *loss)
{
    const struct coag_band *bands = meeting->lanes->rows[bin]->band;
    vec crossing[COAG_MAX_LINES];
    find_gains(n, vary, meeting, bin, &bands[0], gain, crossing);
    add_far_gains(n, vary, meeting, bin, gain, crossing);
    if (n > 2) follow_front(n, meeting->lanes, bin, crossing, gain);
    for (int t = 2; t < targets; t += 2)
        find_gains(n, vary, meeting, bin, &bands[t / 2], gain + t * n * CELLS, crossing);
    find_loss(n, meeting, bin, loss);
}

#endif
