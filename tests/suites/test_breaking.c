/* Fragmentation, erosion and bouncing, and calls far longer than a collision time. */
#include "support.h"

#define BREAKS COAG_EFFECT_FRAGMENTATION
#define BOUNCES COAG_EFFECT_BOUNCING

/* The share of Maxwellian collisions above `ratio` times their root-mean-square speed. */
static double faster(double ratio)
{
    return (1 + 1.5 * ratio * ratio) * exp(-1.5 * ratio * ratio);
}

static coag_solver *four_bins(coag_kernel_fn *kernel, const double *edges, int order, int effects)
{
    coag_solver *solver = on_edges(4, edges, order);
    OK(coag_set_effects(solver, effects));
    OK(coag_set_kernel(solver, kernel, NULL));
    OK(coag_set_speeds(solver, COAG_SPEED_UNIFORM));
    return solver;
}

/* Grains of mass 1000.5, which meet at a speed of 2. */
START_TEST(equal_grains_stick_bounce_and_break_in_their_shares)
{
    static const double slopes[] = {11.0 / 6, 1.5, 2, 2.7};
    double state[16] = {0, 0, 1}, rate[16], flux[5], hits = 2 / 1000.5, s = 2 - slopes[_i / 4];
    double env[] = {2, 3, 0.25 * 1000.5}; /* they bounce from a speed of 1 */
    coag_solver *solver =
        four_bins(k_constant, (double[]){1, 10, 1000, 1001, 4000}, _i % 4, BREAKS | BOUNCES);
    if (_i >= 4) OK(coag_set_fragments(solver, slopes[_i / 4], 10, 1));
    OK(coag_rate(solver, state, env, rate));
    double first_decade =
        s != 0 ? (pow(10, s) - 1) / (pow(1000.67, s) - 1) : log(10) / log(1000.67);
    NEAR(rate[3], hits * (1 - faster(0.5)), 1e-3);
    NEAR(rate[0], hits * faster(1.5) * first_decade, 1e-3);
    OK(coag_flux(solver, state, env, flux));
    NEAR(flux[1], -rate[0], 1e-12);
    NEAR(flux[3], rate[3], 1e-12);

    env[1] = 0.5; /* below the bouncing speed, so nothing bounces */
    OK(coag_rate(solver, state, env, rate));
    NEAR(rate[3], hits * (1 - faster(0.25)), 1e-3);
    OK(coag_set_effects(solver, BOUNCES));
    OK(coag_rate(solver, state, (double[]){2, env[2]}, rate));
    NEAR(rate[3], hits * (1 - faster(0.5)), 1e-3);
    ck_assert_double_eq(rate[0], 0);

    OK(coag_set_speeds(solver, 0)); /* then the speed is 1 */
    OK(coag_rate(solver, state, &env[2], rate));
    NEAR(rate[3], hits / 2 * (1 - faster(1)), 1e-3);
}
END_TEST

/* Far past the bouncing speed the share that sticks is y^2 / 2, which 1 less the rest would lose.
 */
START_TEST(the_few_that_stick_keep_their_digits)
{
    double state[16] = {0, 0, 1}, rate[16], ratio = pow(10, -2 - _i), y = 1.5 * ratio * ratio;
    coag_solver *solver =
        four_bins(k_constant, (double[]){1, 10, 1000, 1001, 4000}, _i % 4, BOUNCES);
    OK(coag_rate(solver, state, (double[]){1, 0.25 * 1000.5 * ratio * ratio}, rate));
    NEAR(rate[3], y * y / 2 / 1000.5, 1e-3);
}
END_TEST

static double k_unequal(double x, double y, void *user)
{
    (void)user;
    return (x < 100) != (y < 100);
}

START_TEST(erosion_digs_out_its_multiple)
{
    double state[16] = {1, 0, 0, 1}, rate[16], env[] = {2, 2}, dug = 3 * (_i % 2);
    coag_solver *solver =
        four_bins(k_unequal, (double[]){1, 1.001, 100, 1e4, 1e5}, 2 + _i / 2, BREAKS);
    OK(coag_set_fragments(solver, 11.0 / 6, 10, dug));
    OK(coag_rate(solver, state, env, rate));
    double hits = 2 * (1e-4 - 1e-5) / log(10);
    NEAR(rate[0], hits * ((1 + dug) * faster(1) - 1), 1e-3);
    NEAR(rate[2], 2 * faster(1) * dug / 1e4 / log(10), 2e-3);
}
END_TEST

