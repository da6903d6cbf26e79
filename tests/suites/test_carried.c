/* Amounts that go with the mass. */
#include "support.h"

/* Under K = 1 from g = x exp(-x), a species that at first makes up exp(-x) of each particle. Its
 * equation is linear, and is solved by the Laplace transform. */
static double g_species(double x, void *time)
{
    double a = 2 / (2 + *(double *)time), p = 1 / (2 - a), r = (1 - a) * p;
    return a * a *
           (x * (p * p * exp(-2 * x) + r * r * exp(-a * x)) +
            2 * p * p * r * (exp(-a * x) - exp(-2 * x)));
}

static double *add_species(coag_solver *solver, double *state)
{
    double *amount = state + coag_state_size(solver), start = 0;
    OK(coag_set_carried(solver, 1));
    bin_masses(solver, g_species, &start, amount);
    return amount;
}

START_TEST(a_species_follows_its_exact_solution)
{
    static const struct {
        int bins, form;
        bool fixed_steps;
        double error;
    } runs[] = {{20, COAG_STATE_MODES, false, 0.005},
                {40, COAG_STATE_MODES, false, 0.002},
                {20, COAG_STATE_BIN_MASSES, false, 0.005},
                {20, COAG_STATE_MODES, true, 0.005}};
    double state[MAX_STATE], wanted[MAX_STATE], end = 2;
    coag_solver *solver = for_problem(&problems[CONSTANT], runs[_i].bins, 2, state);
    OK(coag_set_state_form(solver, runs[_i].form));
    double *amount = add_species(solver, state);
    for (int call = 0; call < 20; call++)
        OK((runs[_i].fixed_steps ? coag_step : coag_advance)(solver, state, NULL, end / 20));
    bin_masses(solver, g_species, &end, wanted);
    ck_assert_double_lt(distance(amount, wanted, runs[_i].bins), runs[_i].error);
}
END_TEST

START_TEST(its_rate_is_the_exact_one)
{
    enum { FINE = 40 };
    double state[MAX_STATE], rate[MAX_STATE], later[FINE], dt = 1e-6, error = 0, size = 0;
    coag_solver *solver = for_problem(&problems[CONSTANT], FINE, 2, state);
    double *amount = add_species(solver, state);
    OK(coag_rate(solver, state, NULL, rate));
    bin_masses(solver, g_species, &dt, later);
    for (int j = 0; j < FINE; j++) {
        double wanted = (later[j] - amount[j]) / dt;
        error += fabs(rate[3 * FINE + j] - wanted);
        size += fabs(wanted);
    }
    ck_assert_double_lt(error, 0.02 * size);
    ck_assert_double_lt(fabs(sum(rate + 3 * FINE, FINE)), 1e-14 * size);
}
END_TEST

static double k_sweep(double x, double y, void *user)
{
    (void)user;
    return (x < 2) != (y < 2);
}

START_TEST(nuclei_go_to_their_sweepers_by_number)
{
    enum { N = 6 };
    double state[4 * N] = {1e-3, 0, 4e4, 0, 1e7}, *tag = state + 3 * N;
    coag_solver *solver = on_edges(N, (double[]){1, 2, 1e4, 2e4, 1e7, 2e7, 4e7}, 2);
    OK(coag_set_kernel(solver, k_sweep, NULL));
    OK(coag_set_carried(solver, 1));
    tag[0] = state[0];
    OK(coag_advance(solver, state, NULL, 100));
    NEAR(tag[2] + tag[3], 0.8e-3, 1e-3);
    NEAR(tag[4] + tag[5], 0.2e-3, 1e-3);
}
END_TEST

START_TEST(a_steady_state_of_breaking_mixes_all)
{
    double state[MAX_STATE], env[MAX_ENV], *ice = state + 3 * BINS;
    coag_solver *solver = for_disc(BINS, 2, 100, state, env);
    OK(coag_advance(solver, state, env, 2500 * YEAR));
    OK(coag_set_carried(solver, 1));
    for (int j = 0; j < BINS; j++) ice[j] = j % 2 ? state[j] : 0;
    double share = sum(ice, BINS) / sum(state, BINS);
    ck_assert(share > 0.05 && share < 0.95);
    OK(coag_advance(solver, state, env, 1e9 * YEAR));
    ck_assert_double_gt(count_of(solver, COAG_COUNT_IMPLICIT_STEPS), 0);
    for (int j = 0; j < BINS; j++) ice[j] /= share;
    ck_assert_double_lt(distance(ice, state, BINS), 1e-6);
}
END_TEST

/* Masses 1 and 1e4 meet, and so do 100 and 1e6, or with `near`, 100 and 300. */
static double k_two_pairs(double x, double y, void *near)
{
    double small = fmin(x, y), large = fmax(x, y);
    if (small < 50) return large > 5e3 && large < 5e4;
    return small < 200 && (near ? large > 200 && large < 500 : large > 5e5);
}

