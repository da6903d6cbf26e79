#include "tables/spread.h"

#include <math.h>

/* Grinding would otherwise crowd all mass into a sliver at the first edge, which no shape resolves.
 * So fragments reach at least this xi of the first bin. */
#define LEAST_REACH (-0.2)

/* Of the fragments up to a height `top` in ln x above the first edge, the share below `height`. The
 * mass per ln x grows as x^power. */
static double share_below(double power, double height, double top)
{
    double steepness = -fabs(power);
    if (steepness * top > -1e-15) return height / top;
    return exp(fmax(power, 0) * (height - top)) * expm1(steepness * height) /
           expm1(steepness * top);
}

/* The modes that a bin keeps of a unit mass of fragments that reach to xi = `reach` in it. */
static void keep(const struct coag_grid *grid, int bin, double power, double reach, double *kept)
{
    const struct coag_rule *rule = &grid->fine_rule;
    double sums[COAG_MAX_MODES] = {0}, p[COAG_MAX_MODES],
           extent = 0.5 * (1 + reach) * grid->width[bin];
    for (int i = 0; i < rule->count; i++) {
        double way = 0.5 * (1 + rule->point[i]),
               weight = rule->weight[i] * exp(power * extent * (way - (power > 0)));
        coag_legendre((1 + reach) * way - 1, p);
        for (int c = 0; c < COAG_MAX_MODES; c++) sums[c] += weight * p[c];
    }
    double height = coag_log_ratio(grid->edge[bin], grid->edge[0]);
    double mass = 1 - share_below(power, height, height + extent);
    for (int c = 0; c < COAG_MAX_MODES; c++) kept[c] = (2 * c + 1) * mass * (sums[c] / sums[0]);
}

/* The showers of a bin's nodes stand for the polynomial through them. */
struct coag_spread coag_find_spread(const struct coag_grid *grid, int bin, double slope)
{
    struct coag_spread spread = {0};
    keep(grid, bin, 2 - slope, 1, spread.of_falling);
    for (int i = 0; i < grid->rule.count; i++) {
        double kept[COAG_MAX_MODES], lagrange[COAG_MAX_MODES];
        keep(grid, bin, 2 - slope, fmax(grid->rule.point[i], bin ? -1 : LEAST_REACH), kept);
        coag_lagrange(&grid->basis, grid->rule.point[i], lagrange);
        for (int a = 0; a < grid->modes; a++)
            for (int c = 0; c < grid->modes; c++)
                spread.of_shower[a][c] +=
                    kept[c] * lagrange[a] * grid->rule.weight[i] / grid->basis.nodes.weight[a];
    }
    for (int a = 0; bin == 0 && a < grid->modes; a++) spread.of_shower[a][0] = 1;
    return spread;
}
