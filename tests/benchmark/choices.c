/* How to choose a state form and an order: errors for a host that calls 300 times over each
 * standard case. */
#include "cases.h"

#include <stdio.h>

enum { CALLS = 300, MOST_BINS = 40, MAX_STATE = 4 * MOST_BINS };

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

struct choice {
    int form, order;
};

static double error_of(int which, int sources, struct choice choice)
{
    int bins = problems[which].bins;
    double state[MAX_STATE], wanted[MOST_BINS], env[MOST_BINS * MOST_BINS];
    coag_solver *solver = set_up(&problems[which], bins, choice.order, state);
    must(solver, coag_set_state_form(solver, choice.form));
    if (sources) set_cloud_speeds(solver, sources, env);
    for (int call = 0; call < CALLS; call++)
        must(solver, coag_advance(solver, state, env, call_length(which, call, CALLS)));
    coag_destroy(solver);
    reference_masses(&problems[which], bins, wanted);
    return distance(state, wanted, bins);
}

/* The cloud takes its speeds from the gas. */
static int usual_sources(int which)
{
    return which == CLOUD ? COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE : 0;
}

int main(void)
{
    printf("Error on each case's own bins\n%-10s %5s", "state", "order");
    for (int which = 0; which < PROBLEMS; which++) printf(" %13s", problems[which].name);
    printf(" %13s\n", "cloud, matrix");
    for (int form = COAG_STATE_MODES; form <= COAG_STATE_BIN_MASSES; form++)
        for (int order = form == COAG_STATE_BIN_MASSES; order <= COAG_MAX_ORDER; order++) {
            struct choice choice = {form, order};
            printf("%-10s %5d", form == COAG_STATE_MODES ? "modes" : "bin masses", order);
            for (int which = 0; which < PROBLEMS; which++)
                printf(" %13.2g", error_of(which, usual_sources(which), choice));
            printf(" %13.2g\n", error_of(CLOUD, COAG_SPEED_BIN_MATRIX, choice));
        }
    return 0;
}
