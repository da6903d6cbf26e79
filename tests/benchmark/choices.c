/* Error and cost by state form, grid and order, for a host that calls 300 times over each standard
 * case. The cloud runs twice: with one speed per pair of bins, and with the built-in sources. */
#include "cases.h"

#include <stdio.h>
#include <string.h>

enum { CALLS = 300, CELLS = 64, MOST_BINS = 40, MAX_STATE = 4 * MOST_BINS };

static void set_cloud_speeds(coag_solver *solver, int sources, double *env)
{
    double centres[MOST_BINS];
    int bins = coag_bin_count(solver);
    must(solver, coag_set_builtin_kernel(solver, COAG_KERNEL_GEOMETRIC, cross_section()));
    must(solver, coag_set_speeds(solver, sources));
    must(solver, coag_centre_masses(solver, centres));
    if (sources != COAG_SPEED_BIN_MATRIX)
        cloud_env(solver, 1, env);
    else
        for (int i = 0; i < bins * bins; i++)
            env[i] = cloud_speed(centres[i / bins], centres[i % bins]);
}

/* Returns the error, and gives the time per cell and call. */
static double solve(int which, int sources, int form, int bins, int order, const double *wanted,
                    double *cost)
{
    static double state[CELLS * MAX_STATE];
    double env[MOST_BINS * MOST_BINS], dt[CELLS];
    coag_solver *solver = set_up(&problems[which], bins, order, state);
    must(solver, coag_set_state_form(solver, form));
    if (sources) set_cloud_speeds(solver, sources, env);
    int size = coag_state_size(solver);
    must(solver, coag_set_strides(solver, size, 1, 0, 1));
    for (int c = 1; c < CELLS; c++) memcpy(state + c * size, state, (size_t)size * sizeof *state);
    double begin = seconds();
    for (int call = 0; call < CALLS; call++) {
        for (int c = 0; c < CELLS; c++) dt[c] = call_length(which, call, CALLS);
        must(solver, coag_advance_cells(solver, CELLS, state, env, dt, NULL));
    }
    *cost = (seconds() - begin) / (CALLS * CELLS);
    coag_destroy(solver);
    return distance(state, wanted, bins);
}

int main(void)
{
    static const int sources[PROBLEMS + 1] = {[CLOUD] = COAG_SPEED_BIN_MATRIX,
                                              COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE};
    printf("%-10s %4s %5s %9s %9s %9s %9s %9s %14s\n", "state", "bins", "order", "constant",
           "additive", "brownian", "matrix", "cloud", "us, cloud call");
    for (int bins = 20; bins <= MOST_BINS; bins *= 2) {
        double wanted[PROBLEMS][MOST_BINS], cost = 0;
        for (int which = 0; which < PROBLEMS; which++)
            reference_masses(&problems[which], bins, wanted[which]);
        for (int form = COAG_STATE_MODES; form <= COAG_STATE_BIN_MASSES; form++)
            for (int order = form == COAG_STATE_BIN_MASSES; order <= COAG_MAX_ORDER; order++) {
                printf("%-10s %4d %5d", form == COAG_STATE_MODES ? "modes" : "bin masses", bins,
                       order);
                for (int run = 0; run <= PROBLEMS; run++) {
                    int which = run < CLOUD ? run : CLOUD;
                    printf(" %9.2g",
                           solve(which, sources[run], form, bins, order, wanted[which], &cost));
                }
                printf(" %14.2f\n", 1e6 * cost);
            }
    }
    return 0;
}
