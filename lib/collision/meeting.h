/* The sums over a row's tables that sticking, erosion and smashing share. They are inlined into
 * their users so that a bin's gains stay in registers. */
#ifndef COAG_MEETING_H
#define COAG_MEETING_H

#include "collision/pair_sum.h"
#include "solver/lanes.h"

/* One kind of collision, for the cells in flight. */
struct meeting {
    const struct lanes *lanes;
    struct coag_row *const *rows;
    const double *speed;      /* times the share of collisions that end this way */
    double *value;            /* at the nodes */
    const double *edge_value; /* at the edge that the larger particle moves towards */
    double *loss_rate;        /* at which each node is lost as a donor */
};

INLINE struct meeting sticking_of(const struct lanes *lanes)
{
    const struct coag_scratch *s = lanes->scratch;
    return (struct meeting){lanes, lanes->rows, s->speed, s->value, s->edge_value, s->loss_rate};
}

INLINE struct meeting erosion_of(const struct lanes *lanes)
{
    const struct coag_scratch *s = lanes->scratch;
    return (struct meeting){lanes,    lanes->debris->erosion, s->breaking_speed,
                            s->value, s->lower_value,         s->erosion_rate};
}

INLINE struct meeting smashing_of(const struct lanes *lanes)
{
    const struct coag_scratch *s = lanes->scratch;
    return (struct meeting){lanes, lanes->debris->smashing, s->breaking_speed, s->value,
                            NULL,  s->smashing_rate};
}

INLINE void read_lines(int n, int lines, const struct meeting *meeting, int bin, vec *value)
{
    UNROLL
    for (int a = 0; a < lines; a++)
        value[a] = a < n ? at(meeting->value, bin * n + a) : at(meeting->edge_value, bin);
}

/* The terms of one bin's row from column `first` on. */
INLINE struct terms row_terms(int n, bool vary, const struct meeting *meeting, int bin, int first,
                              int lines, int outputs, const double *coefficient)
{
    const double *speed =
        vary ? meeting->speed + meeting->lanes->scratch->row_start[bin] * CELLS : meeting->value;
    return (struct terms){n,
                          lines,
                          outputs,
                          vary,
                          coefficient,
                          meeting->value + first * CELLS,
                          speed + first * CELLS,
                          coag_line_length(n, bin)};
}

/* Adds to rate[first..end) what `count` rows from `bin` take of each donor, with value[row][line].
 */
INLINE void add_loss_rates(int n, int lines, bool vary, const struct meeting *meeting, int bin,
                           int count, const vec *value, int first, int end, double *rate)
{
    struct terms terms[2];
    UNROLL
    for (int i = 0; i < count; i++)
        terms[i] = row_terms(n, vary, meeting, bin + i, 0, lines, 1, meeting->rows[bin + i]->loss);
    for (ptrdiff_t column = first / SPAN * SPAN; column < end; column += SPAN) {
        vec sum = span(rate, column);
        UNROLL
        for (int i = 0; i < count * lines; i++) {
            const struct terms *row = &terms[i / lines];
            ptrdiff_t item = i % lines * row->line_length + column;
            vec met = vary ? value[i] * span(row->speed, item) : value[i];
            sum = mul_add(shared(row->coefficient, item), met, sum);
        }
        put_span(rate, column, sum);
    }
}

/* sums[line][target, mode] over the columns of band r. */
INLINE void sum_near(int n, bool vary, const struct meeting *meeting, int bin, int r,
                     vec sums[][MAX_OUTPUTS])
{
    const struct coag_band *band = &meeting->rows[bin]->band[r];
    pair_sum(row_terms(n, vary, meeting, bin, band->first, coag_lines(n), 2 * n, band->coefficient),
             band->end - band->first, sums);
}

/* Adds the columns before the first band's. */
INLINE void add_far(int n, bool vary, const struct meeting *meeting, int bin,
                    vec sums[][MAX_OUTPUTS])
{
    const struct coag_row *row = meeting->rows[bin];
    int lines = coag_lines(n);
    vec far[COAG_MAX_LINES][MAX_OUTPUTS];
    if (!coag_has_far_columns(n)) return;
    pair_sum(row_terms(n, vary, meeting, bin, 0, lines, COAG_FAR_RANK, row->far.coefficient),
             row->band[0].first, far);
    UNROLL
    for (int i = 0; i < lines * COAG_FAR_RANK; i++) {
        int a = i / COAG_FAR_RANK, rank = i % COAG_FAR_RANK;
        vec kept = output(far[a], rank);
        UNROLL
        for (int k = 0; k < spans_for(2 * n); k++) {
            bool zero = SPAN == 1 && (k < 2 || k == n) && k != coag_far_output(n, rank);
            if (!zero)
                sums[a][k] = mul_add(shared(row->far.mix[a][rank], k * SPAN), kept, sums[a][k]);
        }
    }
}

