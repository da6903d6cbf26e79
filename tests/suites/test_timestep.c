/* The stable step and the other criteria. */
#include "support.h"

static double criterion(coag_solver *solver, int which, const double *state, const double *env)
{
    double dt;
    OK(coag_criterion_dt(solver, which, state, env, &dt));
    return dt;
}

static int cause_of(coag_solver *solver, const double *state, int *bin)
{
    int cause;
    OK(coag_cfl_cause(solver, state, NULL, &cause, bin));
    return cause;
}

START_TEST(default_step_is_the_papers)
{
    double state[MAX_STATE];
    int bin;
    coag_solver *solver = for_problem(&problems[CONSTANT], 15, _i, state);
    NEAR(coag_cfl_dt(solver, state, NULL), 1 / moment(solver, state, 0),
         _i ? 3e-5 : 1e-6); /* by a fit */
    ck_assert_int_eq(cause_of(solver, state, &bin), COAG_CAUSE_NUMBER);
    ck_assert_int_eq(bin, -1);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_ADDITIVE, 3));
    NEAR(coag_cfl_dt(solver, state, NULL), 1.0 / 6, 1e-5);
    ck_assert_double_eq(criterion(solver, COAG_CRITERION_DEFAULT, state, NULL),
                        coag_cfl_dt(solver, state, NULL));
}
END_TEST

static double k_steep(double x, double y, void *user)
{
    (void)user;
    return pow(fmax(x, y), 1.5);
}

START_TEST(causes_are_named)
{
    double state[MAX_STATE] = {0};
    int bin;
    coag_solver *solver = on_log_grid(BINS, 1, 1e9, 0);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_MULTIPLICATIVE, 1));
    ck_assert_int_eq(cause_of(solver, state, NULL), COAG_CAUSE_NONE);
    state[0] = state[5] = 1;
    NEAR(coag_cfl_dt(solver, state, NULL), 1 / moment(solver, state, 2), 1e-6);
    ck_assert_int_eq(cause_of(solver, state, NULL), COAG_CAUSE_GROWTH);
    OK(coag_set_kernel(solver, k_steep, NULL));
    state[12] = 1e-5;
    ck_assert_int_eq(cause_of(solver, state, &bin), COAG_CAUSE_CROSSING);
    ck_assert_int_eq(bin, 14); /* empty, but where the first products land */
}
END_TEST

/* Inert dust dominates by number and inert boulders by M2, while the mass between them collides. */
static double k_middle(double x, double y, void *user)
{
    (void)user;
    return x > 1e3 && x < 1e6 && y > 1e3 && y < 1e6;
}

START_TEST(a_peak_hidden_from_both_moments_limits_the_step)
{
    double state[MAX_STATE] = {0};
    coag_solver *solver = on_log_grid(100, 1, 1e10, 0);
    OK(coag_set_kernel(solver, k_middle, NULL));
    state[35] = 1;
    double collision_time = 1 / moment(solver, state, 0);
    state[0] = state[95] = 0.1;
    ck_assert_double_le(coag_cfl_dt(solver, state, NULL), 1.5 * collision_time);
}
END_TEST

START_TEST(named_criteria_honour_scale_and_speed)
{
    double state[MAX_STATE], speed = 5, k = 3 * speed;
    struct problem problem = problems[CONSTANT];
    problem.low = 1e-6, problem.high = 1e3;
    coag_solver *solver = for_problem(&problem, 80, 2, state);
    NEAR(criterion(solver, COAG_CRITERION_CONSTANT, state, NULL), 1, 1e-4); /* from a callback */
    OK(coag_set_speeds(solver, COAG_SPEED_UNIFORM));
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT, 3));
    NEAR(criterion(solver, COAG_CRITERION_CONSTANT, state, &speed), 1 / k, 1e-4);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_ADDITIVE, 3));
    NEAR(criterion(solver, COAG_CRITERION_ADDITIVE, state, &speed), 0.5 / k, 1e-4);
    NEAR(criterion(solver, COAG_CRITERION_ADDITIVE_SUP, state, &speed), 2.0 / 3 / k, 1e-4);
    NEAR(criterion(solver, COAG_CRITERION_ADDITIVE_REFINED, state, &speed), 2.0 / 3 / k, 1e-4);
    ck_assert_double_lt(coag_cfl_dt(solver, state, &speed), 0.3 / k); /* only this is capped */

    memset(state, 0, sizeof state);
    for (int which = COAG_CRITERION_ADDITIVE_SUP; which <= COAG_CRITERION_POSITIVITY; which++)
        ck_assert_double_eq(criterion(solver, which, state, &speed), DBL_MAX);
}
END_TEST

