#include "paper.h"

#include <math.h>

/* COAG_CRITERION_FLUX, which has a floor of 1e-10, at any other. */
static double generic_step(coag_solver *solver, const double *state, double floor)
{
    double x[MAX_STATE], flux[MAX_STATE], step = HUGE_VAL;
    int bins = coag_bin_count(solver);
    must(solver, coag_edge_masses(solver, x));
    must(solver, coag_flux(solver, state, NULL, flux));
    for (int j = 1; j < bins; j++) {
        double change = state[j] / (x[j + 1] - x[j]) - state[j - 1] / (x[j] - x[j - 1]);
        if (state[j - 1] > floor * sum(state, bins))
            step = fmin(step, (x[j + 1] - x[j - 1]) * fabs(change / (flux[j + 1] - flux[j - 1])));
    }
    return step;
}

struct journey sub_cycle(coag_solver *solver, double *state, struct host host, double end)
{
    struct journey journey = {0};
    double now = 0, step = 0, begin = seconds();
    while (now < end && journey.steps < MOST_STEPS) {
        if (host.floor > 0)
            step = generic_step(solver, state, host.floor);
        else if (journey.steps == 0 || !host.fixed)
            must(solver, coag_criterion_dt(solver, host.criterion, state, NULL, &step));
        if (journey.steps == 0) journey.first_step = host.share * step;
        bool last = host.share * step >= end - now;
        must(solver, coag_step(solver, state, NULL, last ? end - now : host.share * step));
        now = last ? end : now + host.share * step;
        journey.steps++;
    }
    journey.seconds = seconds() - begin;
    return journey;
}

int main(void)
{
    flux_figure();
    mass_space_figures();
    generic_floors();
    laplace_space_figures();
    accuracy_against_step();
    savings();
    published_errors();
    return 0;
}
