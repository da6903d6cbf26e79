#include "pivots.h"

#include "support.h"

enum { MOST_PIVOTS = 1280, MOST_PAIRS = MOST_PIVOTS * (MOST_PIVOTS + 1) / 2 };

struct pair {
    double kernel; /* halved for equal pivots */
    int below;     /* the pivot below the product */
    double share;  /* of the product that goes to the next */
};

static struct {
    int count;
    double x[MOST_PIVOTS];
    struct pair pair[MOST_PAIRS];
} grid;

static void tabulate(const struct problem *problem)
{
    struct pair *pair = grid.pair;
    const double *x = grid.x;
    for (int i = 0; i < grid.count; i++)
        for (int k = 0; k <= i; k++, pair++) {
            int j = i;
            while (j < grid.count - 1 && x[j + 1] - x[i] <= x[k]) j++;
            *pair = (struct pair){.below = i};
            if (j == grid.count - 1) continue;
            *pair = (struct pair){problem->kernel(x[i], x[k], NULL) / (i == k ? 2 : 1), j,
                                  (x[k] - (x[j] - x[i])) / (x[j + 1] - x[j])};
        }
}

/* Returns the fastest rate at which a pivot that matters empties. */
static double find_change(const double *number, double *change)
{
    const struct pair *pair = grid.pair;
    double leaving[MOST_PIVOTS] = {0}, fastest = 0, mass = 0;
    memset(change, 0, sizeof leaving);
    for (int i = 0; i < grid.count; i++) mass += number[i] * grid.x[i];
    for (int i = 0; i < grid.count; pair += ++i) {
        if (number[i] * grid.x[i] < 1e-30 * mass) continue;
        for (int k = 0; k <= i; k++) {
            const struct pair *p = &pair[k];
            double events = p->kernel * number[i] * number[k];
            leaving[i] += p->kernel * number[k] * (p->below == i ? p->share : 1);
            leaving[k] += p->kernel * number[i];
            if (p->below > i) change[p->below] += events * (1 - p->share);
            if (p->share > 0) change[p->below + 1] += events * p->share;
        }
    }
    for (int i = 0; i < grid.count; i++) {
        change[i] -= leaving[i] * number[i];
        fastest = fmax(fastest, leaving[i]);
    }
    return fastest;
}

/* The classical Runge-Kutta method. */
static void integrate(double *number, double time)
{
    static const double reach[] = {0.5, 0.5, 1, 0}, weight[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    double start[MOST_PIVOTS], trial[MOST_PIVOTS], change[MOST_PIVOTS], dt = 0;
    while (time > 0) {
        memcpy(start, number, sizeof start);
        for (int stage = 0; stage < 4; stage++) {
            double fastest = find_change(stage ? trial : start, change);
            if (stage == 0) dt = fmin(time, 0.8 / fastest);
            for (int i = 0; i < grid.count; i++) {
                trial[i] = start[i] + reach[stage] * dt * change[i];
                number[i] += weight[stage] * dt * change[i];
            }
        }
        time -= dt;
    }
}

/* Adds, for each edge of the problem's bins, a weight times ln(-ln(share of the mass above)). That
 * is nearly linear in a shift of the distribution, so it extrapolates well. Returns the mass. */
static double add_run(const struct problem *problem, int split, double weight, double *place)
{
    double number[MOST_PIVOTS] = {0};
    grid.count = problem->bins * split;
    ck_assert_int_le(grid.count, MOST_PIVOTS);
    double width = log(problem->high / problem->low) / grid.count;
    for (int i = 0; i < grid.count; i++) {
        grid.x[i] = problem->low * exp((i + 0.5) * width);
        number[i] = problem->start(grid.x[i], NULL) * width;
    }
    tabulate(problem);
    integrate(number, problem->end);
    for (int i = 0; i < grid.count; i++) number[i] *= grid.x[i];
    for (int j = 1; j < problem->bins; j++) {
        double below = sum(number, j * split),
               above = sum(number + j * split, grid.count - j * split);
        double trace = 1e-9 * (below + above);
        place[j] += weight * log(log1p(fmax(below, trace) / fmax(above, trace)));
    }
    return sum(number, grid.count);
}

void solve_on_pivots(const struct problem *problem, int split, double *masses)
{
    double place[MAX_STATE] = {0};
    add_run(problem, split, 1.0 / 3, place);
    add_run(problem, 2 * split, -2, place);
    double total = add_run(problem, 4 * split, 8.0 / 3, place), above = total;
    for (int j = 0; j < problem->bins; j++) {
        double next = j + 1 < problem->bins ? total * exp(-exp(place[j + 1])) : 0;
        masses[j] = above - next;
        above = next;
    }
}
