/* Making, reading, storing and transferring states. */
#include "support.h"

#include <stdio.h>

START_TEST(moments_of_the_exponential)
{
    static const double powers[] = {0, 0.5, 1, 2, 3.3};
    double state[MAX_STATE];
    coag_solver *solver = on_log_grid(60, 1e-8, 100, 3);
    OK(coag_project(solver, g_exponential, NULL, state));
    NEAR(moment(solver, state, powers[_i]), tgamma(powers[_i] + 1), 5e-5);
}
END_TEST

START_TEST(values_follow_the_function)
{
    double state[MAX_STATE], x[] = {0, 1e-4, 1e-3, 0.1, 1, 3, 101}, g[7];
    coag_solver *solver = on_log_grid(40, 1e-3, 100, 3);
    OK(coag_project(solver, g_exponential, NULL, state));
    OK(coag_evaluate(solver, state, 7, x, g));
    for (int i = 0; i < 7; i++)
        NEAR(g[i], x[i] < 1e-3 || x[i] > 100 ? 0 : g_exponential(x[i], NULL), 1e-4);
}
END_TEST

static double g_box(double x, void *top)
{
    return x < *(double *)top;
}

START_TEST(projection_resolves_a_jump_and_stays_positive)
{
    double state[MAX_STATE];
    seed(_i);
    double top = uniform(1.1, 9);
    coag_solver *solver = on_log_grid(1, 1, 10, 3);
    OK(coag_project(solver, g_box, &top, state));
    ck_assert_double_eq_tol(state[0], top - 1, 2e-3 * top);
    for (int i = 0; i <= 90; i++) {
        double x = 1 + 0.1 * i, g;
        OK(coag_evaluate(solver, state, 1, &x, &g));
        ck_assert(g >= 0 && g < 2);
    }
}
END_TEST

START_TEST(transfer_keeps_the_mass)
{
    double edges[40], state[2][MAX_STATE];
    coag_solver *solver[2];
    int bins[2];
    seed(_i);
    for (int k = 0; k < 2; k++) {
        double low = log_uniform(1e-3, 1e3);
        bins[k] = 1 + pick(30);
        random_edges(bins[k], low, low * log_uniform(2, 1e8), edges);
        solver[k] = on_edges(bins[k], edges, pick(4));
        OK(coag_set_state_form(solver[k], COAG_STATE_MODES + pick(2)));
    }
    random_state(solver[0], bins[0], state[0]);
    OK(coag_transfer(solver[0], state[0], solver[1], state[1]));
    NEAR(sum(state[1], bins[1]), 1, 1e-14);
    ck_assert_double_ge(least(state[1], bins[1]), 0);
}
END_TEST

START_TEST(transfer_keeps_the_shape)
{
    double state[MAX_STATE], start[MAX_STATE], wanted[MAX_STATE];
    coag_solver *from = on_log_grid(30, 1e-3, 4, 2), *split = on_log_grid(90, 1e-3, 4, 3);
    coag_solver *other = on_log_grid(23, 1e-3, 4, 1);
    OK(coag_project(from, g_exponential, NULL, start));
    OK(coag_transfer(from, start, split, state));
    OK(coag_transfer(split, state, from, state));
    for (int i = 0; i < 90; i++) ck_assert_double_eq_tol(state[i], start[i], 1e-14);
    OK(coag_transfer(from, start, other, state));
    OK(coag_project(other, g_exponential, NULL, wanted));
    for (int i = 0; i < 46; i++) ck_assert_double_eq_tol(state[i], wanted[i], 5e-5);
}
END_TEST

static void read_numbers(FILE *file, double *numbers, int count)
{
    char line[200];
    for (int i = 0; i < count;) {
        ck_assert_ptr_nonnull(fgets(line, sizeof line, file));
        if (line[0] != '#') numbers[i++] = strtod(line, NULL);
    }
}

/* A checkpoint of the constant case at t = 10. Each format that was ever released has one. */
START_TEST(stored_states_still_open)
{
    double head[3], edges[BINS + 1], state[MAX_STATE];
    FILE *file = fopen(TEST_DATA "/state_format_1.txt", "r");
    ck_assert_ptr_nonnull(file);
    read_numbers(file, head, 3);
    ck_assert(head[0] == coag_state_format() && head[1] == BINS && head[2] == 2);
    read_numbers(file, edges, BINS + 1);
    read_numbers(file, state, 3 * BINS);
    ck_assert_int_eq(fclose(file), 0);

    coag_solver *solver = on_edges(BINS, edges, 2);
    ck_assert_double_le(continuous_error(solver, state, g_constant, 10), 0.02);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 1));
    OK(coag_advance(solver, state, NULL, 10));
    ck_assert_double_le(continuous_error(solver, state, g_constant, 20), 0.02);
    OK(coag_set_state_form(solver, COAG_STATE_BIN_MASSES));
    ck_assert_double_le(continuous_error(solver, state, g_constant, 20), 0.05);
}
END_TEST

void add_state_tests(TCase *tests)
{
    tcase_add_loop_test(tests, moments_of_the_exponential, 0, 5);
    tcase_add_test(tests, values_follow_the_function);
    tcase_add_loop_test(tests, projection_resolves_a_jump_and_stays_positive, 0, seeds(10));
    tcase_add_loop_test(tests, transfer_keeps_the_mass, 0, seeds(20));
    tcase_add_test(tests, transfer_keeps_the_shape);
    tcase_add_test(tests, stored_states_still_open);
}