static double g_gamma(double x, void *user)
{
    (void)user;
    return 7 * x * x * exp(-x);
}

/* f = 7 x exp(-x) has M0 = 7, M1 = 14 and M2 = 42, so T(0) = 2/3. */
START_TEST(additive_criteria_follow_the_moments)
{
    double state[MAX_STATE];
    struct problem problem = problems[ADDITIVE];
    problem.high = 1e3, problem.start = g_gamma;
    coag_solver *solver = for_problem(&problem, 60, 2, state);
    NEAR(criterion(solver, COAG_CRITERION_ADDITIVE, state, NULL), 1.0 / 28, 1e-4);
    NEAR(criterion(solver, COAG_CRITERION_ADDITIVE_REFINED, state, NULL), 0.6 / 14, 1e-4);
    NEAR(criterion(solver, COAG_CRITERION_ADDITIVE_SUP, state, NULL), 0.6 / 14, 1e-4);
}
END_TEST

START_TEST(criteria_say_where_they_do_not_apply)
{
    static const double edges[] = {0.999, 1.001, 999, 1001, 1e5};
    double state[] = {1e4, 0, 1e3, 0}, dt = 7, kt = 1;
    coag_solver *solver = on_edges(4, edges, 0);
    OK(coag_set_kernel(solver, k_additive, NULL));
    REFUSED(solver, coag_criterion_dt(solver, COAG_CRITERION_CONSTANT, state, NULL, &dt),
            COAG_ERROR_WRONG_KERNEL, "constant");
    REFUSED(solver, coag_criterion_dt(solver, COAG_CRITERION_ADDITIVE_REFINED, state, NULL, &dt),
            COAG_ERROR_NOT_DECREASING, "T(0) = 0.012");
    NEAR(criterion(solver, COAG_CRITERION_ADDITIVE_SUP, state, NULL), 1 / (1.1e4 * (1 + 1 / 1.1)),
         2e-3);
    OK(coag_set_speeds(solver, COAG_SPEED_BROWNIAN));
    REFUSED(solver, coag_criterion_dt(solver, COAG_CRITERION_ADDITIVE, state, &kt, &dt),
            COAG_ERROR_WRONG_KERNEL, "speeds");
    OK(coag_set_kernel(solver, k_geometric, NULL));
    REFUSED(solver, coag_criterion_dt(solver, COAG_CRITERION_ADDITIVE, state, &kt, &dt),
            COAG_ERROR_WRONG_KERNEL, "another");
    ck_assert_double_eq(dt, 7);
}
END_TEST

/* For K = 1 and f = exp(-x), df/dt = (x/2 - 1) f and dF/dg = x (2 - x) / (2 (1 - x)). */
START_TEST(generic_criteria_match_closed_forms)
{
    enum { N = 60 };
    double state[MAX_STATE], x[N + 1], fastest = 0;
    struct problem problem = problems[CONSTANT];
    problem.low = 1e-5, problem.high = 40;
    coag_solver *solver = for_problem(&problem, N, 2, state);
    NEAR(criterion(solver, COAG_CRITERION_POSITIVITY, state, NULL), 1, 1e-3);
    OK(coag_edge_masses(solver, x));
    for (int j = 1; j < N - 1 && state[j - 1] > 1e-10; j++) {
        double flux[3], held[3];
        for (int k = 0; k < 3; k++) {
            flux[k] = x[j - 1 + k] * g_exponential(x[j - 1 + k], NULL) / 2;
            held[k] = -(1 + x[j - 1 + k]) * exp(-x[j - 1 + k]);
        }
        double step_in_g =
            (held[2] - held[1]) / (x[j + 1] - x[j]) - (held[1] - held[0]) / (x[j] - x[j - 1]);
        fastest = greater(fastest, fabs((flux[2] - flux[0]) / (x[j + 1] - x[j - 1]) / step_in_g));
    }
    NEAR(criterion(solver, COAG_CRITERION_FLUX, state, NULL), 1 / fastest, 0.02);
}
END_TEST

START_TEST(the_generic_step_gets_past_a_flat_spot)
{
    double state[MAX_STATE], left = problems[BROWNIAN].end;
    coag_solver *solver = for_problem(&problems[BROWNIAN], BINS, 2, state);
    for (int steps = 0; left > 0; steps++) {
        double dt = fmin(left, criterion(solver, COAG_CRITERION_FLUX, state, NULL) / (1 + _i));
        ck_assert_int_lt(steps, 2000);
        OK(coag_step(solver, state, NULL, dt));
        left -= dt;
    }
}
END_TEST

/* A host at the full step, against one at a quarter of it. An instability would show as variation
 * that the careful host does not have. The first steps from a single bin are rough, but that fades.
 */
