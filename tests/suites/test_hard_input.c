/* Ordinary but awkward input, which must just work. */
#include "support.h"

/* Variant v has state form v % 2, and no speed source or source v / 2 - 1. */
enum { VARIANTS = 14 };

static double env[MAX_ENV];

static coag_solver *variant(int v, double *state)
{
    coag_solver *solver = for_problem(&problems[BROWNIAN], BINS, 2, state);
    OK(coag_set_state_form(solver, COAG_STATE_MODES + v % 2));
    OK(coag_set_speeds(solver, (1 << v / 2) / 2));
    seed(v);
    random_env(solver, env);
    return solver;
}

static void check_sound(const double *state, int bins, double mass)
{
    ck_assert_double_ge(least(state, bins), 0);
    NEAR(sum(state, bins), mass, 1e-13);
}

START_TEST(empty_and_nearly_empty_cells)
{
    double state[MAX_STATE], zeros[MAX_STATE] = {0};
    coag_solver *solver = variant(_i, state);
    memset(state, 0, sizeof state);
    ck_assert_double_eq(coag_cfl_dt(solver, state, env), DBL_MAX);
    OK(coag_step(solver, state, env, DBL_MAX));
    OK(coag_advance(solver, state, env, DBL_MAX));
    ck_assert(same_bits(state, zeros, MAX_STATE));

    state[3] = 1e-310;
    OK(coag_advance(solver, state, env, 1));
    ck_assert_double_eq(state[3], 1e-310);
    for (int j = 0; j < BINS; j += 19) {
        memset(state, 0, sizeof state);
        state[j] = 1;
        OK(coag_advance(solver, state, env, 10));
        check_sound(state, BINS, 1);
    }
}
END_TEST

START_TEST(no_time_and_no_speed_change_nothing)
{
    double state[MAX_STATE], start[MAX_STATE];
    coag_solver *solver = variant(_i, start);
    memcpy(state, start, sizeof state);
    OK(coag_step(solver, state, env, 0));
    OK(coag_advance(solver, state, env, 0));
    ck_assert(same_bits(state, start, coag_state_size(solver)));
    if (coag_env_size(solver) == 0) OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 0));
    memset(env, 0, sizeof env);
    ck_assert_double_eq(coag_cfl_dt(solver, state, env), DBL_MAX);
    OK(coag_advance(solver, state, env, DBL_MAX));
    ck_assert(same_bits(state, start, BINS));
}
END_TEST

START_TEST(zero_stokes_numbers_feel_no_turbulence)
{
    double still[MAX_STATE], stirred[MAX_STATE], gas[3 + BINS] = {1, 1e3, 1e8};
    coag_solver *solver = for_problem(&problems[BROWNIAN], BINS, 2, still);
    memcpy(stirred, still, sizeof still);
    OK(coag_set_speeds(solver, COAG_SPEED_BROWNIAN));
    OK(coag_advance(solver, still, gas, 1));
    OK(coag_set_speeds(solver, COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE));
    OK(coag_advance(solver, stirred, gas, 1));
    ck_assert_double_le(distance(stirred, still, BINS), 1e-12);
    for (int j = 0; j < BINS; j += 2) gas[3 + j] = j % 4 ? 1e-3 : 1e300;
    OK(coag_advance(solver, stirred, gas, 1e-3));
    check_sound(stirred, BINS, sum(still, BINS));
    ck_assert_double_gt(distance(stirred, still, BINS), 0.01);
}
END_TEST

START_TEST(negatives_from_advection_are_absorbed)
{
    double state[MAX_STATE];
    coag_solver *solver = variant(_i, state);
    state[15] = -1e-17, state[16] = -9e-11, state[17] = -0.0;
    for (int j = 0; j < BINS; j++) state[BINS + j] = j % 2 ? 5 * state[j] : -1e300;
    double mass = sum(state, BINS);
    OK(coag_advance(solver, state, env, 0.01));
    check_sound(state, BINS, mass);
    for (int j = 0; _i % 2 == 0 && j < BINS; j++)
        ck_assert_double_ge(state[j] + state[2 * BINS + j] - fabs(state[BINS + j]), -1e-15);
    state[16] = -2e-10;
    REFUSED(solver, coag_advance(solver, state, env, 0.01), COAG_ERROR_STATE, "bin 16");
}
END_TEST

START_TEST(any_step_keeps_mass_and_sign)
{
    double state[MAX_STATE];
    coag_solver *solver = variant(_i, state);
    double mass = sum(state, BINS), dt = coag_cfl_dt(solver, state, env);
    for (int k = 1; k < 300; k *= 3) {
        OK(coag_step(solver, state, env, dt * pow(10, k)));
        check_sound(state, BINS, mass);
    }
}
END_TEST

