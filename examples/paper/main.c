#include "paper.h"

struct journey sub_cycle(coag_solver *solver, double *state, struct host host, double end)
{
    struct journey journey = {0};
    double now = 0, step = 0, begin = seconds();
    while (now < end) {
        if (journey.steps == 0 || !host.fixed)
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
    laplace_space_figures();
    accuracy_against_step();
    savings();
    published_errors();
    return 0;
}
