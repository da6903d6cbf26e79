/* Whole runs against exact solutions and moment laws. */
#include "support.h"

START_TEST(standard_cases)
{
    static const double allowed[PROBLEMS][4] = {
        {0.13, 0.011, 4e-4, 1.5e-4}, {0.45, 0.018, 3e-4, 2e-4}, {0.19, 0.013, 4e-4, 1.5e-4},
        {0.38, 0.05, 0.008, 0.0035}, {0, 0.8, 0.01, 0.007},     {0, 0.02, 0.011, 0.011}};
    int which = _i / 4, order = _i % 4, bins = problems[which].bins;
    double state[MAX_STATE], wanted[MAX_STATE];
    coag_solver *solver = for_problem(&problems[which], bins, order, state);
    double mass = sum(state, bins);
    known_masses(which, wanted);
    OK(coag_advance(solver, state, NULL, problems[which].end));
    if (which < DRIFT || order > 0) /* order 0 leaves nothing of a steep front */
        ck_assert_double_le(distance(state, wanted, bins), allowed[which][order]);
    NEAR(sum(state, bins), mass, 1e-14);
    ck_assert_double_ge(least(state, bins), 0);
}
END_TEST

START_TEST(converges_at_order_plus_one)
{
    int order = _i % 4;
    struct problem problem = problems[_i / 4];
    double error[2], state[MAX_STATE];
    problem.low = 1e-8, problem.high = 400, problem.end = 0.5;
    for (int k = 0; k < 2; k++) {
        coag_solver *solver = for_problem(&problem, 48 << k, order, state);
        OK(coag_set_tolerance(solver, 1e-7));
        OK(coag_advance(solver, state, NULL, problem.end));
        error[k] = continuous_error(solver, state, problem.exact, problem.end);
    }
    ck_assert_double_eq_tol(log2(error[0] / error[1]), order + 1, 0.3);
}
END_TEST

START_TEST(steps_are_third_order)
{
    double state[3][MAX_STATE];
    for (int k = 0; k < 3; k++) {
        coag_solver *solver = for_problem(&problems[ADDITIVE], BINS, 0, state[k]);
        for (int step = 0; step < 16 << k; step++)
            OK(coag_step(solver, state[k], NULL, 1.0 / (16 << k)));
    }
    double ratio = distance(state[0], state[1], BINS) / distance(state[1], state[2], BINS);
    ck_assert_double_eq_tol(log2(ratio), 3, 0.2);
}
END_TEST

/* Before the gel M0 = 1 - t/2 and M2 = 2 / (1 - 2t). After it the mass left is (2t)^(-2/3). */
START_TEST(multiplicative_through_gelation)
{
    enum { N = 26 };
    double state[MAX_STATE], wanted[N], escaped, t = 0.25;
    coag_solver *solver = on_log_grid(N, 1e-4, 3000, 2);
    OK(coag_set_boundary(solver, COAG_BOUNDARY_OPEN));
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_MULTIPLICATIVE, 1));
    OK(coag_project(solver, g_exponential, NULL, state));
    double mass = sum(state, N);
    OK(coag_advance(solver, state, NULL, t));
    NEAR(moment(solver, state, 0), 1 - t / 2, 2e-3);
    NEAR(moment(solver, state, 2), 2 / (1 - 2 * t), 5e-3);
    NEAR(sum(state, N), mass, 1e-5);

    OK(coag_advance(solver, state, NULL, 0.75));
    t = 1;
    bin_masses(solver, g_multiplicative, &t, wanted);
    ck_assert_double_le(distance(state, wanted, N - 6), 0.005);
    NEAR(sum(state, N), pow(2 * t, -2.0 / 3), 0.01);
    OK(coag_escaped_mass(solver, &escaped));
    NEAR(sum(state, N) + escaped, mass, 1e-12);
}
END_TEST

/* The heaviest bins turn over 1e9 times faster than the cell, which explicit steps would follow. */
START_TEST(a_gel_leaves_a_long_grid_in_few_steps)
{
    enum { N = 30 };
    double state[MAX_STATE], t = 4;
    coag_solver *solver = on_log_grid(N, 1e-3, 1e9, _i);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_MULTIPLICATIVE, 1));
    OK(coag_set_boundary(solver, COAG_BOUNDARY_OPEN));
    OK(coag_set_step_limit(solver, 1000));
    OK(coag_project(solver, g_exponential, NULL, state));
    OK(coag_advance(solver, state, NULL, t));
    NEAR(sum(state, N), pow(2 * t, -2.0 / 3), 0.002);
}
END_TEST

