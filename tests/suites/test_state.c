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

/* The integrals of x^power f(x) xi^k over a bin, from coag_evaluate() by Simpson's rule. */
static void integrate_bin(coag_solver *solver, const double *state, const double *edge,
                          double power, double *sums)
{
    enum { PANELS = 4000 };
    static double x[PANELS + 1], g[PANELS + 1];
    double width = log(edge[1] / edge[0]);
    for (int i = 0; i < PANELS; i++) x[i] = edge[0] * exp(width * i / PANELS);
    x[PANELS] = nextafter(edge[1], 0);
    OK(coag_evaluate(solver, state, PANELS + 1, x, g));
    for (int i = 0; i <= PANELS; i++) {
        double weight = (i % PANELS ? 2 + 2 * (i % 2) : 1) * width / (3 * PANELS);
        for (int k = 0; k < 4; k++)
            sums[k] += weight * g[i] * pow(x[i], power) * pow(2.0 * i / PANELS - 1, k);
    }
}

struct gamma {
    double scale, power;
};

static double g_gamma(double x, void *user)
{
    const struct gamma *gamma = user;
    return pow(x / gamma->scale, gamma->power) * exp(-x / gamma->scale);
}

START_TEST(shapes_have_their_modes_and_moments)
{
    double edges[12], state[MAX_STATE], moments[11];
    seed(_i);
    int order = 1 + _i % 3, bins = 1 + pick(11);
    double top = exp(bins * log_uniform(0.05, 3.5)),
           power = _i % 2 ? uniform(-3, 3) : uniform(-15, 15);
    random_edges(bins, 1 / top, 1, edges);
    struct gamma gamma = {log_uniform(0.03, 1), uniform(-2, 4)};
    coag_solver *solver = on_edges(bins, edges, order);
    OK(coag_project(solver, g_gamma, &gamma, state));
    OK(coag_bin_moments(solver, state, power, moments));
    NEAR(moment(solver, state, power), sum(moments, bins), 1e-14);
    for (int j = 0; j < bins; j++) {
        double mass[4] = {0}, weighted[4] = {0};
        integrate_bin(solver, state, edges + j, 1, mass);
        integrate_bin(solver, state, edges + j, power, weighted);
        NEAR(moments[j], weighted[0], 1e-8);
        double modes[] = {mass[0], 3 * mass[1], 7.5 * mass[2] - 2.5 * mass[0],
                          17.5 * mass[3] - 10.5 * mass[1]};
        for (int c = 0; c <= order; c++)
            ck_assert_double_eq_tol(modes[c] / state[j], state[c * bins + j] / state[j], 1e-8);
    }
}
END_TEST

/* Bins are solved side by side, and one that takes more steps must not move the others. */
START_TEST(a_bin_reads_the_same_beside_any_others)
{
    double state[MAX_STATE] = {0}, together[BINS], alone[BINS];
    seed(_i);
    int order = _i % 4;
    double power = uniform(-5, 5);
    coag_solver *solver = on_log_grid(BINS, 1, exp(BINS * log_uniform(0.01, 5)), order);
    for (int i = 0; i < (order + 1) * BINS; i++) state[i] = i < BINS ? 1 : uniform(-3, 3);
    OK(coag_bin_moments(solver, state, power, together));
    for (int j = 0; j < BINS; j++) {
        double one[MAX_STATE] = {0};
        for (int c = 0; c <= order; c++) one[c * BINS + j] = state[c * BINS + j];
        OK(coag_bin_moments(solver, one, power, alone));
        ck_assert(together[j] > 0 && same_numbers(&alone[j], &together[j], 1));
        ck_assert(sum(alone, BINS) == alone[j]);
    }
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
    tcase_add_loop_test(tests, shapes_have_their_modes_and_moments, 0, seeds(30));
    tcase_add_loop_test(tests, a_bin_reads_the_same_beside_any_others, 0, seeds(20));
    tcase_add_test(tests, stored_states_still_open);
}
