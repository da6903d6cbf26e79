#include <coag.h>
#include <math.h>
#include <stdio.h>

enum { BINS = 20, ORDER = 2, CELLS = 4 };
static double kernel(double x, double y, void *k) { return *(double *)k * (x + y); }
static double start(double x, void *density) { return *(double *)density * x * exp(-x); }

int main(void)
{
    double edges[BINS + 1], state[CELLS][BINS * (ORDER + 1)], k = 0.5, number = 0;
    coag_solver *s;
    if (coag_log_grid(BINS, 1e-4, 1e6, edges) || coag_create(&s, BINS, edges, ORDER)) return 1;
    int error = coag_set_kernel(s, kernel, &k);
    for (int c = 0; c < CELLS && !error; c++) {
        double density = 1 + c, left = 1; /* the hydrodynamic step */
        error = coag_project(s, start, &density, state[c]);
        while (left > 0 && !error) {
            double dt = fmin(left, 0.3 * coag_cfl_dt(s, state[c], NULL));
            error = dt < 0 || coag_step(s, state[c], NULL, dt);
            left -= dt;
        }
        if (!error) error = coag_moment(s, state[c], 0, &number);
        if (!error) printf("cell %d: %.4f particles per volume\n", c, number);
    }
    if (error) puts(coag_last_error(s));
    coag_destroy(s);
    return error != 0;
}
