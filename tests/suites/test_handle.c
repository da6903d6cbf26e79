/* Grids, settings, clones and counters. */
#include "support.h"

#include "solver/solver.h"

START_TEST(grids_have_the_stated_masses)
{
    double edges[4], masses[6];
    OK(coag_size_grid(3, 1, 1000, 3 / (4 * PI), edges));
    for (int j = 0; j <= 3; j++) NEAR(edges[j], pow(1000, j), 1e-14);
    coag_solver *solver = on_edges(3, edges, 1);
    ck_assert(coag_bin_count(solver) == 3 && coag_order(solver) == 1 &&
              coag_state_size(solver) == 6);
    OK(coag_edge_masses(solver, masses));
    ck_assert(same_bits(masses, edges, 4));
    OK(coag_centre_masses(solver, masses));
    NEAR(masses[1], pow(1000, 1.5), 1e-14);
    OK(coag_node_masses(solver, masses));
    NEAR(masses[2], pow(1000, 1.5 - 0.5 / sqrt(3)), 1e-14);
    NEAR(masses[5], pow(1000, 2.5 + 0.5 / sqrt(3)), 1e-14);
}
END_TEST

START_TEST(versions_and_statuses_have_text)
{
    ck_assert_str_eq(coag_version(), PROJECT_VERSION);
    for (int status = COAG_ERROR_BUSY; status <= COAG_OK; status++)
        for (int other = status + 1; other <= 1; other++)
            ck_assert_str_ne(coag_strerror(status), coag_strerror(other));
    ck_assert_str_eq(coag_last_error(on_log_grid(1, 1, 2, 0)), "");
}
END_TEST