/* Past order 0 a batch's sums need all the registers, which they get only in functions of their
 * own. */
#define sum_near_apart VARIANT(sum_near_apart)
void sum_near_apart(bool vary, const struct meeting *meeting, int bin, int r,
                    vec sums[][MAX_OUTPUTS]);
#define add_far_apart VARIANT(add_far_apart)
void add_far_apart(bool vary, const struct meeting *meeting, int bin, vec sums[][MAX_OUTPUTS]);

/* The first band includes the far columns. */
INLINE void sum_band(int n, bool vary, const struct meeting *meeting, int bin, int r,
                     vec sums[][MAX_OUTPUTS])
{
    bool apart = n > 1 && CELLS > 1;
    if (apart)
        sum_near_apart(vary, meeting, bin, r, sums);
    else
        sum_near(n, vary, meeting, bin, r, sums);
    if (r > 0 || !coag_has_far_columns(n) || meeting->rows[bin]->band[0].first == 0) return;
    if (apart)
        add_far_apart(vary, meeting, bin, sums);
    else
        add_far(n, vary, meeting, bin, sums);
}

/* gain[target][mode] from a band's sums and the values on the lines. */
INLINE void weigh_lines(int n, const vec *value, vec sums[][MAX_OUTPUTS], double *gain)
{
    UNROLL
    for (int k = 0; k < spans_for(2 * n); k++) {
        vec sum = value[0] * sums[0][k];
        UNROLL
        for (int a = 1; a < coag_lines(n); a++) sum = mul_add(value[a], sums[a][k], sum);
        put_span(gain, k * SPAN, sum);
    }
}

/* For each line, the speed to one column times the line's value. */
INLINE void meet_column(int n, int lines, bool vary, const struct meeting *meeting, int bin,
                        int column, const vec *value, vec *met)
{
    struct terms terms = row_terms(n, vary, meeting, bin, column, lines, 1, NULL);
    UNROLL
    for (int a = 0; a < lines; a++)
        met[a] = vary ? value[a] * at(terms.speed, a * terms.line_length) : value[a];
}

/* gain[target, mode] of band r per unit of one column's value. It must be one of the band's
 * columns, or for the first band a far one. */
INLINE void column_gains(int n, const struct coag_row *row, int r, int column, const vec *met,
                         vec *gain)
{
    const struct coag_band *band = &row->band[r];
    int lines = coag_lines(n);
    UNROLL
    for (int k = 0; k < 2 * n; k++) gain[k] = splat(0);
    if (!coag_has_far_columns(n) || column >= band->first) {
        const double *coefficient =
            band->coefficient + (ptrdiff_t)(column - band->first) * lines * 2 * n;
        UNROLL
        for (int a = 0; a < lines; a++) {
            UNROLL
            for (int k = 0; k < 2 * n; k++)
                gain[k] = mul_add(splat(coefficient[a * 2 * n + k]), met[a], gain[k]);
        }
        return;
    }
    UNROLL
    for (int i = 0; i < lines * COAG_FAR_RANK; i++) {
        int a = i / COAG_FAR_RANK, rank = i % COAG_FAR_RANK;
        vec coefficient = splat(row->far.coefficient[column * lines * COAG_FAR_RANK + i]);
        UNROLL
        for (int k = 0; k < 2 * n; k++)
            if (k == coag_far_output(n, rank))
                gain[k] = mul_add(met[a], coefficient, gain[k]);
            else if (k > 1 && k != n)
                gain[k] = mul_add(splat(row->far.mix[a][rank][k]), met[a] * coefficient, gain[k]);
    }
}

/* Whether band r of a row has a column. */
INLINE bool in_band(const struct coag_row *row, int r, int column)
{
    return r == 0 || (column >= row->band[r].first && column < row->band[r].end);
}

#endif
