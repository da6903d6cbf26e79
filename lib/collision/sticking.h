/* The rate of sticking, bin by bin. First find_loss_rates(), then for each bin going up the grid,
 * find_sticking(). */
#ifndef COAG_STICKING_H
#define COAG_STICKING_H

#include "collision/front.h"
#include "collision/meeting.h"

/* Two of the `end` bins at a time halve the loads and stores of the sums. A row's losses are 0 in
 * the bin's own columns. */
INLINE void find_loss_rates(int n, bool vary, const struct meeting *meeting, int end)
{
    vec value[2 * COAG_MAX_LINES];
    int bin = 1, lines = coag_lines(n);
    fill(meeting->loss_rate, end * n, splat(0));
    for (; bin + 1 < end; bin += 2) {
        read_lines(n, lines, meeting, bin, value);
        read_lines(n, lines, meeting, bin + 1, value + lines);
        add_loss_rates(n, lines, vary, meeting, bin, 2, value, 0, (bin + 1) * n,
                       meeting->loss_rate);
    }
    if (bin >= end) return;
    read_lines(n, lines, meeting, bin, value);
    add_loss_rates(n, lines, vary, meeting, bin, 1, value, 0, bin * n, meeting->loss_rate);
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

/* Fills gain[target][mode] for the `bands` of the bin's row, and the modes of its loss to larger
 * bins. */
INLINE void find_sticking(int n, bool vary, const struct meeting *meeting, int bin, int bands,
                          double *gain, vec *loss)
{
    vec sums[COAG_MAX_LINES][MAX_OUTPUTS], value[COAG_MAX_LINES], crossing[COAG_MAX_LINES];
    read_lines(n, coag_lines(n), meeting, bin, value);
    for (int r = 0; r < bands; r++) {
        sum_band(n, vary, meeting, bin, r, sums);
        weigh_lines(n, value, sums, gain + 2 * r * n * CELLS);
        if (n < 3 || r > 0) continue;
        UNROLL
        for (int a = 0; a <= n; a++) crossing[a] = output(sums[a], n);
        follow_front(n, meeting->lanes, bin, crossing, gain);
    }
    find_loss(n, meeting, bin, loss);
}

#endif
