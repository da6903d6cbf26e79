/* Figures 1 to 3: solutions in mass space. */
#include "paper.h"

#include <math.h>

void flux_figure(void)
{
    enum { BINS = 40 };
    struct problem problem = problems[CONSTANT];
    double state[MAX_STATE], edges[BINS + 1], g[BINS + 1], flux[BINS + 1], t = 1, a = 2 / (2 + t);
    problem.high = 100;
    coag_solver *solver = set_up(&problem, BINS, 2, state);
    must(solver, coag_advance(solver, state, NULL, t));
    must(solver, coag_edge_masses(solver, edges));
    must(solver, coag_evaluate(solver, state, BINS + 1, edges, g));
    must(solver, coag_flux(solver, state, NULL, flux));
    FILE *file = csv_open("flux.csv", "x,g,F,exact_g,exact_F");
    for (int j = 0; j <= BINS; j++) {
        double x = edges[j], exact = g_constant(x, &t);
        CSV_ROW(file, x, g[j], flux[j], exact, a * x * exact / 2);
    }
    csv_close(file);
    coag_destroy(solver);
}

/* The paper's grid: 15 bins over 9 decades, at order 2. */
static void compare(const struct problem *problem, const struct host *hosts, int count,
                    FILE *summary)
{
    enum { BINS = 15, POINTS = 3 * BINS + 1, CURVE = 300 };
    double state[MAX_STATE], x[POINTS], g[POINTS], wanted[BINS], end = problem->end;
    char name[64];
    (void)snprintf(name, sizeof name, "%s.csv", problem->name);
    FILE *file = csv_open(name, "run,x,g");
    reference_masses(problem, BINS, wanted);
    printf("\n%s kernel, 15 bins, order 2, t = %g\n%10s %6s %12s %8s %10s\n", problem->name, end,
           "criterion", "share", "first step", "steps", "error");
    for (int run = 0; run < count; run++) {
        coag_solver *solver = set_up(problem, BINS, 2, state);
        struct journey journey = sub_cycle(solver, state, hosts[run], end);
        double error = distance(state, wanted, BINS);
        printf("%10s %6.2g %12.3g %8.0f %10.3g\n", run ? "Laplace" : "generic", hosts[run].share,
               journey.first_step, journey.steps, error);
        CSV_ROW(summary, (double)(problem - problems), run, hosts[run].share, journey.first_step,
                journey.steps, error);
        must(solver, coag_node_masses(solver, x));
        x[POINTS - 1] = problem->high;
        must(solver, coag_evaluate(solver, state, POINTS, x, g));
        for (int i = 0; i < POINTS; i++) CSV_ROW(file, run, x[i], g[i]);
        coag_destroy(solver);
    }
    for (int i = 0; i <= CURVE; i++) {
        double mass = problem->low * pow(problem->high / problem->low, (double)i / CURVE);
        CSV_ROW(file, -1, mass, problem->exact(mass, &end));
    }
    csv_close(file);
}

void mass_space_figures(void)
{
    static const struct host constant[] = {{1, COAG_CRITERION_FLUX, false, 0},
                                           {0.8, COAG_CRITERION_CONSTANT, false, 0},
                                           {1.5, COAG_CRITERION_CONSTANT, false, 0},
                                           {3, COAG_CRITERION_CONSTANT, false, 0}};
    static const struct host additive[] = {{1, COAG_CRITERION_FLUX, false, 0},
                                           {0.9, COAG_CRITERION_ADDITIVE_REFINED, true, 0},
                                           {1.5, COAG_CRITERION_ADDITIVE_REFINED, true, 0}};
    FILE *summary = csv_open("mass_space.csv", "case,run,share,first_step,steps,error");
    compare(&problems[CONSTANT], constant, 4, summary);
    compare(&problems[ADDITIVE], additive, 3, summary);
    csv_close(summary);
}

/* The generic step has no bound in a tail, so the saving depends on which bins count. */
void generic_floors(void)
{
    static const double floors[] = {1e-10, 1e-20, 1e-30, 1e-50, 1e-300};
    static const struct host laplace[] = {{1, COAG_CRITERION_CONSTANT, false, 0},
                                          {1, COAG_CRITERION_ADDITIVE_REFINED, true, 0}};
    printf("\nThe generic step on 15 bins, by the least share of the mass that counts\n%9s %8s "
           "%12s %8s %8s\n",
           "case", "floor", "first step", "steps", "saving");
    for (int which = CONSTANT; which <= ADDITIVE; which++) {
        double state[MAX_STATE], fewest = 1;
        for (int i = -1; i < (int)(sizeof floors / sizeof *floors); i++) {
            coag_solver *solver = set_up(&problems[which], 15, 2, state);
            struct host host =
                i < 0 ? laplace[which] : (struct host){.share = 1, .floor = floors[i]};
            struct journey journey = sub_cycle(solver, state, host, problems[which].end);
            if (i < 0)
                fewest = journey.steps;
            else
                printf("%9s %8.0e %12.2g %8.0f %8.3g\n", problems[which].name, floors[i],
                       journey.first_step, journey.steps, journey.steps / fewest);
            coag_destroy(solver);
        }
    }
}
