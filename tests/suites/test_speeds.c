/* Speed sources, against plain formulae passed as a node matrix, and against whole kernels. */
#include "support.h"

enum { N = 9 };

struct reference {
    const coag_solver *solver;
    const double *env;
    double centre[N], node[4 * N];
    int modes;
};

static const double *block(const struct reference *r, int source)
{
    int at = coag_env_offset(r->solver, source);
    return at < 0 ? NULL : r->env + at;
}

/* The lower of the two bins whose centres are nearest to either side of a node. */
static int lower_bin(const struct reference *r, int node)
{
    int j = 0;
    while (j < N - 2 && r->centre[j + 1] <= r->node[node]) j++;
    return j;
}

static double power_law_at(const struct reference *r, const double *given, int node)
{
    int j = lower_bin(r, node);
    double power = log(given[j + 1] / given[j]) / log(r->centre[j + 1] / r->centre[j]);
    return given[j] * pow(r->node[node] / r->centre[j], power);
}

static double velocity_at(const struct reference *r, const double *v, int node)
{
    int j = lower_bin(r, node);
    double way =
        (cbrt(r->node[node]) - cbrt(r->centre[j])) / (cbrt(r->centre[j + 1]) - cbrt(r->centre[j]));
    return (1 - way) * v[3 * j] + way * v[3 * j + 3];
}

/* Fuchs's kernel as textbooks write it, over the cross-section. */
static double fuchs_speed(double x, double y, const double *air)
{
    double radii = 0, diffusion = 0, thermal = 0, gap = 0;
    for (int i = 0; i < 2; i++) {
        double m = i ? x : y, r = cbrt(m / (4 * PI / 3 * air[3])), kn = air[2] / r;
        double d = air[0] * (1 + kn * (1.249 + 0.42 * exp(-0.87 / kn))) / (6 * PI * air[1] * r);
        double c = sqrt(8 * air[0] / (PI * m)), l = 8 * d / (PI * c);
        radii += r, diffusion += d, thermal = hypot(thermal, c);
        gap = hypot(gap, (pow(2 * r + l, 3) - pow(4 * r * r + l * l, 1.5)) / (6 * r * l) - 2 * r);
    }
    return 4 * diffusion / radii / (radii / (radii + gap) + 4 * diffusion / (radii * thermal));
}

static double plain_speed(const struct reference *r, int i, int k)
{
    const double *uniform = block(r, COAG_SPEED_UNIFORM), *kt = block(r, COAG_SPEED_BROWNIAN);
    const double *gas = block(r, COAG_SPEED_TURBULENCE), *v = block(r, COAG_SPEED_VELOCITIES);
    const double *bins = block(r, COAG_SPEED_BIN_MATRIX), *nodes = block(r, COAG_SPEED_NODE_MATRIX);
    const double *air = block(r, COAG_SPEED_FUCHS), *weights = block(r, COAG_SPEED_TERMS);
    const double *cap = block(r, COAG_SPEED_CAP), *heights = block(r, COAG_EFFECT_LAYERS);
    double square = uniform ? *uniform * *uniform : 0;
    if (kt) square += 8 * *kt / PI * (1 / r->node[i] + 1 / r->node[k]);
    if (gas)
        square += pow(
            gas_speed(1, 1, (double[]){power_law_at(r, gas + 2, i), power_law_at(r, gas + 2, k)},
                      (double[]){0, gas[0], gas[1]}),
            2);
    for (int d = 0; v && d < 3; d++)
        square += pow(velocity_at(r, v + d, i) - velocity_at(r, v + d, k), 2);
    if (bins) square += pow(bins[i / r->modes * N + k / r->modes], 2);
    if (nodes) square += pow(nodes[i * N * r->modes + k], 2);
    if (air) square += pow(fuchs_speed(r->node[i], r->node[k], air), 2);
    double speed = sqrt(square);
    for (int t = 0; weights && t < TERMS; t++)
        speed += weights[t] * some_term(t, r->node[i], r->node[k], NULL);
    if (cap) speed = fmin(coag_env_size(r->solver) == 1 + !!heights * N ? 1 : speed, *cap);
    if (!heights) return speed;
    return speed / (sqrt(2 * PI) * hypot(power_law_at(r, heights, i), power_law_at(r, heights, k)));
}

