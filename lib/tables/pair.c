/* The outer integral is over the donor's mass v and the inner over the larger mass u, both in
 * logarithms, and both are split where u + v crosses an edge. Since v / u can be far below
 * round-off, u is held as its depth ln(upper edge / u), and every small difference is formed from v
 * directly. Masses are in the grid's unit. */
#include "tables/pair.h"

#include <math.h>

#define WIDEST_PANEL 1.2 /* in ln x */
#define ROUGH_PANELS 4   /* how many times more panels a jump in the kernel gets */

/* The share of a bin that a step may carry particles: see doc/timestep.md. */
static double crossing_limit(int modes, double width)
{
    static const double narrow[COAG_MAX_MODES] = {1.25, 0.41, 0.21, 0.13};
    return narrow[modes - 1] * (modes > 1 ? 1 + coag_min(width, 1.4) : 1);
}

struct pair {
    struct coag_kernel *kernel;
    const struct coag_grid *grid;
    const struct coag_rule *rule;
    struct coag_row *row;
    int bin, partner;
    int first_target, last_target;
    bool rough;
    bool dead_end; /* the last of several bins, under a closed top */
};

struct donor {
    double mass, xi;
    double weight; /* in the outer rule, as a share of the partner's width */
};

/* Integrals over u at one v and one target, for each node of the bin. */
struct strip {
    double own[COAG_MAX_LINES][COAG_MAX_MODES];
    double target[COAG_MAX_LINES][COAG_MAX_MODES];
    double cfl[COAG_MAX_MODES][COAG_CFL_RATES];
};

static double edge(const struct coag_grid *grid, int j)
{
    return grid->edge[j] / grid->unit;
}

bool coag_pair_reaches(const struct coag_grid *grid, int bin, int partner, int target)
{
    const double *x = grid->edge;
    return x[target] - x[bin + 1] < x[partner + 1] &&
           (target == grid->bins || x[target + 1] - x[bin] > x[partner]);
}

static int panel_count(const struct pair *pair, double length, double bin_width)
{
    double widest = WIDEST_PANEL;
    if (pair->rough) widest = coag_min(widest, bin_width) / ROUGH_PANELS;
    return (int)ceil(length / widest);
}

/* The depth at which u + v meets edge j. */
static double depth_of_edge(const struct pair *pair, int j, double v)
{
    if (j > pair->grid->bins) return -HUGE_VAL;
    double top = edge(pair->grid, pair->bin + 1);
    double excess = ((edge(pair->grid, j) - top) - v) / top;
    return j == pair->bin || excess <= -1 ? HUGE_VAL : -log1p(excess);
}

/* What one collision does to the mass and the unnormalised modes of the bin and of the target. */
static void one_collision(const struct pair *pair, int target, double u, double depth,
                          const struct donor *donor, double *own, double *gained)
{
    const struct coag_grid *grid = pair->grid;
    double v = donor->mass, rise = log1p(v / u), per_width = grid->per_width[pair->bin];
    double xi = 1 - 2 * depth * per_width, p[COAG_MAX_MODES];
    if (target == pair->bin) {
        double shift = 2 * rise * per_width, slope[COAG_MAX_MODES];
        coag_legendre(xi + shift, p);
        coag_legendre_slope(xi + shift, xi, slope);
        for (int c = 0; c < COAG_MAX_MODES; c++) own[c] = v * p[c] + u * shift * slope[c];
    } else {
        coag_legendre(xi, p);
        for (int c = 0; c < COAG_MAX_MODES; c++) own[c] = -u * p[c];
        gained[0] = u + v;
        if (target < grid->bins) {
            double gap = coag_log_ratio(grid->edge[target], grid->edge[pair->bin + 1]);
            coag_legendre(2 * (rise - depth - gap) * grid->per_width[target] - 1, p);
            for (int c = 1; c < COAG_MAX_MODES; c++) gained[c] = (u + v) * p[c];
        }
    }
    own[0] = v;
    if (pair->partner == pair->bin) { /* the donor leaves this same bin */
        coag_legendre(donor->xi, p);
        for (int c = 0; c < COAG_MAX_MODES; c++) own[c] -= v * p[c];
    }
}

static void add_point(const struct pair *pair, int target, double depth, double weight,
                      const struct donor *donor, struct strip *strip)
{
    const struct coag_grid *grid = pair->grid;
    double width = grid->width[pair->bin];
    double u = edge(grid, pair->bin + 1) * exp(-depth), v = donor->mass;
    double own[COAG_MAX_MODES], gained[COAG_MAX_MODES] = {0}, lagrange[COAG_MAX_LINES];
    double collisions = weight * coag_kernel_at(pair->kernel, u, v) / (u * v);
    /* A donor counts by how far it moves u across the bin, from the mass that it adds to all of u.
     */
    double crossing = coag_min(coag_max(v / (crossing_limit(grid->modes, width) * width), v), u);
    /* What moves no mass between bins must not limit the step, or a pile there would never pass. */
    double counted = pair->dead_end && pair->partner == pair->bin ? 0 : 2;
    if (pair->dead_end) crossing = 0;
    one_collision(pair, target, u, depth, donor, own, gained);
    coag_line_lagrange(&grid->basis, 1, 1 - 2 * depth / width, lagrange);
    for (int a = 0; a < coag_lines(grid->modes); a++) {
        double share = collisions * lagrange[a];
        for (int c = 0; c < COAG_MAX_MODES; c++) {
            strip->own[a][c] += share * own[c];
            strip->target[a][c] += share * gained[c];
        }
    }
    coag_lagrange(&grid->basis, 1 - 2 * depth / width, lagrange);
    for (int a = 0; a < grid->modes; a++) {
        double share = collisions * lagrange[a];
        strip->cfl[a][COAG_CFL_NUMBER] += counted * share;
        strip->cfl[a][COAG_CFL_GROWTH] += counted * share * u * v;
        strip->cfl[a][COAG_CFL_CROSSING] += share * crossing / grid->basis.nodes.weight[a];
    }
}

