/* Large grids and many calls. They take too long under sanitizers and emulation. */
#include "support.h"

START_TEST(a_thousand_bins)
{
    enum { N = 1000 };
    static double state[N], wanted[N];
    double t = 1;
    coag_solver *solver = on_log_grid(N, 1e-20, 1e20, 0);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 1));
    OK(coag_set_speeds(solver, COAG_SPEED_UNIFORM | COAG_SPEED_BROWNIAN));
    OK(coag_project(solver, g_exponential, NULL, state));
    OK(coag_advance_cells(solver, 1, state, (const double[]){1, 0}, &t, NULL));
    bin_masses(solver, g_constant, &t, wanted);
    ck_assert_double_le(distance(state, wanted, N), 0.003);
}
END_TEST

/* The first calls change each bin by less than its last digit. */
START_TEST(a_million_calls_keep_the_mass)
{
    enum { N = 6, CALLS = 1000000 };
    double state[3 * N] = {0.3, 0.5, 0.2}, start[3 * N], dt = _i ? 1e-5 : 1e-16;
    coag_solver *solver = on_log_grid(N, 1, 1e3, 2 * _i);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 1));
    memcpy(start, state, sizeof start);
    for (int call = 0; call < CALLS; call++)
        must(solver,
             call % 8 ? coag_advance(solver, state, NULL, dt) : coag_step(solver, state, NULL, dt));
    NEAR(sum(state, N), 1, 1e-10);
    OK(coag_advance(solver, start, NULL, CALLS * dt));
    ck_assert_double_le(distance(state, start, N), 1e-3);
}
END_TEST

void add_long_tests(TCase *tests)
{
    tcase_add_test(tests, a_thousand_bins);
    tcase_add_loop_test(tests, a_million_calls_keep_the_mass, 0, 2);
}