static bool is_usable(int isa)
{
#ifdef COAG_HAVE_AVX2
    if (isa == COAG_ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
#ifdef COAG_HAVE_AVX512
    if (isa == COAG_ISA_AVX512) return __builtin_cpu_supports("avx512dq");
#endif
    return isa == COAG_ISA_PORTABLE;
}

START_TEST(the_instruction_set_can_be_pinned)
{
    coag_solver *solver = on_log_grid(1, 1, 2, 0);
    OK(coag_set_isa(solver, COAG_ISA_BEST));
    int best = coag_isa(solver), pinned = best, widest = 0;
    coag_solver *fresh;
    OK(coag_create(&fresh, 1, (const double[]){1, 2}, 0));
    int chosen = coag_isa(fresh);
    coag_destroy(fresh);
    ck_assert_int_eq(chosen, best);
    for (int isa = COAG_ISA_PORTABLE; isa <= COAG_ISA_AVX512; isa++) {
        if (is_usable(isa)) pinned = widest = isa;
        ck_assert_int_eq(coag_set_isa(solver, isa), is_usable(isa) ? COAG_OK : COAG_ERROR_ISA);
        ck_assert_int_eq(coag_isa(solver), pinned);
    }
    ck_assert_int_eq(best, widest);
}
END_TEST

static void apply_setting(coag_solver *solver, int which)
{
    if (which == 0) OK(coag_set_builtin_kernel(solver, COAG_KERNEL_BROWNIAN, 1));
    if (which == 1) OK(coag_set_boundary(solver, COAG_BOUNDARY_OPEN));
    if (which == 2) OK(coag_set_speeds(solver, COAG_SPEED_BROWNIAN));
    if (which == 3) OK(coag_set_state_form(solver, COAG_STATE_BIN_MASSES));
    if (which == 4) OK(coag_set_tolerance(solver, 1e-4));
}

START_TEST(setters_work_in_any_order_and_clones_keep_them)
{
    double state[2][6] = {{1, 1}, {1, 1}}, kt = 1;
    coag_solver *first = on_log_grid(6, 1, 30, 2), *source, *clone;
    OK(coag_clone(&source, first));
    for (int k = 0; k < 5; k++) apply_setting(first, k), apply_setting(source, (_i + 4 * k) % 5);
    OK(coag_advance(first, state[0], &kt, 3));
    ck_assert_double_lt(sum(state[0], 6), 1.9);

    OK(coag_clone(&clone, source));
    OK(coag_set_builtin_kernel(source, COAG_KERNEL_CONSTANT, 0));
    coag_destroy(source);
    OK(coag_advance(clone, state[1], &kt, 3));
    coag_destroy(clone);
    ck_assert(same_numbers(state[0], state[1], 6));
}
END_TEST

/* Growth is slow until grains reach x = 10, and then sudden, which error control must meet. */
static double k_sudden(double x, double y, void *user)
{
    (void)user;
    return x > 10 || y > 10 ? 1e3 : 1;
}

START_TEST(counters_count)
{
    double state[MAX_STATE] = {1}, rate[MAX_STATE];
    coag_solver *solver = on_log_grid(BINS, 1e-2, 1e8, 1), *clone;
    OK(coag_set_kernel(solver, k_sudden, NULL));
    OK(coag_step(solver, state, NULL, 1e-3));
    OK(coag_rate(solver, state, NULL, rate));
    ck_assert(count_of(solver, COAG_COUNT_STEPS) == 1 && count_of(solver, COAG_COUNT_RATES) == 4);
    OK(coag_clone(&clone, solver));
    ck_assert_double_eq(count_of(clone, COAG_COUNT_STEPS), 0);
    coag_destroy(clone);

    OK(coag_reset_counters(solver));
    OK(coag_advance(solver, state, NULL, 100));
    double rejected = count_of(solver, COAG_COUNT_REJECTED_STEPS);
    ck_assert_double_gt(rejected, 0);
    ck_assert_double_eq_tol(count_of(solver, COAG_COUNT_RATES),
                            3 * (count_of(solver, COAG_COUNT_STEPS) + rejected), 2.5);
}
END_TEST

START_TEST(a_pile_at_the_top_is_reported)
{
    double state[MAX_STATE], fraction, escaped;
    coag_solver *solver = for_problem(&problems[CONSTANT], BINS, 2, state);
    double mass = sum(state, BINS);
    OK(coag_advance(solver, state, NULL, 100));
    OK(coag_top_fraction(solver, state, &fraction));
    ck_assert(fraction < 1e-6 && count_of(solver, COAG_COUNT_PILED_CELLS) == 0);
    OK(coag_advance(solver, state, NULL, 1e10));
    OK(coag_top_fraction(solver, state, &fraction));
    OK(coag_escaped_mass(solver, &escaped));
    ck_assert(fraction > 0.99 && count_of(solver, COAG_COUNT_PILED_CELLS) == 1 && escaped == 0);

    OK(coag_set_boundary(solver, COAG_BOUNDARY_OPEN));
    OK(coag_advance(solver, state, NULL, 1e10));
    OK(coag_escaped_mass(solver, &escaped));
    NEAR(escaped, mass, 1e-3);
    NEAR(escaped + sum(state, BINS), mass, 1e-13);
    ck_assert_double_eq(count_of(solver, COAG_COUNT_PILED_CELLS), 1);
}
END_TEST

START_TEST(a_pile_is_a_hundredth_of_the_mass)
{
    double state[] = {1, 0, _i ? 0.0102 : 0.01};
    coag_solver *solver = on_log_grid(3, 1, 1e3, 0);
    OK(coag_set_kernel(solver, k_constant, NULL));
    OK(coag_step(solver, state, NULL, 1e-9));
    ck_assert_double_eq(count_of(solver, COAG_COUNT_PILED_CELLS), _i);
}
END_TEST

/* The stated defaults are those in force. Most leave no other trace. */
START_TEST(defaults_are_the_headers)
{
    const struct coag_settings *settings = &on_log_grid(1, 1, 2, 0)->settings;
    ck_assert(settings->tolerance == 1e-3 && settings->step_limit == 1000000);
    ck_assert(settings->negative_share == 1e-10 && settings->fragments.slope == 11.0 / 6);
    ck_assert(settings->fragments.erosion_ratio == 10 && settings->fragments.excavation == 1);
}
END_TEST

/* With a limit of one step, a call succeeds just if its first step does. Its error is its distance
 * from Heun's result. */
START_TEST(no_step_is_accepted_above_the_tolerance)
{
    double start[MAX_STATE], state[2][MAX_STATE], rate[2][MAX_STATE], worst = 0;
    coag_solver *solver = for_problem(&problems[BROWNIAN], BINS, 0, start);
    OK(coag_advance(solver, start, NULL, 30));
    OK(coag_set_step_limit(solver, 1));
    OK(coag_rate(solver, start, NULL, rate[0]));
    for (int k = 1; k < 100; k++) {
        double dt = 0.01 * k * coag_cfl_dt(solver, start, NULL), second[2] = {0, 0}, x[BINS];
        memcpy(state[0], start, sizeof start);
        int status = coag_advance(solver, state[0], NULL, dt);
        if (status == COAG_ERROR_STEP_LIMIT) continue;
        OK(status);
        for (int j = 0; j < BINS; j++) state[1][j] = greater(start[j] + dt * rate[0][j], 0);
        OK(coag_rate(solver, state[1], NULL, rate[1]));
        OK(coag_centre_masses(solver, x));
        for (int j = 0; j < BINS; j++) {
            second[0] += x[j] * fabs(start[j] + dt * (rate[0][j] + rate[1][j]) / 2 - state[0][j]);
            second[1] += x[j] * start[j];
        }
        worst = greater(worst, second[0] / second[1]);
    }
    ck_assert(worst > 3e-4 && worst <= 1e-3);
}
END_TEST

void add_handle_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_pile_is_a_hundredth_of_the_mass, 0, 2);
    tcase_add_test(tests, defaults_are_the_headers);
    tcase_add_test(tests, no_step_is_accepted_above_the_tolerance);
    tcase_add_test(tests, grids_have_the_stated_masses);
    tcase_add_test(tests, versions_and_statuses_have_text);
    tcase_add_test(tests, the_instruction_set_can_be_pinned);
    tcase_add_loop_test(tests, setters_work_in_any_order_and_clones_keep_them, 0, 5);
    tcase_add_test(tests, counters_count);
    tcase_add_test(tests, a_pile_at_the_top_is_reported);
}