/* Every collision breaks. The amounts tag masses 1e4 and 100. */
START_TEST(fragments_bring_the_amounts_of_their_own_parents)
{
    enum { N = 9 };
    const double edges[] = {1, 1.01, 100, 101, 300, 303, 1e4, 1.01e4, 1e6, 1.01e6};
    double state[3 * N] = {1, 0, 1, 0, 1, 0, 1, 0, 1, [N + 6] = 1, [2 * N + 2] = 1}, rate[3 * N];
    coag_solver *solver = on_edges(N, edges, 0);
    OK(coag_set_effects(solver, COAG_EFFECT_FRAGMENTATION));
    OK(coag_set_carried(solver, 2));
    for (int near = 0; near < 2; near++) {
        OK(coag_set_kernel(solver, k_two_pairs, near ? solver : NULL));
        OK(coag_rate(solver, state, (const double[]){0}, rate));
        NEAR(rate[1], (near ? 4 / 301.5 * (cbrt(10) - 1) / (pow(301.5, 1.0 / 6) - 1) : 2 / 1.005e6),
             0.01);
        NEAR(rate[2 * N + 1], rate[1] / (near ? 4 : 2), 0.01);
        ck_assert_double_le(fabs(rate[N + 1]), 0.01 * rate[1]);
        NEAR(rate[N], 1 / 1.005e4, 0.01);
    }
}
END_TEST

/* Tagged boulders erode slowly into a cascade that is stiff. */
START_TEST(implicit_steps_carry_as_explicit_ones_do)
{
    double state[2][MAX_STATE] = {{0}}, env[MAX_ENV], end = 1e4 * YEAR;
    coag_solver *solver = for_disc(BINS, 2, 100, state[0], env);
    OK(coag_advance(solver, state[0], env, 1e5 * YEAR));
    OK(coag_set_carried(solver, 2));
    state[0][BINS - 2] = state[0][4 * BINS - 2] = sum(state[0], BINS);
    state[0][4 * BINS + 8] = state[0][8];
    memcpy(state[1], state[0], sizeof state[0]);
    OK(coag_reset_counters(solver));
    OK(coag_advance(solver, state[0], env, end));
    ck_assert_double_gt(count_of(solver, COAG_COUNT_IMPLICIT_STEPS), 3);
    for (int call = 0; call < 1000; call++) OK(coag_advance(solver, state[1], env, end / 1000));
    ck_assert_double_gt(sum(state[1] + 3 * BINS, 12), 0.1 * sum(state[1] + 3 * BINS, BINS));
    for (int k = 3; k < 5; k++)
        ck_assert_double_le(distance(state[0] + k * BINS, state[1] + k * BINS, BINS), 0.004);
}
END_TEST

START_TEST(empty_bins_lose_and_keep_nothing)
{
    double state[2 * 4] = {0, 3, 1, 0, 8, 0, 0, 0};
    coag_solver *solver = on_log_grid(4, 1, 1e8, 0);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 1));
    OK(coag_set_carried(solver, 1));
    OK(coag_advance(solver, state, NULL, 1e-9));
    ck_assert_double_eq(state[4], 0);
    NEAR(state[5], 6, 1e-6);
    NEAR(state[6], 2, 1e-6);
}
END_TEST

/* Each bin is pure, or free of the species. The first two are one of each, so that the total can be
 * kept. The call is too short to hide a fault by mixing. */
START_TEST(a_negative_bin_leaves_fractions_in_their_range)
{
    enum { N = 5 };
    double state[2 * N] = {1, 0.5, -1e-5, 0.2, -3e-6}, *species = state + N;
    coag_solver *solver = on_log_grid(N, 1, 1e5, 0);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 1));
    OK(coag_set_carried(solver, 1));
    OK(coag_set_negative_share(solver, 1e-4));
    species[_i % 2] = state[_i % 2];
    for (int j = 2; j < N; j++) species[j] = (_i >> j & 1) * state[j];
    double total = sum(species, N);
    OK((_i & 2 ? coag_step : coag_advance)(solver, state, NULL, 1e-9));
    for (int j = 0; j < N; j++) {
        ck_assert_double_ge(species[j], -1e-14 * state[j]);
        ck_assert_double_le(species[j], (1 + 1e-14) * state[j]);
    }
    NEAR(sum(species, N), total, 1e-14);
}
END_TEST

START_TEST(a_cell_without_mass_keeps_its_amounts)
{
    double state[] = {0, 0, 5, -7};
    coag_solver *solver = on_log_grid(2, 1, 9, 0);
    OK(coag_set_kernel(solver, k_constant, NULL));
    OK(coag_set_carried(solver, 1));
    OK(coag_advance(solver, state, NULL, 1));
    ck_assert(same_bits(state, (const double[]){0, 0, 5, -7}, 4));
}
END_TEST