/* Implicit steps, short explicit calls and the stable step must all find one steady state. */
static double g_pile(double x, void *user)
{
    (void)user;
    return x > 1000 && x < 1010 ? 0.1 : 0;
}

/* Each hit takes a grain of this pile into the bin below. A polynomial follows that only to a
 * factor, but must not stop it. */
START_TEST(a_pile_at_a_lower_edge_is_eroded_across_it)
{
    double state[16], rate[16], env[] = {2, 1e-3};
    for (int donor = 20; donor < 99; donor += 6) {
        coag_solver *solver =
            four_bins(k_unequal, (double[]){donor, donor + 0.1, 100, 1000, 1500}, _i, BREAKS);
        OK(coag_set_fragments(solver, 11.0 / 6, 10, 3));
        OK(coag_project(solver, g_pile, NULL, state));
        state[0] = 1;
        OK(coag_rate(solver, state, env, rate));
        double remnants = 2.0 / donor * (1 - 3.0 * donor / 1005);
        ck_assert_double_le(fabs(log(rate[2] / remnants)), log(4));
        destroy_solvers();
    }
}
END_TEST

START_TEST(any_length_of_call_finds_the_barrier)
{
    double state[MAX_STATE], steady[MAX_STATE], env[4 + BINS];
    coag_solver *solver = for_disc(BINS, 1 + _i % 3, _i < 3 ? 1000 : 100, steady, env);
    memcpy(state, steady, sizeof state);
    double mass = sum(state, BINS);
    for (int call = 0; call < 2000; call++)
        must(solver, coag_advance(solver, steady, env, 75 * YEAR));
    ck_assert_double_eq(count_of(solver, COAG_COUNT_IMPLICIT_STEPS), 0);

    tries(solver);
    OK(coag_advance(solver, state, env, 1.5e5 * YEAR));
    ck_assert_double_gt(count_of(solver, COAG_COUNT_IMPLICIT_STEPS), 0);
    ck_assert_double_le(tries(solver), 700);
    ck_assert_double_le(distance(state, steady, BINS), 1e-3);
    OK(coag_advance(solver, state, env, DBL_MAX));
    ck_assert_double_le(tries(solver), 150);
    ck_assert_double_le(distance(state, steady, BINS), 1e-4);
    NEAR(sum(state, BINS), mass, 1e-13);
    ck_assert_double_ge(least(state, BINS), 0);

    int cause, bin;
    sub_cycle(solver, state, env, 1, 2e4 * YEAR);
    ck_assert_double_le(distance(state, steady, BINS), 0.01);
    OK(coag_cfl_cause(solver, state, env, &cause, &bin));
    ck_assert(_i < 3 || (cause == COAG_CAUSE_BREAKING));
}
END_TEST

/* Past the barrier, a slow drain through an open top leaves the cell stiff while it changes. */
START_TEST(implicit_steps_follow_a_slow_change)
{
    double once[MAX_STATE], often[MAX_STATE], env[4 + BINS], escaped, end = 3e6 * YEAR;
    coag_solver *solver = for_disc(BINS, 2, 2400, once, env);
    OK(coag_set_boundary(solver, COAG_BOUNDARY_OPEN));
    memcpy(often, once, sizeof often);
    double mass = sum(once, BINS);
    OK(coag_advance(solver, once, env, end));
    ck_assert_double_gt(count_of(solver, COAG_COUNT_IMPLICIT_STEPS), 5);
    OK(coag_escaped_mass(solver, &escaped));
    NEAR(sum(once, BINS) + escaped, mass, 1e-13);
    ck_assert_double_gt(escaped, 0.2 * mass);
    sub_cycle(solver, often, env, 0.3, end);
    ck_assert_double_le(distance(once, often, BINS), 0.01);
}
END_TEST

