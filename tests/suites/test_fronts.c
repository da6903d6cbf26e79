/* Growth led by a steep front, and the positive shape that it rests on. */
#include "support.h"

static double error_after(coag_solver *solver, int which, double *state, int calls)
{
    double wanted[MAX_STATE];
    for (int call = 0; call < calls; call++)
        must(solver, coag_advance(solver, state, NULL, problems[which].end / calls));
    known_masses(which, wanted);
    return distance(state, wanted, problems[which].bins);
}

/* The tail that decides the result holds no mass while it does so. */
START_TEST(one_long_call_agrees_with_many_short_ones)
{
    int which = DRIFT + _i / 2;
    double once[MAX_STATE], often[MAX_STATE];
    coag_solver *solver = for_problem(&problems[which], problems[which].bins, 2 + _i % 2, once);
    memcpy(often, once, sizeof often);
    error_after(solver, which, once, 1);
    ck_assert_double_le(error_after(solver, which, often, 200), _i == 0 ? 0.007 : 0.002);
    ck_assert_double_le(distance(once, often, problems[which].bins), 0.012);
}
END_TEST

/* Each bin has a width of its own, and so its own fits. */
START_TEST(fronts_keep_their_pace_on_uneven_grids)
{
    double edges[30], state[MAX_STATE], wanted[MAX_STATE] = {0};
    const struct problem *problem = &problems[DRIFT];
    coag_solver *coarse = for_problem(problem, BINS, 0, state);
    OK(coag_edge_masses(coarse, state));
    seed(_i);
    int bins = 0, first[BINS + 1];
    for (int j = 0; j <= BINS; j++) {
        first[j] = bins;
        edges[bins++] = state[j];
        if (j < 16 && j % 2 == _i % 2) edges[bins++] = state[j] * uniform(1.2, 7);
    }
    coag_solver *solver = on_edges(bins - 1, edges, 2 + _i / 2 % 2);
    OK(coag_set_kernel(solver, problem->kernel, NULL));
    OK(coag_project(solver, problem->start, NULL, state));
    OK(coag_advance(solver, state, NULL, problem->end));
    for (int j = 0; j < BINS; j++) state[j] = sum(state + first[j], first[j + 1] - first[j]);
    known_masses(DRIFT, wanted);
    ck_assert_double_le(distance(state, wanted, BINS), 0.02);
}
END_TEST

/* A host's advection mixes young and old cells. The reference is the same mixture on finer bins. */
START_TEST(mixed_cells_evolve_as_on_fine_bins)
{
    double state[2][MAX_STATE], old[MAX_STATE];
    coag_solver *solver[2];
    for (int fine = 0; fine < 2; fine++) {
        solver[fine] = for_problem(&problems[DRIFT], fine ? 3 * BINS : BINS, fine ? 3 : 2 + _i % 2,
                                   state[fine]);
        memcpy(old, state[fine], sizeof old);
        OK(coag_advance(solver[fine], old, NULL, _i < 2 ? 2 : 4));
        for (int i = 0; i < coag_state_size(solver[fine]); i++)
            state[fine][i] = 0.9 * state[fine][i] + 0.1 * old[i];
        OK(coag_advance(solver[fine], state[fine], NULL, 4));
    }
    OK(coag_transfer(solver[1], state[1], solver[0], old));
    ck_assert_double_le(distance(state[0], old, BINS), 0.025);
}
END_TEST

/* With K = 1 and f = exp(-x), the flux is x^2 exp(-x) / 2. The bin below each edge is a front. */
START_TEST(flux_follows_an_exponential_tail)
{
    double state[MAX_STATE], flux[9], x = 6 + 2 * (_i - _i % 2);
    coag_solver *solver = on_log_grid(8, x / pow(6, 7), x * 6, 2 + _i % 2);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 1));
    OK(coag_project(solver, g_exponential, NULL, state));
    OK(coag_flux(solver, state, NULL, flux));
    NEAR(flux[7], x * x * exp(-x) / 2, 0.015 * (x - 4));
}
END_TEST

