/* How to choose a state form, an order and a grid: errors for a host that calls 300 times over each
 * standard case, and the widest bins that reach a given error. */
#include "cases.h"

#include <math.h>
#include <stdio.h>

enum { CALLS = 300, MOST_BINS = 90, MAX_STATE = 4 * MOST_BINS };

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

static double error_of(int which, int sources, struct choice choice, int bins)
{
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

static void print_errors(struct choice choice)
{
    for (int which = 0; which < PROBLEMS; which++)
        printf(" %13.2g", error_of(which, usual_sources(which), choice, problems[which].bins));
    printf(" %13.2g", error_of(CLOUD, COAG_SPEED_BIN_MATRIX, choice, problems[CLOUD].bins));
}

/* A ratio counts only if all the finer grids that were tried reach the error too. */
static void print_widest(struct choice choice)
{
    static const int grids[] = {MOST_BINS, 72, 60, 50, 42, 36, 30, 26,
                                23,        20, 18, 16, 14, 12, 10, 8};
    for (int which = 0; which < PROBLEMS; which++) {
        double worst = 0, widest[2] = {(double)NAN, (double)NAN};
        for (size_t i = 0; i < sizeof grids / sizeof *grids && worst <= 0.1; i++) {
            double ratio = pow(problems[which].high / problems[which].low, 1.0 / grids[i]);
            double error = error_of(which, usual_sources(which), choice, grids[i]);
            if (!(error <= worst)) worst = error;
            if (worst <= 0.01) widest[0] = ratio;
            if (worst <= 0.1) widest[1] = ratio;
        }
        printf(" %6.3g %6.3g", widest[0], widest[1]);
    }
}

static void print_table(const char *title, const char *last_column,
                        void (*print_row)(struct choice))
{
    printf("\n%s\n%-10s %5s", title, "state", "order");
    for (int which = 0; which < PROBLEMS; which++) printf(" %13s", problems[which].name);
    printf(" %13s\n", last_column);
    for (int form = COAG_STATE_MODES; form <= COAG_STATE_BIN_MASSES; form++)
        for (int order = form == COAG_STATE_BIN_MASSES; order <= COAG_MAX_ORDER; order++) {
            printf("%-10s %5d", form == COAG_STATE_MODES ? "modes" : "bin masses", order);
            print_row((struct choice){form, order});
            printf("\n");
        }
}

int main(void)
{
    print_table("Error on each case's own bins", "cloud, matrix", print_errors);
    print_table("Widest ratio of edges for 1% and for 10%", "", print_widest);
    return 0;
}
