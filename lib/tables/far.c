/* A light donor only nudges a particle along, so all such columns have nearly the same pattern of
 * gains. Three gains of each are kept as they are, both masses among them, and the others become a
 * least-squares mix of those three. Rates of bin masses stay exact. */
#include "tables/far.h"

#include "base/linear.h"

#include <math.h>

/* The largest error in a fitted gain, relative to its column's largest, in a bin of width 1 or
 * more. In narrower bins it falls faster than the error of the discretisation. */
#define FIT_ERROR 1e-4

enum { FEWEST_COLUMNS = 6 }; /* fewer would not repay the mixing */

/* The coefficients of one node of the bin. */
struct line {
    const double *first;
    int stride, outputs;
    int kept[COAG_FAR_RANK];
};

/* A column's gains, scaled to a largest of 1. */
static void read_column(const struct line *line, int column, double *gains)
{
    const double *from = line->first + (ptrdiff_t)column * line->stride;
    double largest = DBL_MIN;
    for (int k = 0; k < line->outputs; k++) largest = coag_max(largest, fabs(from[k]));
    for (int k = 0; k < line->outputs; k++) gains[k] = from[k] / largest;
}

/* Solves the normal equations, damped since the kept gains can be nearly proportional. */
static void fit(const struct line *line, int columns, double mix[][COAG_BAND_OUTPUTS])
{
    enum { R = COAG_FAR_RANK, WIDE = R + COAG_BAND_OUTPUTS };
    double system[R * WIDE] = {0}, gains[COAG_BAND_OUTPUTS] = {0};
    for (int column = 0; column < columns; column++) {
        read_column(line, column, gains);
        for (int r = 0; r < R; r++)
            for (int k = 0; k < R + line->outputs; k++)
                system[r * WIDE + k] += gains[line->kept[r]] * gains[k < R ? line->kept[k] : k - R];
    }
    for (int r = 0; r < R; r++) system[r * WIDE + r] += 1e-13 * columns;
    coag_solve_linear(R, WIDE, system);
    for (int r = 0; r < R; r++) {
        for (int k = 0; k < line->outputs; k++) mix[r][k] = system[r * WIDE + R + k];
        for (int s = 0; s < R; s++) mix[r][line->kept[s]] = r == s;
    }
}

static bool fits(const struct line *line, int columns, double mix[][COAG_BAND_OUTPUTS],
                 double allowed)
{
    for (int column = 0; column < columns; column++) {
        double gains[COAG_BAND_OUTPUTS] = {0};
        read_column(line, column, gains);
        for (int k = 0; k < line->outputs; k++) {
            double error = -gains[k];
            for (int r = 0; r < COAG_FAR_RANK; r++) error += gains[line->kept[r]] * mix[r][k];
            if (!(fabs(error) <= allowed)) return false;
        }
    }
    return true;
}

static bool fit_row(int n, struct coag_row *row, int columns, double allowed)
{
    for (int a = 0; a < coag_lines(n); a++) {
        struct line line = {
            row->band[0].coefficient + a * 2 * n, coag_lines(n) * 2 * n, 2 * n, {0}};
        for (int r = 0; r < COAG_FAR_RANK; r++) line.kept[r] = coag_far_output(n, r);
        fit(&line, columns, row->far.mix[a]);
        if (!fits(&line, columns, row->far.mix[a], allowed)) return false;
    }
    return true;
}

void coag_split_far_columns(const struct coag_grid *grid, int bin, struct coag_row *row)
{
    int n = grid->modes, good = 0,
        bad = row->band[0].end / n + (row->band[0].end <= bin * n); /* in partner bins */
    double allowed = FIT_ERROR * pow(coag_min(grid->width[bin], 1), n + 1);
    if (!coag_has_far_columns(n) || row->band[0].first > 0) return;
    while (bad - good > 1) {
        int middle = (good + bad) / 2;
        *(fit_row(n, row, middle * n, allowed) ? &good : &bad) = middle;
    }
    int columns = good * n;
    if (columns < FEWEST_COLUMNS) return;
    fit_row(n, row, columns, allowed);

    double *coefficient = row->band[0].coefficient;
    for (int i = 0; i < columns * coag_lines(n); i++)
        for (int r = 0; r < COAG_FAR_RANK; r++)
            coefficient[i * COAG_FAR_RANK + r] = coefficient[i * 2 * n + coag_far_output(n, r)];
    row->far.coefficient = coefficient;
    row->band[0].coefficient += columns * coag_lines(n) * 2 * n;
    row->band[0].first = row->far.columns = columns;
}