START_TEST(tolerance_controls_the_error)
{
    static const double tolerances[] = {1e-9, 1e-2, 1e-4, 1e-6};
    double state[4][MAX_STATE];
    for (int k = 0; k < 4; k++) {
        coag_solver *solver = for_problem(&problems[BROWNIAN], BINS, 0, state[k]);
        OK(coag_set_tolerance(solver, tolerances[k]));
        OK(coag_advance(solver, state[k], NULL, 5));
        double error = distance(state[k], state[0], BINS);
        ck_assert(k == 0 || (error < 3 * tolerances[k] && error > 0.01 * tolerances[k]));
    }
}
END_TEST

/* These call lengths end at third, second and first order. */
START_TEST(short_calls_add_up_to_less_than_the_tolerance)
{
    static const int calls[] = {150, 1000, 40000};
    double often[MAX_STATE], tight[MAX_STATE];
    coag_solver *solver = for_problem(&problems[ADDITIVE], BINS, 0, often);
    memcpy(tight, often, sizeof tight);
    for (int call = 0; call < calls[_i]; call++)
        OK(coag_advance(solver, often, NULL, 3.0 / calls[_i]));
    NEAR(count_of(solver, COAG_COUNT_RATES) / count_of(solver, COAG_COUNT_STEPS), 3 - _i, 0.1);
    OK(coag_set_tolerance(solver, 1e-8));
    OK(coag_advance(solver, tight, NULL, 3));
    ck_assert_double_le(distance(often, tight, BINS), 2e-4);
}
END_TEST

static void call_often(int which, int order, double tolerance, int calls, double *state)
{
    coag_solver *solver = for_problem(&problems[which], problems[which].bins, order, state);
    OK(coag_set_tolerance(solver, tolerance));
    OK(advance_in_calls(solver, state, NULL, problems[which].end, calls));
}

/* The shortest calls end at first order. They are many, so only one case takes them. */
START_TEST(short_calls_are_as_accurate_as_one)
{
    static const int calls[] = {150, 1000, 40000};
    int which = _i / 2, order = _i % 2 * 2, bins = problems[which].bins;
    double tight[MAX_STATE], state[MAX_STATE];
    call_often(which, order, 1e-8, 1, tight);
    call_often(which, order, 1e-3, 1, state);
    double once = distance(state, tight, bins);
    for (int k = 0; k < (which == ADDITIVE && order == 0 ? 3 : 2); k++) {
        call_often(which, order, 1e-3, calls[k], state);
        double often = distance(state, tight, bins);
        ck_assert_msg(often <= fmax(once, 0.5e-3),
                      "%s at order %d: %d calls err by %.2g, and one by %.2g", problems[which].name,
                      order, calls[k], often, once);
    }
}
END_TEST

/* Seeds in a bath of dust keep their number and gain mass as dx/dt = x^(2/3), so they stay a narrow
 * peak. Mass that is left behind multiplies. */
static double k_accretion(double x, double y, void *user)
{
    (void)user;
    return (x < 1e-4) != (y < 1e-4) ? pow(fmax(x, y), 2.0 / 3) : 0;
}

START_TEST(trace_seeds_grow_at_their_own_pace)
{
    enum { N = 24, SEED = 10 };
    double state[MAX_STATE] = {0}, t = 120;
    coag_solver *solver = on_log_grid(N, 1e-5, 1e7, 2 + _i);
    OK(coag_set_kernel(solver, k_accretion, NULL));
    state[SEED] = 1e-9;
    double wanted = moment(solver, state, 0) * pow(1.2 + t / 3, 3);
    state[0] = 1;
    OK(coag_advance(solver, state, NULL, t));
    NEAR(sum(state + SEED, N - SEED), wanted, 0.1);
}
END_TEST

void add_exact_tests(TCase *tests)
{
    tcase_add_loop_test(tests, standard_cases, 0, 4 * PROBLEMS);
    tcase_add_loop_test(tests, converges_at_order_plus_one, 0, 8);
    tcase_add_test(tests, steps_are_third_order);
    tcase_add_test(tests, multiplicative_through_gelation);
    tcase_add_loop_test(tests, a_gel_leaves_a_long_grid_in_few_steps, 1, 4);
    tcase_add_test(tests, tolerance_controls_the_error);
    tcase_add_loop_test(tests, short_calls_add_up_to_less_than_the_tolerance, 0, 3);
    tcase_add_loop_test(tests, short_calls_are_as_accurate_as_one, 0, 2 * PROBLEMS);
    tcase_add_loop_test(tests, trace_seeds_grow_at_their_own_pace, 0, 2);
}