START_TEST(extreme_thresholds_just_work)
{
    double plain[MAX_STATE], state[MAX_STATE], env[5 + BINS];
    coag_solver *solver = for_disc(BINS, _i % 4, DBL_MAX, state, env);
    OK(coag_set_state_form(solver, COAG_STATE_MODES + _i / 4));
    memcpy(plain, state, sizeof plain);
    double mass = sum(state, BINS), *threshold = &env[coag_env_offset(solver, BREAKS)];
    OK(coag_set_effects(solver, 0));
    OK(coag_advance(solver, plain, env, 5e3 * YEAR));
    OK(coag_set_effects(solver, BREAKS | BOUNCES));
    threshold[1] = DBL_MAX;
    OK(coag_advance(solver, state, env, 5e3 * YEAR));
    ck_assert_double_le(distance(state, plain, BINS), 2e-4);

    OK(coag_set_step_limit(solver, 2000));
    threshold[0] = 0;
    for (int last = 0; last < 2; last++) {
        OK(coag_advance(solver, state, env, 1e13 * YEAR));
        NEAR(state[0], mass, 1e-6);
        memset(state, 0, sizeof state);
        state[BINS - 1] = mass;
    }
    env[0] = env[1] = 0;
    OK(coag_advance(solver, state, env, DBL_MAX));
    ck_assert_double_eq(state[BINS - 1], mass);
}
END_TEST

/* A host at the full step, against one at a quarter of it. */
START_TEST(full_step_is_stable_with_effects)
{
    double edges[MAX_STATE], full[MAX_STATE], careful[MAX_STATE], env[4], top = 0;
    seed(_i);
    int bins = 10 + pick(25);
    random_edges(bins, 1, log_uniform(1e4, pow(10, 0.7 * bins)), edges);
    coag_solver *solver = on_edges(bins, edges, pick(4));
    random_kernel(solver);
    random_fragments(solver);
    OK(coag_set_speeds(solver, COAG_SPEED_UNIFORM | COAG_SPEED_BROWNIAN));
    OK(coag_set_effects(solver, BREAKS | pick(2) * BOUNCES));
    env[0] = 1, env[1] = pick(2), env[2] = log_uniform(0.3, 3),
    env[3] = log_uniform(1, edges[bins]);
    random_state(solver, bins / 2, full);
    memcpy(careful, full, sizeof full);
    for (int step = 0; step < 30 && top < 0.01; step++) {
        double dt = coag_cfl_dt(solver, full, env);
        OK(coag_step(solver, full, env, dt));
        for (int k = 0; k < 4; k++) OK(coag_step(solver, careful, env, dt / 4));
        ck_assert_double_le(variation(full, edges, bins), 1.25 * variation(careful, edges, bins));
        ck_assert_double_le(distance(full, careful, bins), 0.25);
        OK(coag_top_fraction(solver, full, &top));
    }
}
END_TEST

/* More cells than lanes turn stiff, among mild ones. The limit is one step short of what the
 * slowest needs, so only that fails. */
START_TEST(stiff_cells_in_a_batch_get_their_own_bits)
{
    enum { CELLS = 37, N = 12, SIZE = 3 * N, ENV = 4 + N };
    double start[MAX_STATE], cells[CELLS][SIZE], alone[CELLS][SIZE], gas[CELLS][ENV], dt[CELLS];
    double needed[CELLS], most = 0;
    int status[CELLS], stiff = 0;
    coag_solver *solver = for_disc(N, 2, 0, start, gas[0]);
    OK(coag_set_step_limit(solver, 20000));
    for (int c = 0; c < CELLS; c++) {
        memcpy(cells[c], start, sizeof cells[c]);
        memcpy(alone[c], start, sizeof alone[c]);
        memmove(gas[c], gas[0], sizeof gas[c]);
        gas[c][ENV - 1] = 20 * (1 + c), dt[c] = YEAR * pow(10, c * 7 % 13);
        OK(coag_advance(solver, alone[c], gas[c], dt[c]));
        stiff += count_of(solver, COAG_COUNT_IMPLICIT_STEPS) > 0;
        needed[c] = tries(solver);
        most = greater(most, needed[c]);
    }
    ck_assert(stiff > 8 && stiff < CELLS);

    OK(coag_set_step_limit(solver, (int64_t)most - 1));
    ck_assert_int_eq(coag_advance_cells(solver, CELLS, cells[0], gas[0], dt, status),
                     COAG_ERROR_STEP_LIMIT);
    double implicit = count_of(solver, COAG_COUNT_IMPLICIT_STEPS);
    ck_assert_double_gt(implicit, 100);
    for (int c = 0; c < CELLS; c++) {
        ck_assert_int_eq(status[c], needed[c] == most ? COAG_ERROR_STEP_LIMIT : COAG_OK);
        ck_assert(same_numbers(cells[c], status[c] ? start : alone[c], SIZE));
        memcpy(alone[c], start, sizeof alone[c]);
        ck_assert_int_eq(coag_advance(solver, alone[c], gas[c], dt[c]), status[c]);
    }
    ck_assert_double_eq(count_of(solver, COAG_COUNT_IMPLICIT_STEPS), 2 * implicit);
}
END_TEST