START_TEST(full_step_does_not_oscillate)
{
    double edges[MAX_STATE], full[MAX_STATE], careful[MAX_STATE], top = 0;
    seed(_i);
    int bins = 10 + pick(50);
    random_edges(bins, 1, log_uniform(1e4, pow(10, fmin(14, 0.7 * bins))), edges);
    coag_solver *solver = on_edges(bins, edges, pick(4));
    random_kernel(solver);
    random_state(solver, bins / 2, full);
    memcpy(careful, full, sizeof full);
    for (int step = 0; step < 25 && top < 0.01; step++) {
        double dt = coag_cfl_dt(solver, full, NULL);
        OK(coag_step(solver, full, NULL, dt));
        for (int k = 0; k < 4; k++) OK(coag_step(solver, careful, NULL, dt / 4));
        ck_assert_double_le(variation(full, edges, bins),
                            (step < 2 ? 1.5 : 1.22) * variation(careful, edges, bins));
        ck_assert_double_le(distance(full, careful, bins), 0.4);
        OK(coag_top_fraction(solver, full, &top));
    }
}
END_TEST

START_TEST(full_step_solves_the_standard_cases)
{
    static const struct {
        int which, bins, order, steps;
        double error;
    } runs[] = {{CONSTANT, 15, 2, 25, 0.03},
                {ADDITIVE, 15, 2, 7, 0.2},
                {CONSTANT, 120, 2, 25, 0.02},
                {ADDITIVE, 80, 1, 24, 0.003},
                {ADDITIVE, 120, 3, 120, 2e-4}};
    const struct problem *problem = &problems[runs[_i].which];
    double state[MAX_STATE], wanted[MAX_STATE];
    coag_solver *solver = for_problem(problem, runs[_i].bins, runs[_i].order, state);
    ck_assert_int_le(sub_cycle(solver, state, NULL, 1, problem->end), runs[_i].steps);
    reference_masses(problem, runs[_i].bins, wanted);
    ck_assert_double_le(distance(state, wanted, runs[_i].bins), runs[_i].error);
}
END_TEST

START_TEST(a_host_gets_past_a_pile_at_the_top)
{
    double state[MAX_STATE];
    coag_solver *solver = for_problem(&problems[CONSTANT], BINS, 2, state);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT + _i, 1));
    ck_assert_int_le(sub_cycle(solver, state, NULL, 0.3, 1e12), 3000);
    ck_assert_double_gt(state[BINS - 1], 0.99);
}
END_TEST

/* Any 72 seeds in a row take every order in both forms, in a core and with every set of effects in
 * a disc. A stable step that shrinks for ever would hang such a host. */
START_TEST(the_readmes_loop_ends)
{
    enum { OUTCOMES = COAG_EFFECT_FRAGMENTATION | COAG_EFFECT_BOUNCING };
    double state[MAX_STATE], env[MAX_ENV];
    int order = _i % 4, form = COAG_STATE_MODES + _i / 4 % 2, kind = _i / 8 % 9;
    struct drawn cell = draw_cell(kind == 8 ? CLOUD_CORE : GROWING_DISC, _i);
    cell.bins = 12 + _i % 11, cell.end *= 3;
    if (kind < 8) cell.effects = COAG_EFFECT_LAYERS | (kind * COAG_EFFECT_FRAGMENTATION & OUTCOMES);
    if (kind < 4) take_midplane(&cell);
    coag_solver *solver = for_drawn(&cell, order, form, state, env);
    double mass = sum(state, cell.bins);
    ck_assert_int_gt(take_plain_steps(solver, state, env, cell.end, 0.3, cell.end), 0);
    NEAR(sum(state, cell.bins), mass, 1e-12);
}
END_TEST

void add_timestep_tests(TCase *tests)
{
    tcase_add_loop_test(tests, default_step_is_the_papers, 0, 3);
    tcase_add_loop_test(tests, a_host_gets_past_a_pile_at_the_top, 0, 5);
    ADD_SEEDED(tests, the_readmes_loop_ends, 72);
    tcase_add_test(tests, causes_are_named);
    tcase_add_test(tests, a_peak_hidden_from_both_moments_limits_the_step);
    tcase_add_test(tests, named_criteria_honour_scale_and_speed);
    tcase_add_test(tests, additive_criteria_follow_the_moments);
    tcase_add_test(tests, criteria_say_where_they_do_not_apply);
    tcase_add_loop_test(tests, the_generic_step_gets_past_a_flat_spot, 0, 2);
    tcase_add_test(tests, generic_criteria_match_closed_forms);
    ADD_SEEDED(tests, full_step_does_not_oscillate, 40);
    tcase_add_loop_test(tests, full_step_solves_the_standard_cases, 0, 5);
}