START_TEST(very_long_calls_end)
{
    double state[MAX_STATE];
    coag_solver *solver = variant(_i, state);
    double mass = sum(state, BINS);
    OK(coag_set_step_limit(solver, 3000));
    OK(coag_advance(solver, state, env, 1e12 * coag_cfl_dt(solver, state, env)));
    check_sound(state, BINS, mass);
    ck_assert_double_gt(state[BINS - 1], 0.99);
    OK(coag_advance(solver, state, env, DBL_MAX));
    check_sound(state, BINS, mass);
}
END_TEST

START_TEST(any_units_give_the_same_answer)
{
    double wanted[MAX_STATE], start[MAX_STATE], state[MAX_STATE], gas[3 + BINS] = {1, 1, 1e6};
    double m = _i % 2 ? 1e100 : 1e-100, density = _i / 2 % 2 ? 1e100 : 1e-100,
           v = _i / 4 ? 1e50 : 1e-50;
    coag_solver *solver = for_problem(&problems[BROWNIAN], BINS, 2, start);
    for (int j = 0; j < BINS; j++) gas[3 + j] = 1e-4 * exp(0.35 * j);
    for (int scaled = 0; scaled < 2; scaled++) {
        double *cell = scaled ? state : wanted;
        if (scaled)
            solver = on_log_grid(BINS, 1e-3 * m, 1e6 * m, 2), gas[0] = m * v * v, gas[1] = v;
        OK(coag_set_builtin_kernel(solver, COAG_KERNEL_GEOMETRIC, scaled ? cbrt(m) / density : 1));
        OK(coag_set_speeds(solver, COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE));
        for (int i = 0; i < 3 * BINS; i++) cell[i] = start[i] * (scaled ? density : 1);
        OK(coag_advance(solver, cell, gas, scaled ? 5 / v : 5));
    }
    for (int j = 0; j < BINS; j++) state[j] /= density;
    ck_assert_double_gt(distance(wanted, start, BINS), 1);
    ck_assert_double_le(distance(state, wanted, BINS), 1e-9);
}
END_TEST

/* With K = 1, M0 = 1 / (1 + t/2) and the mass is x exp(-x) stretched, on any grid. */
START_TEST(odd_grids)
{
    enum { N = 80 };
    double edges[N + 1], state[MAX_STATE], wanted[N], t = 2;
    int bins = _i == 1 ? 24 : N;
    seed(_i);
    for (int j = 0; j <= bins; j++) {
        double uneven = j ? edges[j - 1] * (j % 7 ? log_uniform(1.001, 1.5) : 2.5) : 1e-5;
        double choices[] = {pow(10, j / 2.0 - 20), ldexp(1, j - 15), 1e-3 + j * (0.1 + 0.005 * j),
                            uneven};
        edges[j] = choices[_i];
    }
    coag_solver *solver = on_edges(bins, edges, 2);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 1));
    OK(coag_project(solver, g_exponential, NULL, state));
    double mass = sum(state, bins);
    OK(coag_advance(solver, state, NULL, t));
    check_sound(state, bins, mass);
    bin_masses(solver, g_constant, &t, wanted);
    ck_assert_double_le(distance(state, wanted, bins), 0.006);
}
END_TEST

/* In one narrow bin every product leaves, so the mass falls as 1 / (1 + M0 t). */
START_TEST(one_bin)
{
    double state[4] = {3};
    coag_solver *solver = on_log_grid(1, 1, 1.001, _i);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 1));
    ck_assert_double_eq(coag_cfl_dt(solver, state, NULL), DBL_MAX);
    OK(coag_set_boundary(solver, COAG_BOUNDARY_OPEN));
    OK(coag_advance(solver, state, NULL, 1));
    NEAR(state[0], 3.0 / 4, 2e-3);

    solver = on_log_grid(1, 1e-20, 1e20, _i);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_BROWNIAN, 1));
    state[0] = 3;
    OK(coag_advance(solver, state, NULL, 1e12));
    ck_assert_double_eq(state[0], 3);
}
END_TEST

/* Large bodies sweep up grains 1e20 times lighter, so that in doubles big + small == big. The
 * kernel's jump is at `user`. */
static double k_sweep(double x, double y, void *user)
{
    return (x < *(double *)user) != (y < *(double *)user);
}

START_TEST(small_grains_are_swept_up)
{
    enum { N = 48, BIG = 42, SMALL = 2 };
    double state[MAX_STATE] = {0}, jump = 1e-4;
    coag_solver *solver = on_log_grid(N, 1e-16, 1e8, _i);
    OK(coag_set_kernel(solver, k_sweep, &jump));
    OK(coag_set_step_limit(solver, 300));
    state[BIG] = 1;
    double time = 1 / moment(solver, state, 0);
    state[SMALL] = 0.01;
    OK(coag_advance(solver, state, NULL, time));
    NEAR(state[SMALL], 0.01 / exp(1), 0.02);
    OK(coag_advance(solver, state, NULL, 1e12 * time));
    NEAR(sum(state + BIG, N - BIG), 1.01, 1e-13);
}
END_TEST