START_TEST(bad_effects_are_refused_by_name)
{
    static const double bad[] = {(double)NAN, HUGE_VAL, -20};
    double state[2][MAX_STATE], env[5 + BINS] = {0}, dt;
    coag_solver *s = for_disc(BINS, 1, 100, state[0], env);
    OK(coag_set_effects(s, BREAKS | BOUNCES));
    env[4 + BINS] = 1e-6;
    memcpy(state[1], state[0], sizeof state[0]);
    OK(coag_advance(s, state[0], env, 3e3 * YEAR));
    REFUSED(s, coag_set_effects(s, COAG_SPEED_UNIFORM), COAG_ERROR_CONSTANT, "COAG_EFFECT");
    REFUSED(s, coag_set_speeds(s, BREAKS), COAG_ERROR_CONSTANT, "COAG_SPEED");
    REFUSED(s, coag_set_fragments(s, bad[_i], 10, 1), COAG_ERROR_ARGUMENT, "slope");
    REFUSED(s, coag_set_fragments(s, 1.5, bad[_i], 1), COAG_ERROR_ARGUMENT, "erosion_ratio");
    REFUSED(s, coag_set_fragments(s, 1.5, 3.9, 3), COAG_ERROR_ARGUMENT, "erosion_ratio");
    REFUSED(s, coag_set_fragments(s, 1.5, 10, bad[_i]), COAG_ERROR_ARGUMENT, "excavation");
    for (int k = 0; k < 2; k++) {
        double good = env[3 + BINS + k];
        env[3 + BINS + k] = bad[_i];
        REFUSED(s, coag_advance(s, state[1], env, 1), COAG_ERROR_ENV,
                k ? "bouncing energy" : "breaking speed");
        env[3 + BINS + k] = good;
    }
    OK(coag_advance(s, state[1], env, 3e3 * YEAR));
    ck_assert(same_bits(state[0], state[1], 2 * BINS));

    OK(coag_set_speeds(s, 0));
    OK(coag_set_builtin_kernel(s, COAG_KERNEL_CONSTANT, 1));
    REFUSED(s, coag_criterion_dt(s, COAG_CRITERION_CONSTANT, state[0], env, &dt),
            COAG_ERROR_WRONG_KERNEL, "effects");
    REFUSED(s, coag_advance(s, state[0], NULL, 1), COAG_ERROR_NULL, "env");
}
END_TEST

/* Breaking overdraws some bins, and sticking sends what the others got through the top. */
START_TEST(a_far_too_long_step_keeps_the_mass_budget)
{
    double state[12] = {1, 1, 1}, speed = 1, escaped;
    coag_solver *solver = on_log_grid(3, 1, 1.27, 3);
    OK(coag_set_kernel(solver, k_geometric, NULL));
    OK(coag_set_boundary(solver, COAG_BOUNDARY_OPEN));
    OK(coag_set_effects(solver, COAG_EFFECT_FRAGMENTATION));
    OK(coag_step(solver, state, &speed, pow(3, _i)));
    OK(coag_escaped_mass(solver, &escaped));
    NEAR(sum(state, 3) + escaped, 3, 1e-12);
}
END_TEST

void add_breaking_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_far_too_long_step_keeps_the_mass_budget, 0, 4);
    tcase_add_loop_test(tests, equal_grains_stick_bounce_and_break_in_their_shares, 0, 16);
    tcase_add_loop_test(tests, the_few_that_stick_keep_their_digits, 0, 8);
    tcase_add_loop_test(tests, erosion_digs_out_its_multiple, 0, 4);
    tcase_add_loop_test(tests, a_pile_at_a_lower_edge_is_eroded_across_it, 1, 4);
    tcase_add_loop_test(tests, any_length_of_call_finds_the_barrier, 0, 6);
    tcase_add_test(tests, implicit_steps_follow_a_slow_change);
    tcase_add_loop_test(tests, extreme_thresholds_just_work, 0, 8);
    ADD_SEEDED(tests, full_step_is_stable_with_effects, 40);
    tcase_add_test(tests, stiff_cells_in_a_batch_get_their_own_bits);
    tcase_add_loop_test(tests, bad_effects_are_refused_by_name, 0, 3);
}