/* Under K = x y the second moment is 2 / (1 - 2 t). */
START_TEST(a_thin_tail_keeps_its_second_moment)
{
    struct problem problem = {
        .low = 1e-3, .high = 1e9, .kernel = k_multiplicative, .start = g_exponential};
    double state[MAX_STATE];
    coag_solver *solver = for_problem(&problem, 60, 2, state);
    OK(coag_advance(solver, state, NULL, 0.49));
    NEAR(moment(solver, state, 2), 100, 0.015);
}
END_TEST

static double k_sweep(double x, double y, void *user)
{
    (void)user;
    return (x < 1e3) != (y < 1e3) ? pow(fmax(x, y), 2.0 / 3) : 0;
}

static double g_seeded(double x, void *user)
{
    return g_exponential(x, user) + 1e-4 * exp(-2 * pow(log(x / 3e5), 2)) / (x * sqrt(PI / 2));
}

/* A narrow peak sweeps up 1e4 times its mass, on bins a decade wide. Any of it that stalled behind
 * would multiply. */
START_TEST(sweepers_keep_their_number)
{
    struct problem problem = {.low = 1e-3, .high = 1e15, .kernel = k_sweep, .start = g_seeded};
    double state[MAX_STATE];
    coag_solver *solver = for_problem(&problem, 18, _i, state);
    OK(coag_advance(solver, state, NULL, 1e4));
    for (int i = 0; i < coag_state_size(solver); i++) state[i] *= i % 18 >= 6;
    NEAR(moment(solver, state, 0), 1e-4 / 3e5 * exp(0.125), 0.1);
}
END_TEST

/* Far past where its series has dipped below zero. */
START_TEST(a_gamma_distribution_is_read_exactly)
{
    double state[MAX_STATE], x[] = {1e-5, 0.2, 3, 20, 39}, g[5];
    coag_solver *solver = on_log_grid(7, 4e-6, 40, _i);
    OK(coag_project(solver, g_exponential, NULL, state));
    OK(coag_evaluate(solver, state, 5, x, g));
    for (int i = 0; i < 5; i++) NEAR(g[i], g_exponential(x[i], NULL), 1e-6);
    NEAR(moment(solver, state, 0), exp(-4e-6), 1e-9);
}
END_TEST

/* Whatever modes a host passes, they come back as ones that the shape has, and stay so. */
START_TEST(impossible_moments_are_repaired)
{
    enum { POINTS = 2000 };
    double state[4] = {1}, again[4], x[POINTS], g[POINTS], mass = 0, mean = 0;
    seed(_i);
    double width = uniform(0.1, 5);
    coag_solver *solver = on_log_grid(1, 1, exp(width), 1 + _i % 3);
    for (int c = 1; c < 4; c++) state[c] = uniform(-1, 1) * log_uniform(0.1, 30);
    OK(coag_transfer(solver, state, solver, again));
    for (int i = 0; i < POINTS; i++) x[i] = exp(width * (i + 0.5) / POINTS);
    OK(coag_evaluate(solver, state, POINTS, x, g));
    ck_assert_double_ge(least(g, POINTS), 0);
    for (int i = 0; i < POINTS; i++) {
        mass += g[i] * x[i] * width / POINTS;
        mean += g[i] * x[i] * width / POINTS * (2 * (i + 0.5) / POINTS - 1);
    }
    NEAR(mass, 1, 0.01);
    ck_assert_double_eq_tol(again[1], 3 * mean / mass, 1e-2);
    ck_assert_double_eq_tol(again[1], fmax(fmin(state[1], 2.94), -2.94), 0.1);
}
END_TEST

void add_front_tests(TCase *tests)
{
    tcase_add_loop_test(tests, one_long_call_agrees_with_many_short_ones, 0, 4);
    ADD_SEEDED(tests, fronts_keep_their_pace_on_uneven_grids, 4);
    tcase_add_loop_test(tests, mixed_cells_evolve_as_on_fine_bins, 0, 4);
    tcase_add_loop_test(tests, flux_follows_an_exponential_tail, 0, 6);
    tcase_add_test(tests, a_thin_tail_keeps_its_second_moment);
    tcase_add_loop_test(tests, sweepers_keep_their_number, 2, 4);
    tcase_add_loop_test(tests, a_gamma_distribution_is_read_exactly, 2, 4);
    ADD_SEEDED(tests, impossible_moments_are_repaired, 60);
}