/* They hold next to none of the mass, but nearly all of the number. */
START_TEST(trace_grains_decay_at_their_own_pace)
{
    enum { N = 60, BIG = 55 };
    double state[MAX_STATE] = {0}, jump = 1e-4;
    coag_solver *solver = on_log_grid(N, 1e-20, 1e10, 1);
    OK(coag_set_kernel(solver, k_sweep, &jump));
    state[BIG] = 1;
    double time = 1 / moment(solver, state, 0);
    state[0] = 1e-20;
    for (int call = 0; call < 4; call++) OK(coag_advance(solver, state, NULL, time / 2));
    NEAR(state[0], 1e-20 * exp(-2), 0.02);
}
END_TEST

/* Only the part of the bin below the jump is swept. */
START_TEST(a_jump_inside_a_bin)
{
    double state[6] = {1, 0, 1}, rate[6], share = 0.1 + 0.2 * _i, jump = pow(2, share);
    coag_solver *solver = on_edges(3, (const double[]){1, 2, 1e6, 2e6}, 0);
    OK(coag_set_kernel(solver, k_sweep, &jump));
    OK(coag_set_boundary(solver, COAG_BOUNDARY_OPEN));
    state[0] = 1e-20;
    OK(coag_rate(solver, state, NULL, rate));
    ck_assert_double_eq_tol(-rate[0] / state[0] / (0.5e-6 / log(2)), share, 0.03);
}
END_TEST

START_TEST(a_host_may_allow_larger_negatives)
{
    double state[MAX_STATE];
    coag_solver *solver = for_problem(&problems[BROWNIAN], BINS, 2, state);
    state[12] = -2e-6;
    double mass = sum(state, BINS);
    OK(coag_set_negative_share(solver, 1.9e-6));
    REFUSED(solver, coag_advance(solver, state, NULL, 0.1), COAG_ERROR_STATE, "negative_share");
    OK(coag_set_negative_share(solver, 2.1e-6));
    OK(coag_advance(solver, state, NULL, 0.1));
    ck_assert_double_ge(least(state, BINS), 0);
    NEAR(sum(state, BINS), mass, 1e-14);
}
END_TEST

START_TEST(an_infinite_reynolds_number_is_the_limit)
{
    double state[2][MAX_STATE];
    for (int k = 0; k < 2; k++) {
        coag_solver *solver = for_disc(BINS, _i, 1000, state[k], env);
        env[2] = k ? HUGE_VAL : 1e100, env[3] = 0;
        OK(coag_advance(solver, state[k], env, 3e3 * YEAR));
    }
    ck_assert_double_lt(state[0][0], 0.1 * sum(state[0], BINS));
    ck_assert_double_le(distance(state[1], state[0], BINS), 1e-9);
}
END_TEST

/* A linear grid with a tiny edge in place of 0. Under K = 1, one particle becomes half by t = 2. */
START_TEST(a_vast_first_bin_stays_sane)
{
    double edges[41], state[MAX_STATE];
    for (int j = 0; j <= 40; j++) edges[j] = j ? 0.5 * j : pow(1e-3, 1 + _i);
    coag_solver *solver = on_edges(40, edges, 2);
    OK(coag_set_kernel(solver, k_constant, NULL));
    OK(coag_project(solver, g_exponential, NULL, state));
    NEAR(moment(solver, state, 0), 1, 0.01);
    ck_assert_int_le(sub_cycle(solver, state, NULL, 0.3, 2), 10);
    NEAR(moment(solver, state, 0), 0.5, 0.15);
}
END_TEST

void add_hard_input_tests(TCase *tests)
{
    tcase_add_test(tests, a_host_may_allow_larger_negatives);
    tcase_add_loop_test(tests, an_infinite_reynolds_number_is_the_limit, 0, 4);
    tcase_add_loop_test(tests, a_vast_first_bin_stays_sane, 0, 4);
    tcase_add_loop_test(tests, empty_and_nearly_empty_cells, 0, VARIANTS);
    tcase_add_loop_test(tests, no_time_and_no_speed_change_nothing, 0, VARIANTS);
    tcase_add_test(tests, zero_stokes_numbers_feel_no_turbulence);
    tcase_add_loop_test(tests, negatives_from_advection_are_absorbed, 0, VARIANTS);
    tcase_add_loop_test(tests, any_step_keeps_mass_and_sign, 0, VARIANTS);
    tcase_add_loop_test(tests, very_long_calls_end, 0, VARIANTS);
    tcase_add_loop_test(tests, any_units_give_the_same_answer, 0, 8);
    tcase_add_loop_test(tests, odd_grids, 0, 4);
    tcase_add_loop_test(tests, one_bin, 0, 4);
    tcase_add_loop_test(tests, small_grains_are_swept_up, 0, 4);
    tcase_add_test(tests, trace_grains_decay_at_their_own_pace);
    tcase_add_loop_test(tests, a_jump_inside_a_bin, 0, 5);
}
