/* Beyond the paper: what a share of the step costs and buys, on each case's own bins. */
#include "paper.h"

#include <math.h>
#include <string.h>

enum { BINS = 20 };

/* The fastest of several runs. */
static struct journey measure(int which, struct host host, double *error)
{
    double start[MAX_STATE], state[MAX_STATE], wanted[MAX_STATE];
    int bins = problems[which].bins;
    coag_solver *solver = set_up(&problems[which], bins, 2, start);
    struct journey best = {.seconds = HUGE_VAL};
    for (int run = 0; run < 5; run++) {
        memcpy(state, start, sizeof state);
        struct journey journey = sub_cycle(solver, state, host, problems[which].end);
        if (run == 0 || journey.seconds < best.seconds) best = journey;
    }
    reference_masses(&problems[which], bins, wanted);
    *error = distance(state, wanted, bins);
    coag_destroy(solver);
    return best;
}

void accuracy_against_step(void)
{
    static const double shares[] = {0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3};
    FILE *file = csv_open("shares.csv", "share,constant,additive,brownian,cloud,drift,rain");
    printf("\nError against the share of coag_cfl_dt(), order 2\n%6s", "share");
    for (int which = 0; which < PROBLEMS; which++) printf(" %9s", problems[which].name);
    for (size_t i = 0; i < sizeof shares / sizeof *shares; i++) {
        double error[PROBLEMS];
        printf("\n%6.2g", shares[i]);
        for (int which = 0; which < PROBLEMS; which++) {
            measure(which, (struct host){.share = shares[i], .criterion = COAG_CRITERION_DEFAULT},
                    &error[which]);
            printf(" %9.2g", error[which]);
        }
        CSV_ROW(file, shares[i], error[0], error[1], error[2], error[3], error[4], error[5]);
    }
    printf("\n");
    csv_close(file);
}

void savings(void)
{
    static const int criteria[] = {COAG_CRITERION_DEFAULT, COAG_CRITERION_POSITIVITY,
                                   COAG_CRITERION_FLUX};
    static const char *const names[] = {"default", "positivity", "generic"};
    FILE *file = csv_open("savings.csv", "case,criterion,steps,seconds,error");
    printf("\nEach criterion at its full step, order 2\n%9s %11s %8s %12s %9s\n", "case",
           "criterion", "steps", "time/default", "error");
    for (int which = 0; which < PROBLEMS; which++) {
        double base = 1, error;
        for (int k = 0; k < 3; k++) {
            struct journey journey =
                measure(which, (struct host){.share = 1, .criterion = criteria[k]}, &error);
            if (k == 0) base = journey.seconds;
            printf("%9s %11s %8.0f %12.3g %9.2g\n", problems[which].name, names[k], journey.steps,
                   journey.seconds / base, error);
            CSV_ROW(file, which, k, journey.steps, journey.seconds, error);
        }
    }
    csv_close(file);
}

/* From the data of Lombart and Laibe (2021), at https://github.com/mlombart/growth. */
void published_errors(void)
{
    static const double published[2][4] = {{0.402, 0.109, 0.0346, 0.0171},
                                           {0.892, 0.0915, 0.0218, 0.0062}};
    FILE *file = csv_open("published.csv", "case,order,libcoag,published");
    printf("\nIntegral of |g - exact|, 20 bins\n%9s %6s %9s %10s\n", "case", "order", "libcoag",
           "published");
    for (int which = CONSTANT; which <= ADDITIVE; which++)
        for (int order = 0; order <= COAG_MAX_ORDER; order++) {
            const struct problem *problem = &problems[which];
            double state[MAX_STATE];
            coag_solver *solver = set_up(problem, BINS, order, state);
            must(solver, coag_advance(solver, state, NULL, problem->end));
            double error = continuous_error(solver, state, problem->exact, problem->end);
            printf("%9s %6d %9.3g %10.3g\n", problem->name, order, error, published[which][order]);
            CSV_ROW(file, which, order, error, published[which][order]);
            coag_destroy(solver);
        }
    csv_close(file);
}
