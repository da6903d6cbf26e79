/* The inner loop of the library: a row's coefficients, summed over its columns. */
#ifndef COAG_PAIR_SUM_H
#define COAG_PAIR_SUM_H

#include "solver/lanes.h"

enum { MAX_OUTPUTS = COAG_BAND_OUTPUTS, MAX_CHAINS = 2 };

/* Everything but the pointers and the line length is a constant wherever this is used. */
struct terms {
    int n, lines, outputs;
    bool vary;                 /* whether there are speeds */
    const double *coefficient; /* [column][line][output] */
    const double *donor;       /* [column] */
    const double *speed;       /* [line][column] */
    ptrdiff_t line_length;     /* of the speeds */
};

INLINE int spans_for(int outputs)
{
    return (outputs + SPAN - 1) / SPAN;
}

/* Output k of one line's sums. */
INLINE vec output(const vec *sums, int k)
{
    return CELLS == 1 ? splat(sums[k / SPAN][k % SPAN]) : sums[k];
}

INLINE void add_column(struct terms terms, ptrdiff_t column, int first_line, int lines,
                       vec sums[][MAX_OUTPUTS])
{
    const double *coefficient =
        terms.coefficient + (column * terms.lines + first_line) * terms.outputs;
    vec value = at(terms.donor, column);
    UNROLL
    for (int a = 0; a < lines; a++) {
        vec met = terms.vary
                      ? value * at(terms.speed, (first_line + a) * terms.line_length + column)
                      : value;
        UNROLL
        for (int k = 0; k < spans_for(terms.outputs); k++)
            sums[a][k] =
                mul_add(shared(coefficient, a * terms.outputs + k * SPAN), met, sums[a][k]);
    }
}

/* Columns take turns among `chains` partial sums. */
INLINE void sum_lines(struct terms terms, int columns, int chains, int first_line, int lines,
                      vec sums[][MAX_OUTPUTS])
{
    vec partial[MAX_CHAINS][COAG_MAX_LINES][MAX_OUTPUTS];
    int spans = spans_for(terms.outputs);
    UNROLL
    for (int i = 0; i < chains * lines * spans; i++)
        partial[i / (lines * spans)][i / spans % lines][i % spans] = splat(0);
    ptrdiff_t column = 0;
    for (; column + chains <= columns; column += chains) {
        UNROLL
        for (int c = 0; c < chains; c++)
            add_column(terms, column + c, first_line, lines, partial[c]);
    }
    UNROLL
    for (int c = 0; c < chains - 1; c++)
        if (terms.n % chains && column + c < columns)
            add_column(terms, column + c, first_line, lines, partial[c]);
    UNROLL
    for (int i = 0; i < lines * spans; i++) {
        vec sum = partial[0][i / spans][i % spans];
        UNROLL
        for (int c = 1; c < chains; c++) sum += partial[c][i / spans][i % spans];
        sums[first_line + i / spans][i % spans] = sum;
    }
}

/* For the vector that starts at item `first` of a column, the speed on the line of each item. */
INLINE vec flat_speeds(struct terms terms, ptrdiff_t column, int first)
{
    vec speed = at(terms.speed, first / terms.outputs * terms.line_length + column);
    UNROLL
    for (int a = 1; a < terms.lines; a++)
        if (a * terms.outputs > first && a * terms.outputs < first + SPAN)
            speed = choose(less(item_numbers(first), splat(a * terms.outputs)), speed,
                           at(terms.speed, a * terms.line_length + column));
    return speed;
}

INLINE void add_flat_column(struct terms terms, ptrdiff_t column, vec *sum)
{
    int count = terms.lines * terms.outputs;
    UNROLL
    for (int k = 0; k < spans_for(count); k++) {
        vec met = at(terms.donor, column);
        if (terms.vary) met *= flat_speeds(terms, column, k * SPAN);
        sum[k] = mul_add(shared(terms.coefficient, column * count + k * SPAN), met, sum[k]);
    }
}

/* A single cell takes a column's coefficients as one run, which fills its vectors. */
INLINE void sum_flat(struct terms terms, int columns, int chains, vec sums[][MAX_OUTPUTS])
{
    int vectors = spans_for(terms.lines * terms.outputs), spans = spans_for(terms.outputs);
    vec partial[MAX_CHAINS][COAG_MAX_LINES * MAX_OUTPUTS / SPAN], *sum = partial[0];
    UNROLL
    for (int i = 0; i < chains * vectors; i++) partial[i % chains][i / chains] = splat(0);
    ptrdiff_t column = 0;
    for (; column + chains <= columns; column += chains) {
        UNROLL
        for (int c = 0; c < chains; c++) add_flat_column(terms, column + c, partial[c]);
    }
    if (terms.n % chains && column < columns) add_flat_column(terms, column, sum);
    UNROLL
    for (int k = 0; k < (chains - 1) * vectors; k++) sum[k] += partial[1][k];
    UNROLL
    for (int i = 0; i < terms.lines * spans; i++) {
        int first = i / spans * terms.outputs + i % spans * SPAN;
        sums[i / spans][i % spans] =
            window(sum[first / SPAN], sum[(first / SPAN + 1) % vectors], first % SPAN);
    }
}

/* sums[line][span of outputs] = sum over columns of coefficient times speed times donor. */
INLINE void pair_sum(struct terms terms, int columns, vec sums[][MAX_OUTPUTS])
{
    /* Low orders have too few sums to keep the processor busy while each waits on its last term,
     * and high orders too many to stay in registers. */
    int lines = terms.lines, chains = lines * terms.outputs <= 12 ? MAX_CHAINS : 1;
    int per_line = chains * spans_for(terms.outputs);
    int fit = (REGISTERS - 4) / (per_line > 1 ? per_line : 1);
    int passes = (lines + fit - 1) / fit, together = (lines + passes - 1) / passes;
    if (CELLS == 1 && terms.outputs % SPAN) {
        sum_flat(terms, columns, chains, sums);
        return;
    }
    KEEP_ROLLED
    for (int a = 0; a + together <= lines; a += together)
        sum_lines(terms, columns, chains, a, together, sums);
    if (lines % together)
        sum_lines(terms, columns, chains, lines - lines % together, lines % together, sums);
}

#endif
