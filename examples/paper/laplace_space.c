/* Appendix B: forward Euler on the transformed equations, from f = exp(-x). The library supplies
 * the starting transform and the step. */
#include "paper.h"

#include <math.h>

enum { BINS = 60, POINTS = 20 };

/* df/dt = f^2 / 2 - M0 f at p = 0, where the solution is 2 / (2 + t). The step grows as 1 / M0. */
static void constant_kernel(void)
{
    static const double shares[] = {1e-3, 1, 1.25};
    double state[MAX_STATE], start, step;
    coag_solver *solver = set_up(&problems[CONSTANT], BINS, 2, state);
    must(solver, coag_laplace(solver, state, 0, &start));
    must(solver, coag_criterion_dt(solver, COAG_CRITERION_CONSTANT, state, NULL, &step));
    FILE *file = csv_open("laplace_constant.csv", "run,t,transform,exact");
    for (int run = 0; run < 3; run++) {
        double f = start, t = 0;
        for (int n = 0; t < 40; n++) {
            double number = 1 / (step + t / 2), dt = shares[run] / number;
            if (run || n % 100 == 0) CSV_ROW(file, run, t, f, 2 / (2 + t));
            f += dt * (f * f / 2 - number * f);
            t += dt;
        }
    }
    csv_close(file);
    coag_destroy(solver);
}

/* By characteristics: exp(-t) / (1 + s), where p = s - (1 - exp(-t)) s / (1 + s). */
static double exact_additive(double p, double t)
{
    double b = exp(-t) - p;
    return exp(-t) / (1 + (sqrt(b * b + 4 * p) - b) / 2);
}

/* df/dt = (M0 - f) df/dp - M1 f, upwind from larger p, with f = 0 at infinity. The paper gives 20
 * points but neither their spacing nor the end time: these are logarithmic, up to t = 3. */
static void additive_kernel(void)
{
    static const double shares[] = {0.09, 0.83, 1.07};
    double state[MAX_STATE], p[POINTS + 1], f[POINTS + 1] = {0}, step, end = problems[ADDITIVE].end;
    coag_solver *solver = set_up(&problems[ADDITIVE], BINS, 2, state);
    must(solver, coag_criterion_dt(solver, COAG_CRITERION_ADDITIVE_REFINED, state, NULL, &step));
    for (int i = 0; i <= POINTS; i++) p[i] = 1e-4 * pow(1e6, i / (POINTS - 1.0));
    FILE *file = csv_open("laplace_additive.csv", "run,p,transform,exact");
    for (int run = 0; run < 3; run++) {
        double number, dt = shares[run] * step;
        must(solver, coag_laplace(solver, state, 0, &number));
        for (int i = 0; i < POINTS; i++) must(solver, coag_laplace(solver, state, p[i], &f[i]));
        for (int n = 0; n * dt < end; n++) {
            double h = fmin(dt, end - n * dt);
            for (int i = 0; i < POINTS; i++)
                f[i] += h * ((number - f[i]) * (f[i + 1] - f[i]) / (p[i + 1] - p[i]) - f[i]);
            number -= h * number;
        }
        /* Scaled to 1 at p = 0, as in the paper. */
        for (int i = 0; i < POINTS; i++)
            CSV_ROW(file, run, p[i], f[i] / number, exact_additive(p[i], end) / exp(-end));
    }
    csv_close(file);
    coag_destroy(solver);
}

void laplace_space_figures(void)
{
    constant_kernel();
    additive_kernel();
}