static void add_gain(const struct pair *pair, int target, int column, int a, double share,
                     const double *gain)
{
    int n = pair->grid->modes, offset = target - pair->bin;
    const struct coag_band *band = &pair->row->band[offset / 2];
    double *coefficient =
        band->coefficient + (((column - band->first) * coag_lines(n) + a) * 2 + offset % 2) * n;
    for (int c = 0; c < n; c++) coefficient[c] += (2 * c + 1) * share * gain[c];
}

static void add_strip(const struct pair *pair, int target, const struct donor *donor,
                      const struct strip *strip)
{
    int n = pair->grid->modes;
    double lagrange[COAG_MAX_MODES];
    coag_lagrange(&pair->grid->basis, donor->xi, lagrange);
    for (int b = 0; b < n; b++) {
        int column = pair->partner * n + b;
        double share = donor->weight * lagrange[b];
        for (int a = 0; a < coag_lines(n); a++) {
            add_gain(pair, pair->bin, column, a, share, strip->own[a]);
            if (target != pair->bin) add_gain(pair, target, column, a, share, strip->target[a]);
        }
        for (int a = 0; a < n; a++) {
            for (int k = 0; k < COAG_CFL_RATES; k++)
                pair->row->cfl[(column * n + a) * COAG_CFL_RATES + k] += share * strip->cfl[a][k];
        }
    }
}

static void integrate_over_u(const struct pair *pair, const struct donor *donor)
{
    double width = pair->grid->width[pair->bin];
    double deepest = pair->partner == pair->bin ? width * (1 - donor->xi) / 2 : width;
    for (int target = pair->first_target; target <= pair->last_target; target++) {
        double from = coag_max(depth_of_edge(pair, target + 1, donor->mass), 0);
        double to = coag_min(depth_of_edge(pair, target, donor->mass), deepest);
        if (from >= to) continue;
        struct strip strip = {0};
        int panels = panel_count(pair, to - from, width);
        double length = (to - from) / panels;
        for (int panel = 0; panel < panels; panel++)
            for (int i = 0; i < pair->rule->count; i++)
                add_point(pair, target, from + length * (panel + (1 + pair->rule->point[i]) / 2),
                          length / width * pair->rule->weight[i], donor, &strip);
        add_strip(pair, target, donor, &strip);
    }
}

/* The least v above `after` at which some edge of a target meets an end of the range of u. */
static double next_kink(const struct pair *pair, double after)
{
    const struct coag_grid *grid = pair->grid;
    double next = edge(grid, pair->partner + 1);
    for (int j = pair->first_target; j <= pair->last_target + 1 && j <= grid->bins; j++) {
        double at_top = edge(grid, j) - edge(grid, pair->bin + 1);
        double at_bottom =
            pair->partner == pair->bin ? edge(grid, j) / 2 : edge(grid, j) - edge(grid, pair->bin);
        if (at_top > after) next = coag_min(next, at_top);
        if (at_bottom > after) next = coag_min(next, at_bottom);
    }
    return next;
}

static void integrate_over_v(const struct pair *pair, double from, double to)
{
    double bottom = edge(pair->grid, pair->partner), width = pair->grid->width[pair->partner];
    double start = coag_log_ratio(from, bottom), extent = coag_log_ratio(to, from);
    int panels = panel_count(pair, extent, width);
    for (int panel = 0; panel < panels; panel++)
        for (int i = 0; i < pair->rule->count; i++) {
            double height = start + extent / panels * (panel + (1 + pair->rule->point[i]) / 2);
            struct donor donor = {.mass = bottom * exp(height),
                                  .xi = 2 * height / width - 1,
                                  .weight = extent / panels / width * pair->rule->weight[i]};
            integrate_over_u(pair, &donor);
        }
}

void coag_pair_integrate(struct coag_kernel *kernel, const struct coag_rule *rule, int bin,
                         int partner, int last_target, struct coag_row *row)
{
    const struct coag_grid *grid = kernel->grid;
    struct pair pair = {.kernel = kernel,
                        .grid = grid,
                        .rule = rule,
                        .row = row,
                        .bin = bin,
                        .partner = partner,
                        .first_target = bin,
                        .dead_end = bin > 0 && bin == grid->bins - 1 && last_target == bin,
                        .rough = coag_kernel_is_rough(kernel, bin, partner)};
    while (pair.first_target <= last_target &&
           !coag_pair_reaches(grid, bin, partner, pair.first_target))
        pair.first_target++;
    pair.last_target = pair.first_target - 1;
    while (pair.last_target < last_target &&
           coag_pair_reaches(grid, bin, partner, pair.last_target + 1))
        pair.last_target++;

    double from = edge(grid, partner);
    while (from < edge(grid, partner + 1)) {
        double to = next_kink(&pair, from);
        integrate_over_v(&pair, from, to);
        from = to;
    }
}
