/* The physics of single sources, against published limits and values. */
#include "support.h"

/* The speed at which a trace of mass x meets mass y, from the rate at which the trace is lost. */
static double speed_between(double x, double y, int sources, const double *env)
{
    const double edges[] = {x / 1.001, x * 1.001, y / 1.001, y * 1.001}, state[] = {1e-20, 0, 1};
    double rate[2][3];
    coag_solver *solver = on_edges(3, edges, 0);
    OK(coag_set_kernel(solver, k_constant, NULL));
    OK(coag_set_boundary(solver, COAG_BOUNDARY_OPEN));
    OK(coag_rate(solver, state, NULL, rate[0]));
    OK(coag_set_speeds(solver, sources));
    OK(coag_rate(solver, state, env, rate[1]));
    return rate[1][0] / rate[0][0];
}

static double turbulent_square(double reynolds, double small, double large)
{
    const double env[] = {3, reynolds, small, small, large};
    return pow(speed_between(1, 10, COAG_SPEED_TURBULENCE, env) / 3, 2);
}

/* Ormel and Cuzzi's (2007) three regimes, for a ratio e of Stokes numbers. */
START_TEST(turbulence_has_the_published_limits)
{
    double e = 0.25 * _i, y = 1.6;
    NEAR(turbulent_square(1e8, e * 1e-8, 1e-8) + 1e-15, 1e4 * pow((1 - e) * 1e-8, 2) + 1e-15, 1e-3);
    NEAR(turbulent_square(1e20, e * 1e-5, 1e-5),
         1e-5 * (2 * y - (1 + e) + 2 / (1 + e) * (1 / (1 + y) + e * e * e / (y + e))), 1e-3);
    NEAR(turbulent_square(1e20, e * 7, 7), 1 / (1 + 7.0) + 1 / (1 + e * 7), 1e-6);
}
END_TEST

#define AIR_KT (1.380649e-23 * 298.15)
#define VISCOSITY 1.84219e-5

/* For drops of water with these radii, in SI. */
static double fuchs_kernel(double r, double s, double free_path)
{
    const double water = 4000 * PI / 3, air[] = {AIR_KT, VISCOSITY, free_path, 1000};
    return PI * pow(r + s, 2) *
           speed_between(water * pow(r, 3), water * pow(s, 3), COAG_SPEED_FUCHS, air);
}

START_TEST(fuchs_joins_free_flight_to_diffusion)
{
    double r = 5e-9, s = 5e-8, lightness = (pow(r, -3) + pow(s, -3)) / (4000 * PI / 3);
    NEAR(fuchs_kernel(r, s, 6.66623e-8), 2.438746e-14, 1e-5); /* air at one atmosphere */
    NEAR(fuchs_kernel(r, s, 1), PI * pow(r + s, 2) * sqrt(8 * AIR_KT / PI * lightness), 1e-5);
    NEAR(fuchs_kernel(1e-3, 2e-3, 0), 2 * AIR_KT / (3 * VISCOSITY) * 4.5, 1e-3); /* Smoluchowski */
}
END_TEST

static double root_term(int term, double x, double y, void *user)
{
    (void)user;
    return term == COAG_MAX_TERMS - 1 ? sqrt(x) + sqrt(y) : term;
}

static double k_roots(double x, double y, void *user)
{
    (void)user;
    return fmin(0.5 + 2 * (sqrt(x) + sqrt(y)), 30) / sqrt(2 * PI * (pow(x, -0.2) + pow(y, -0.2)));
}

START_TEST(terms_a_cap_and_layers_solve_the_whole_kernel)
{
    double whole[MAX_STATE], split[MAX_STATE], env[COAG_MAX_TERMS + 1 + BINS] = {[2] = 0.25};
    double *heights = env + COAG_MAX_TERMS + 1;
    coag_solver *solver = for_problem(&problems[CONSTANT], BINS, 2, whole);
    memcpy(split, whole, sizeof split);
    OK(coag_set_speed_terms(solver, COAG_MAX_TERMS, root_term, NULL));
    OK(coag_set_speeds(solver, COAG_SPEED_TERMS | COAG_SPEED_CAP));
    OK(coag_set_effects(solver, COAG_EFFECT_LAYERS));
    OK(coag_centre_masses(solver, heights));
    for (int j = 0; j < BINS; j++) heights[j] = pow(heights[j], -0.1);
    env[COAG_MAX_TERMS - 1] = 2, env[COAG_MAX_TERMS] = 30;
    OK(coag_advance(solver, split, env, 20));
    solver = for_problem(&problems[CONSTANT], BINS, 2, whole);
    OK(coag_set_kernel(solver, k_roots, NULL));
    OK(coag_advance(solver, whole, NULL, 20));
    ck_assert_double_lt(moment(solver, whole, 0), 0.05);
    ck_assert_double_le(distance(split, whole, BINS), 0.003);
}
END_TEST

/* Equal heights only dilute. If outcomes saw that, the barrier would move. */
START_TEST(layers_leave_the_outcomes_alone)
{
    double state[2][MAX_STATE], env[4 + 2 * BINS], height = 1e12;
    for (int layers = 0; layers < 2; layers++) {
        coag_solver *solver = for_disc(BINS, 2, 100, state[layers], env);
        OK(coag_set_effects(solver, COAG_EFFECT_FRAGMENTATION | layers * COAG_EFFECT_LAYERS));
        for (int j = 0; j < BINS; j++) env[4 + BINS + j] = height;
        OK(coag_advance(solver, state[layers], env,
                        1e4 * YEAR * (layers ? 2 * sqrt(PI) * height : 1)));
    }
    ck_assert_double_le(distance(state[1], state[0], BINS), 1e-4);
}
END_TEST

/* Bins 2, 3 and 6 are occupied, and 6 is truly at rest. Bin 7 is empty, but has a velocity. */
START_TEST(empty_bins_at_rest_take_their_neighbours_velocities)
{
    enum { N = 10 };
    double size[N], env[2][N][3] = {{{0}}}, state[2][3 * N] = {{0, 0, 1, 1, 1e-11, 0, 1e-9}};
    coag_solver *solver = on_log_grid(N, 1, 1e4, 2);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_GEOMETRIC, 1));
    OK(coag_set_speeds(solver, COAG_SPEED_VELOCITIES));
    OK(coag_centre_masses(solver, size));
    for (int j = 0; j < N; j++) size[j] = cbrt(size[j]);
    for (int j = 0; j < N; j++) {
        double between = 3 * (size[6] - size[j]) / (size[6] - size[3]);
        env[0][j][_i] = j < 3 ? 5 : j < 7 ? between : -1;
        env[1][j][_i] = j == 2 || j == 3 || j == 7 ? env[0][j][_i] : 0;
    }
    memcpy(state[1], state[0], sizeof state[0]);
    for (int k = 0; k < 2; k++) OK(coag_advance(solver, state[k], env[k][0], 10));
    ck_assert_double_gt(sum(state[0] + 7, 3), 0.1);
    ck_assert_double_le(distance(state[1], state[0], N), 1e-9);
}
END_TEST

void add_source_tests(TCase *tests)
{
    tcase_add_loop_test(tests, turbulence_has_the_published_limits, 0, 5);
    tcase_add_test(tests, fuchs_joins_free_flight_to_diffusion);
    tcase_add_test(tests, terms_a_cap_and_layers_solve_the_whole_kernel);
    tcase_add_test(tests, layers_leave_the_outcomes_alone);
    tcase_add_loop_test(tests, empty_bins_at_rest_take_their_neighbours_velocities, 0, 3);
}