START_TEST(a_new_grid_gets_the_amounts)
{
    enum { FINE = 50 };
    double state[MAX_STATE], moved[MAX_STATE], wanted[BINS], start = 0;
    coag_solver *fine = for_problem(&problems[CONSTANT], FINE, 2, state);
    coag_solver *coarse = for_problem(&problems[CONSTANT], BINS, 1, moved);
    double *amount = add_species(fine, state);
    OK(coag_set_carried(coarse, 2));
    REFUSED(coarse, coag_transfer(fine, state, coarse, moved), COAG_ERROR_ARGUMENT,
            "carried quantities");
    OK(coag_set_carried(coarse, 1));
    OK(coag_transfer(fine, state, coarse, moved));
    bin_masses(coarse, g_species, &start, wanted);
    NEAR(sum(moved + 2 * BINS, BINS), sum(amount, FINE), 1e-14);
    ck_assert_double_lt(distance(moved + 2 * BINS, wanted, BINS), 0.03);
}
END_TEST

START_TEST(bad_amounts_are_named)
{
    double state[MAX_STATE] = {0}, before[MAX_STATE], number;
    coag_solver *solver = for_problem(&problems[CONSTANT], BINS, 2, state);
    REFUSED(solver, coag_set_carried(solver, -1), COAG_ERROR_ARGUMENT, "count");
    REFUSED(solver, coag_set_carried(solver, COAG_MAX_CARRIED + 1), COAG_ERROR_ARGUMENT, "count");
    OK(coag_set_carried(solver, 2));
    state[4 * BINS + 7] = _i ? HUGE_VAL : (double)NAN;
    memcpy(before, state, sizeof before);
    REFUSED(solver, coag_advance(solver, state, NULL, 1), COAG_ERROR_STATE, "quantity 1");
    REFUSED(solver, coag_step(solver, state, NULL, 1), COAG_ERROR_STATE, "bin 7");
    ck_assert(same_bits(state, before, MAX_STATE));
    OK(coag_moment(solver, state, 0, &number));
    ck_assert_double_gt(coag_cfl_dt(solver, state, NULL), 0);
}
END_TEST

static double n_exponential(double x, void *user)
{
    return g_exponential(x, user) / x;
}

START_TEST(masses_and_numbers_make_a_state)
{
    double state[MAX_STATE], masses[BINS], numbers[BINS], back[BINS];
    coag_solver *solver = on_log_grid(BINS, 1e-6, 30, 2 + _i);
    bin_masses(solver, g_exponential, NULL, masses);
    bin_masses(solver, n_exponential, NULL, numbers);
    OK(coag_from_numbers(solver, masses, numbers, state));
    ck_assert(same_bits(state, masses, BINS));
    OK(coag_bin_moments(solver, state, 0, back));
    for (int j = 0; j < BINS; j++) NEAR(back[j], numbers[j], 1e-6);
    OK(coag_bin_moments(solver, state, 2, back));
    NEAR(sum(back, BINS), 2, 2e-3);
    numbers[5] *= 3;
    REFUSED(solver, coag_from_numbers(solver, masses, numbers, state), COAG_ERROR_ARGUMENT,
            "bin 5");
}
END_TEST

/* Under K = 1, M2 = x M1 + M1^2 t. */
START_TEST(particles_of_one_size_can_start_a_run)
{
    double state[MAX_STATE], masses[BINS] = {1}, numbers[BINS] = {1 / 1.3};
    coag_solver *solver = on_log_grid(BINS, 1, 1 << BINS, 2);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 1));
    OK(coag_from_numbers(solver, masses, numbers, state));
    NEAR(moment(solver, state, 2), 1.3, 0.01);
    OK(coag_advance(solver, state, NULL, 10));
    NEAR(moment(solver, state, 0), 1 / (1.3 + 5), 0.02);
    NEAR(moment(solver, state, 2), 11.3, 0.01);
}
END_TEST

void add_carried_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_species_follows_its_exact_solution, 0, 4);
    tcase_add_test(tests, its_rate_is_the_exact_one);
    tcase_add_test(tests, nuclei_go_to_their_sweepers_by_number);
    tcase_add_test(tests, a_steady_state_of_breaking_mixes_all);
    tcase_add_test(tests, implicit_steps_carry_as_explicit_ones_do);
    tcase_add_test(tests, fragments_bring_the_amounts_of_their_own_parents);
    tcase_add_test(tests, empty_bins_lose_and_keep_nothing);
    tcase_add_loop_test(tests, a_negative_bin_leaves_fractions_in_their_range, 0, 32);
    tcase_add_test(tests, a_cell_without_mass_keeps_its_amounts);
    tcase_add_test(tests, a_new_grid_gets_the_amounts);
    tcase_add_loop_test(tests, bad_amounts_are_named, 0, 2);
    tcase_add_loop_test(tests, masses_and_numbers_make_a_state, 0, 2);
    tcase_add_test(tests, particles_of_one_size_can_start_a_run);
}