START_TEST(every_combination_matches_plain_formulae)
{
    static double env[MAX_ENV], matrix[MAX_ENV];
    double edges[N + 1], state[MAX_STATE] = {0}, rate[2][MAX_STATE];
    seed(_i);
    random_edges(N, 0.1, 1e4, edges);
    coag_solver *solver = on_edges(N, edges, pick(4));
    set_sources(solver, _i < COAG_SPEED_FUCHS ? _i + pick(2) * pick(8) * COAG_SPEED_FUCHS
                                              : (_i - COAG_SPEED_FUCHS + 1) * COAG_SPEED_FUCHS);
    OK(coag_set_effects(solver, pick(3) ? 0 : COAG_EFFECT_LAYERS));
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_GEOMETRIC, 1));
    for (int j = 0; j < N; j++) state[j] = uniform(0.1, 1) * edges[j];
    random_env(solver, env);
    /* The built-in source looks between the nodes where the Stokes number passes Re^(-1/2) / 1.6.
     */
    int gas = coag_env_offset(solver, COAG_SPEED_TURBULENCE);
    if (gas >= 0 && coag_order(solver) > 0)
        env[gas + 1] = pow(least(env + gas + 2, N), -2) * (pick(2) ? 1e4 : 1e-14);
    OK(coag_rate(solver, state, env, rate[0]));
    double dt = coag_cfl_dt(solver, state, env), scale = 0;

    struct reference r = {.solver = solver, .env = env, .modes = coag_order(solver) + 1};
    int nodes = N * r.modes;
    OK(coag_centre_masses(solver, r.centre));
    OK(coag_node_masses(solver, r.node));
    for (int i = 0; i < nodes * nodes; i++) matrix[i] = plain_speed(&r, i / nodes, i % nodes);
    OK(coag_set_speeds(solver, COAG_SPEED_NODE_MATRIX));
    OK(coag_set_effects(solver, 0));
    OK(coag_rate(solver, state, matrix, rate[1]));
    NEAR(coag_cfl_dt(solver, state, matrix), dt, 1e-9);
    for (int i = 0; i < nodes; i++) scale = greater(scale, fabs(rate[1][i]));
    ck_assert_double_finite(scale);
    for (int i = 0; i < nodes; i++)
        ck_assert_double_le(fabs(rate[0][i] - rate[1][i]), 1e-9 * scale);
}
END_TEST

/* The speed of equal grains sets in at one size, wherever in a bin that falls. */
START_TEST(gas_model_solves_the_cloud)
{
    double env[3 + 2 * BINS], whole[MAX_STATE], split[MAX_STATE], end = problems[CLOUD].end;
    int bins = 17 + _i;
    coag_solver *solver = for_problem(&problems[CLOUD], bins, 2, whole);
    memcpy(split, whole, sizeof split);
    OK(coag_advance(solver, whole, NULL, end));
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_GEOMETRIC, cross_section()));
    OK(coag_set_speeds(solver, COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE));
    cloud_env(solver, 1, env);
    OK(coag_advance(solver, split, env, end));
    ck_assert_double_le(distance(split, whole, bins), 0.015);
}
END_TEST

/* |v1 - v2| has a kink along the diagonal, which a square of nodes would count 7% low. */
START_TEST(grains_of_one_bin_meet_at_their_true_speeds)
{
    double state[12] = {0, 1}, rate[2][12], env[9] = {0}, centres[3];
    coag_solver *solver = on_log_grid(3, 1, 500, _i);
    OK(coag_set_kernel(solver, k_drift, NULL));
    OK(coag_rate(solver, state, NULL, rate[0]));
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_GEOMETRIC, 1));
    OK(coag_set_speeds(solver, COAG_SPEED_VELOCITIES));
    OK(coag_centre_masses(solver, centres));
    for (int j = 0; j < 3; j++) env[3 * j] = cbrt(centres[j]);
    OK(coag_rate(solver, state, env, rate[1]));
    NEAR(rate[1][2], rate[0][2], 0.003);
}
END_TEST

static double k_settling(double x, double y, void *user)
{
    return cross_section() * k_geometric(x, y, user) * 5e6 *
           fabs(cloud_stokes(x) - cloud_stokes(y));
}

/* Bin masses give the steepest fronts, which speeds at nodes could stall. */
START_TEST(drift_moves_fronts_as_the_whole_kernel_does)
{
    enum { FINE = 2 * BINS, CALLS = 300 };
    double env[3 * FINE] = {0}, centres[FINE], state[2][MAX_STATE];
    struct problem problem = problems[CLOUD];
    problem.kernel = k_settling;
    for (int split = 0; split < 2; split++) {
        coag_solver *solver = for_problem(&problem, FINE, 2, state[split]);
        OK(coag_set_state_form(solver, COAG_STATE_MODES + _i));
        OK(coag_centre_masses(solver, centres));
        for (int j = 0; j < FINE; j++) env[3 * j + 1] = 5e6 * cloud_stokes(centres[j]);
        if (split) OK(coag_set_builtin_kernel(solver, COAG_KERNEL_GEOMETRIC, cross_section()));
        if (split) OK(coag_set_speeds(solver, COAG_SPEED_VELOCITIES));
        for (int call = 0; call < CALLS; call++)
            must(solver, coag_advance(solver, state[split], env, problem.end / CALLS));
    }
    ck_assert_double_le(distance(state[1], state[0], FINE), 0.02);
}
END_TEST

START_TEST(velocities_hold_in_any_frame)
{
    double env[3 * BINS], rest[MAX_STATE], moving[MAX_STATE], start[MAX_STATE];
    coag_solver *solver = for_problem(&problems[BROWNIAN], BINS, 2, start);
    memcpy(rest, start, sizeof rest);
    memcpy(moving, start, sizeof moving);
    OK(coag_set_speeds(solver, COAG_SPEED_VELOCITIES));
    seed(1);
    random_env(solver, env);
    OK(coag_advance(solver, rest, env, 1));
    for (int i = 0; i < 3 * BINS; i++) env[i] += 1e4 * (i % 3 - 0.5);
    OK(coag_advance(solver, moving, env, 1));
    ck_assert_double_gt(distance(rest, start, BINS), 0.1);
    ck_assert_double_le(distance(moving, rest, BINS), 1e-9);
}
END_TEST

START_TEST(blocks_are_laid_out_in_order)
{
    static const int sizes[] = {1, 1, 2 + N, 3 * N, N * N, 4 * N * N, 4, TERMS, 1, 1, 1, N};
    int offset = 0;
    coag_solver *solver = on_log_grid(N, 1, 1e3, 1);
    ck_assert_int_eq(coag_env_size(solver), 0);
    set_sources(solver, ALL_SOURCES);
    OK(coag_set_effects(solver, 7 * COAG_EFFECT_FRAGMENTATION));
    for (int k = 0; k < COUNT(sizes); offset += sizes[k++])
        ck_assert_int_eq(
            coag_env_offset(solver, k < 9 ? 1 << k : COAG_EFFECT_FRAGMENTATION << (k - 9)), offset);
    ck_assert_int_eq(coag_env_size(solver), offset);
    OK(coag_set_speeds(solver, COAG_SPEED_BROWNIAN | COAG_SPEED_VELOCITIES));
    ck_assert_int_eq(coag_env_offset(solver, COAG_SPEED_VELOCITIES), 1);
    ck_assert_int_eq(coag_env_offset(solver, COAG_SPEED_UNIFORM), COAG_ERROR_CONSTANT);
    ck_assert_int_eq(coag_env_offset(solver, COAG_SPEED_BROWNIAN | COAG_SPEED_VELOCITIES),
                     COAG_ERROR_CONSTANT);
}
END_TEST

void add_speed_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_combination_matches_plain_formulae, 1, COAG_SPEED_FUCHS + 7);
    tcase_add_loop_test(tests, gas_model_solves_the_cloud, 0, 8);
    tcase_add_loop_test(tests, grains_of_one_bin_meet_at_their_true_speeds, 2, 4);
    tcase_add_loop_test(tests, drift_moves_fronts_as_the_whole_kernel_does, 0, 2);
    tcase_add_test(tests, velocities_hold_in_any_frame);
    tcase_add_test(tests, blocks_are_laid_out_in_order);
}
