/* Bad input gets a status and a message that names the cause, and nothing changes. */
#include "support.h"

static const double bad[] = {(double)NAN, HUGE_VAL, -HUGE_VAL, -0.1};

static int create(int bins, const double *edges, int order)
{
    coag_solver *solver = on_log_grid(1, 1, 2, 0);
    int status = coag_create(&solver, bins, edges, order);
    ck_assert_ptr_null(solver);
    return status;
}

START_TEST(bad_grids)
{
    double edges[] = {1, 2, 3};
    ck_assert_int_eq(coag_create(NULL, 2, edges, 0), COAG_ERROR_NULL);
    ck_assert_int_eq(create(2, NULL, 0), COAG_ERROR_NULL);
    ck_assert_int_eq(create(0, edges, 0), COAG_ERROR_BINS);
    ck_assert_int_eq(create(COAG_MAX_BINS + 1, edges, 0), COAG_ERROR_BINS);
    ck_assert_int_eq(create(2, edges, -1), COAG_ERROR_ORDER);
    ck_assert_int_eq(create(2, edges, 4), COAG_ERROR_ORDER);
    ck_assert_int_eq(create(2, (const double[]){0, 1, 2}, 0), COAG_ERROR_EDGE_VALUE);
    ck_assert_ptr_nonnull(strstr(coag_strerror(COAG_ERROR_EDGE_VALUE), "in place of 0"));
    ck_assert_int_eq(create(2, (const double[]){1, 2, bad[_i]}, 0), COAG_ERROR_EDGE_VALUE);
    ck_assert_int_eq(create(2, (const double[]){1, 2, 2}, 0), COAG_ERROR_EDGE_ORDER);
    ck_assert_int_eq(create(1, (const double[]){1, 1 + 1e-12}, 0), COAG_ERROR_EDGE_RANGE);
    ck_assert_int_eq(create(1, (const double[]){1, 1e101}, 0), COAG_ERROR_EDGE_RANGE);
    ck_assert_int_eq(coag_log_grid(2, 2, 1, edges), COAG_ERROR_EDGE_ORDER);
    ck_assert_int_eq(coag_log_grid(2, 5, 5 + 7e-9, edges), COAG_ERROR_EDGE_RANGE);
    ck_assert_int_eq(coag_size_grid(2, bad[_i], 2, 1, edges), COAG_ERROR_EDGE_VALUE);
    ck_assert_int_eq(coag_size_grid(2, 1, 2, bad[_i], edges), COAG_ERROR_ARGUMENT);
    ck_assert(same_bits(edges, (const double[]){1, 2, 3}, 3));
}
END_TEST

START_TEST(no_solver)
{
    double x[4] = {1, 1, 1, 1};
    int number = 0;
    int64_t count;
    coag_solver *clone;
    const int statuses[] = {coag_clone(&clone, NULL),
                            coag_bin_count(NULL),
                            coag_order(NULL),
                            coag_state_size(NULL),
                            coag_env_size(NULL),
                            coag_edge_masses(NULL, x),
                            coag_centre_masses(NULL, x),
                            coag_node_masses(NULL, x),
                            coag_set_kernel(NULL, k_constant, NULL),
                            coag_set_builtin_kernel(NULL, COAG_KERNEL_CONSTANT, 1),
                            coag_set_boundary(NULL, COAG_BOUNDARY_OPEN),
                            coag_set_state_form(NULL, COAG_STATE_MODES),
                            coag_set_speeds(NULL, 0),
                            coag_set_speed_terms(NULL, 1, some_term, NULL),
                            coag_set_effects(NULL, 0),
                            coag_set_carried(NULL, 0),
                            coag_from_numbers(NULL, x, x, x),
                            coag_bin_moments(NULL, x, 0, x),
                            coag_set_fragments(NULL, 1, 2, 1),
                            coag_env_offset(NULL, 1),
                            coag_set_tolerance(NULL, 0.1),
                            coag_set_step_limit(NULL, 1),
                            coag_set_negative_share(NULL, 0),
                            coag_strides(NULL, &count),
                            coag_step_cells_by(NULL, 1, x, x, 1, NULL),
                            coag_advance_cells_by(NULL, 1, x, x, 1, NULL),
                            coag_set_strides(NULL, 1, 1, 1, 1),
                            coag_reset_strides(NULL),
                            coag_set_isa(NULL, COAG_ISA_BEST),
                            coag_isa(NULL),
                            (int)coag_cfl_dt(NULL, x, x),
                            coag_step(NULL, x, x, 1),
                            coag_advance(NULL, x, x, 1),
                            coag_rate(NULL, x, x, x),
                            coag_cfl_dt_cells(NULL, 1, x, x, x, NULL),
                            coag_step_cells(NULL, 1, x, x, x, NULL),
                            coag_advance_cells(NULL, 1, x, x, x, NULL),
                            coag_rate_cells(NULL, 1, x, x, x, NULL),
                            coag_count(NULL, COAG_COUNT_STEPS, &count),
                            coag_escaped_mass(NULL, x),
                            coag_reset_counters(NULL),
                            coag_project(NULL, g_mrn, NULL, x),
                            coag_evaluate(NULL, x, 1, x, x),
                            coag_moment(NULL, x, 1, x),
                            coag_top_fraction(NULL, x, x),
                            coag_transfer(NULL, x, NULL, x),
                            coag_cfl_cause(NULL, x, x, &number, NULL),
                            coag_criterion_dt(NULL, COAG_CRITERION_FLUX, x, x, x),
                            coag_flux(NULL, x, x, x),
                            coag_laplace(NULL, x, 1, x),
                            coag_laplace_ratio(NULL, x, 1, x, x, x)};
    for (int i = 0; i < COUNT(statuses); i++)
        ck_assert_msg(statuses[i] == COAG_ERROR_NULL, "call %d", i);
    ck_assert_str_eq(coag_last_error(NULL), "solver is NULL");
    coag_destroy(NULL);
}
END_TEST

START_TEST(missing_arguments)
{
    double x[4] = {1, 1, 1, 1};
    int status[2] = {0};
    coag_solver *s = on_log_grid(1, 1, 9, 0);
    REFUSED(s, coag_advance_cells(s, 2, x, NULL, x, status), COAG_ERROR_NO_KERNEL,
            "coag_set_kernel");
    ck_assert(status[0] == COAG_ERROR_NO_KERNEL && status[1] == COAG_ERROR_NO_KERNEL);
    REFUSED(s, coag_criterion_dt(s, COAG_CRITERION_CONSTANT, x, NULL, x), COAG_ERROR_NO_KERNEL,
            "kernel");
    REFUSED(s, coag_set_kernel(s, NULL, NULL), COAG_ERROR_NULL, "kernel");
    OK(coag_set_kernel(s, k_constant, NULL));
    REFUSED(s, coag_step(s, NULL, NULL, 1), COAG_ERROR_NULL, "state");
    REFUSED(s, coag_rate(s, x, NULL, NULL), COAG_ERROR_NULL, "rate");
    REFUSED(s, coag_step_cells(s, 1, x, NULL, NULL, NULL), COAG_ERROR_NULL, "dt");
    REFUSED(s, coag_project(s, NULL, NULL, x), COAG_ERROR_NULL, "g is");
    REFUSED(s, coag_cfl_dt_cells(s, 1, x, NULL, NULL, NULL), COAG_ERROR_NULL, "dt");
    REFUSED(s, coag_project(s, g_mrn, NULL, NULL), COAG_ERROR_NULL, "state");
    REFUSED(s, coag_evaluate(s, x, 1, NULL, x), COAG_ERROR_NULL, "masses");
    REFUSED(s, coag_moment(s, x, 1, NULL), COAG_ERROR_NULL, "moment");
    REFUSED(s, coag_top_fraction(s, x, NULL), COAG_ERROR_NULL, "fraction");
    REFUSED(s, coag_transfer(s, x, s, NULL), COAG_ERROR_NULL, "to_state");
    REFUSED(s, coag_transfer(NULL, x, s, x), COAG_ERROR_NULL, "from is");
    REFUSED(s, coag_count(s, COAG_COUNT_STEPS, NULL), COAG_ERROR_NULL, "count");
    REFUSED(s, coag_escaped_mass(s, NULL), COAG_ERROR_NULL, "mass");
    REFUSED(s, coag_cfl_cause(s, x, NULL, NULL, NULL), COAG_ERROR_NULL, "cause");
    REFUSED(s, coag_criterion_dt(s, COAG_CRITERION_FLUX, x, NULL, NULL), COAG_ERROR_NULL, "dt");
    REFUSED(s, coag_flux(s, x, NULL, NULL), COAG_ERROR_NULL, "flux");
    REFUSED(s, coag_laplace(s, x, 1, NULL), COAG_ERROR_NULL, "transform");
    REFUSED(s, coag_laplace_ratio(s, x, 1, NULL, x, x), COAG_ERROR_NULL, "t is");
    REFUSED(s, coag_laplace_ratio(s, (const double[]){0}, 1, x, x, x), COAG_ERROR_STATE, "empty");
    OK(coag_set_speeds(s, COAG_SPEED_UNIFORM));
    REFUSED(s, coag_advance(s, x, NULL, 1), COAG_ERROR_NULL, "env");
}
END_TEST

static double k_bad_far_out(double x, double y, void *value)
{
    return x > 9e5 && y > 9e5 ? *(double *)value : 1;
}

static double k_lopsided(double x, double y, void *user)
{
    (void)user;
    return x + 1.01 * y;
}

static double g_bad_far_out(double x, void *value)
{
    return k_bad_far_out(x, x, value);
}

static double bad_second_term(int term, double x, double y, void *value)
{
    if (term == 0) return 1;
    return value ? k_bad_far_out(4 * x, 4 * y, value) : k_lopsided(x, y, NULL);
}

START_TEST(bad_terms_change_nothing)
{
    double state[2][MAX_STATE], value = bad[_i], env[TERMS] = {1, 2};
    coag_solver *s = for_problem(&problems[CONSTANT], BINS, 1, state[0]);
    memcpy(state[1], state[0], sizeof state[0]);
    OK(coag_set_speeds(s, COAG_SPEED_TERMS));
    REFUSED(s, coag_advance(s, state[0], env, 1), COAG_ERROR_NO_KERNEL, "coag_set_speed_terms");
    set_sources(s, COAG_SPEED_TERMS);
    OK(coag_advance(s, state[0], env, 1));
    REFUSED(s, coag_set_speed_terms(s, 3, bad_second_term, &value), COAG_ERROR_KERNEL, "term 1");
    REFUSED(s, coag_set_speed_terms(s, 3, bad_second_term, NULL), COAG_ERROR_KERNEL, "asymmetric");
    REFUSED(s, coag_set_speed_terms(s, 1, NULL, NULL), COAG_ERROR_NULL, "terms");
    REFUSED(s, coag_set_speed_terms(s, _i % 2 * (COAG_MAX_TERMS + 1), some_term, NULL),
            COAG_ERROR_ARGUMENT, "count");
    OK(coag_advance(s, state[1], env, 1));
    ck_assert(same_numbers(state[0], state[1], 2 * BINS));
}
END_TEST

START_TEST(bad_settings_change_nothing)
{
    double state[2][MAX_STATE], value = bad[_i], out;
    int64_t count;
    coag_solver *s = for_problem(&problems[BROWNIAN], BINS, 1, state[0]);
    memcpy(state[1], state[0], sizeof state[0]);
    OK(coag_advance(s, state[0], NULL, 1));
    REFUSED(s, coag_set_kernel(s, k_bad_far_out, &value), COAG_ERROR_KERNEL, "bins 19 and 19");
    REFUSED(s, coag_set_kernel(s, k_lopsided, NULL), COAG_ERROR_KERNEL, "asymmetric");
    REFUSED(s, coag_set_builtin_kernel(s, COAG_KERNEL_CONSTANT, value), COAG_ERROR_ARGUMENT,
            "scale");
    REFUSED(s, coag_set_builtin_kernel(s, COAG_KERNEL_ADDITIVE, DBL_MAX), COAG_ERROR_KERNEL, "inf");
    REFUSED(s, coag_set_builtin_kernel(s, COAG_BOUNDARY_OPEN, 1), COAG_ERROR_CONSTANT,
            "COAG_KERNEL");
    REFUSED(s, coag_set_boundary(s, 0), COAG_ERROR_CONSTANT, "COAG_BOUNDARY");
    REFUSED(s, coag_set_state_form(s, 0), COAG_ERROR_CONSTANT, "COAG_STATE");
    REFUSED(s, coag_set_speeds(s, 512), COAG_ERROR_CONSTANT, "COAG_SPEED");
    REFUSED(s, coag_set_isa(s, 0), COAG_ERROR_CONSTANT, "COAG_ISA");
    REFUSED(s, coag_count(s, 0, &count), COAG_ERROR_CONSTANT, "COAG_COUNT");
    REFUSED(s, coag_criterion_dt(s, 0, state[1], NULL, &out), COAG_ERROR_CONSTANT,
            "COAG_CRITERION");
    REFUSED(s, coag_set_tolerance(s, value), COAG_ERROR_ARGUMENT, "tolerance");
    REFUSED(s, coag_set_negative_share(s, value), COAG_ERROR_ARGUMENT, "share");
    REFUSED(s, coag_set_step_limit(s, 0), COAG_ERROR_ARGUMENT, "limit");
    REFUSED(s, coag_set_strides(s, 0, 1, 1, 1), COAG_ERROR_STRIDES, "state_cell");
    REFUSED(s, coag_set_strides(s, 1, 1, -1, 1), COAG_ERROR_STRIDES, "env_cell");
    REFUSED(s, coag_project(s, g_bad_far_out, &value, state[1]), COAG_ERROR_DENSITY, "bin 19");
    REFUSED(s, coag_moment(s, state[1], value * 1e4, &out), COAG_ERROR_ARGUMENT, "power");
    REFUSED(s, coag_moment(s, (const double[2 * BINS]){[BINS - 1] = 1}, 100, &out),
            COAG_ERROR_RANGE, "moment");
    REFUSED(s, coag_laplace(s, state[1], value, &out), COAG_ERROR_ARGUMENT, "p =");
    REFUSED(s, coag_evaluate(s, state[1], 1, &value, &out), COAG_ERROR_ARGUMENT, "masses[0]");
    REFUSED(s, coag_advance(s, state[1], NULL, value), COAG_ERROR_DT, "dt");
    REFUSED(s, coag_step_cells(s, -1, state[1], NULL, &value, NULL), COAG_ERROR_ARGUMENT, "ncells");
    OK(coag_advance(s, state[1], NULL, 1));
    ck_assert(same_numbers(state[0], state[1], 2 * BINS));
}
END_TEST

START_TEST(bad_cells_are_named_and_the_rest_go_on)
{
    enum { CELLS = 19, SIZE = 2 * BINS };
    double start[MAX_STATE], cells[CELLS][SIZE], before[CELLS][SIZE], dt[CELLS];
    int status[CELLS];
    coag_solver *s = for_problem(&problems[CONSTANT], BINS, 1, start);
    for (int c = 0; c < CELLS; c++) memcpy(cells[c], start, sizeof cells[c]), dt[c] = 0.1;
    cells[11][7] = bad[_i];
    cells[13][BINS + 3] = (double)NAN;
    dt[17] = bad[_i];
    memcpy(before, cells, sizeof before);
    REFUSED(s, coag_advance_cells(s, CELLS, cells[0], NULL, dt, status), COAG_ERROR_STATE,
            "cell 11 (counted from 0): state: the mass of bin 7");
    REFUSED(s, coag_cfl_dt(s, cells[13], NULL), COAG_ERROR_STATE, "shape of bin 3");
    OK(coag_advance(s, start, NULL, 0.1));
    for (int c = 0; c < CELLS; c++) {
        ck_assert_int_eq(status[c], c == 17              ? COAG_ERROR_DT
                                    : c == 11 || c == 13 ? COAG_ERROR_STATE
                                                         : 0);
        ck_assert(status[c] ? same_bits(cells[c], before[c], SIZE)
                            : same_numbers(cells[c], start, SIZE));
    }
}
END_TEST

START_TEST(the_step_limit_fails_its_cell_alone)
{
    enum { CELLS = 11 };
    double start[MAX_STATE], cells[CELLS][BINS], dt[CELLS];
    int status[CELLS];
    coag_solver *s = for_problem(&problems[CONSTANT], BINS, 0, start);
    for (int c = 0; c < CELLS; c++)
        memcpy(cells[c], start, sizeof cells[c]), dt[c] = c == 2 ? 1e4 : 0.1;
    dt[5] = -1; /* fails first, but has the higher index */
    OK(coag_set_step_limit(s, 5));
    REFUSED(s, coag_advance_cells(s, CELLS, cells[0], NULL, dt, status), COAG_ERROR_STEP_LIMIT,
            "cell 2");
    for (int c = 0; c < CELLS; c++)
        ck_assert(same_bits(cells[c], start, BINS) == (c == 2 || c == 5) &&
                  all_finite(cells[c], BINS));
    ck_assert(status[2] == COAG_ERROR_STEP_LIMIT && status[3] == COAG_OK);
    OK(coag_set_step_limit(s, 1));
    OK(coag_advance(s, start, NULL, 1e-3));
}
END_TEST

START_TEST(bad_speeds)
{
    enum {
        N = 4,
        MATRIX = 4 + 4 * N,
        NODES = MATRIX + N * N,
        FUCHS = NODES + 4 * N * N,
        CAP = FUCHS + 4 + TERMS
    };
    static const struct {
        int item;
        const char *words;
    } places[] = {{0, "uniform speed"},
                  {1, "kT"},
                  {2, "turbulent speed"},
                  {3, "Reynolds"},
                  {6, "Stokes number of bin 2"},
                  {MATRIX + 7, "bins 1 and 3"},
                  {NODES + 9, "nodes 1 and 1"},
                  {FUCHS, "kT"},
                  {FUCHS + 1, "viscosity"},
                  {FUCHS + 2, "free path"},
                  {FUCHS + 3, "material density"},
                  {CAP - 1, "weight of term 1"},
                  {CAP, "speed cap"},
                  {CAP + 3, "scale height of bin 2"}};
    double env[CAP + 1 + N], state[2 * N] = {1};
    coag_solver *s = on_log_grid(N, 1, 100, 1);
    OK(coag_set_kernel(s, k_constant, NULL));
    set_sources(s, ALL_SOURCES);
    OK(coag_set_effects(s, COAG_EFFECT_LAYERS));
    seed(0);
    for (int k = 0; k < COUNT(places); k++) {
        random_env(s, env);
        env[places[k].item] = places[k].item == 3 && bad[_i] > 0 ? -1 : bad[_i];
        REFUSED(s, coag_advance(s, state, env, 1), COAG_ERROR_ENV, places[k].words);
    }
    for (int k = 0; k < 3; k++) {
        random_env(s, env);
        env[(const int[]){FUCHS + 1, FUCHS + 3, CAP + 1}[k]] = 0;
        REFUSED(s, coag_advance(s, state, env, 1), COAG_ERROR_ENV, "not positive");
    }
    random_env(s, env);
    env[MATRIX + 1] *= 1 + 1e-7; /* single precision */
    ck_assert_double_gt(coag_cfl_dt(s, state, env), 0);
    env[NODES + 2] *= 1.001;
    REFUSED(s, coag_step(s, state, env, 1), COAG_ERROR_ENV,
            "node matrix is asymmetric for nodes 0 and 2");
    env[MATRIX + 1] *= 1.001;
    REFUSED(s, coag_step(s, state, env, 1), COAG_ERROR_ENV, "bin matrix is asymmetric");
    env[MATRIX - 1] = bad[_i % 3];
    REFUSED(s, coag_step(s, state, env, 1), COAG_ERROR_ENV, "velocity of bin 3");
    ck_assert(same_bits(state, (const double[2 * N]){1}, 2 * N));
}
END_TEST

/* Against a plain search for two items in one place. */
START_TEST(strides_are_refused_just_when_they_overlap)
{
    enum { N = 3, CELLS = 4 };
    double state[100] = {0}, env[100] = {0}, dt[CELLS] = {0};
    coag_solver *s = on_log_grid(N, 1, 100, 0);
    OK(coag_set_kernel(s, k_constant, NULL));
    for (int k = 0; k < 100; k++) {
        int cell = 1 + k / 10, item = 1 + k % 10, used[100] = {0}, overlap = 0;
        for (int i = 0; i < N * CELLS; i++) overlap |= used[i / N * cell + i % N * item]++;
        OK(coag_set_strides(s, cell, item, 0, 0));
        ck_assert_int_eq(coag_step_cells(s, CELLS, state, NULL, dt, NULL),
                         overlap ? COAG_ERROR_STRIDES : 0);
    }
    OK(coag_set_strides(s, INT64_MAX, 1, 0, 0));
    REFUSED(s, coag_step_cells(s, CELLS, state, NULL, dt, NULL), COAG_ERROR_STRIDES,
            "past all memory");
    OK(coag_set_speeds(s, COAG_SPEED_TURBULENCE));
    OK(coag_set_strides(s, N, 1, 2, 1));
    REFUSED(s, coag_step_cells(s, CELLS, state, env, dt, NULL), COAG_ERROR_STRIDES, "env_cell = 2");
}
END_TEST

START_TEST(overflow_is_an_error)
{
    double state[2] = {1e308, 1e308}, rate[2] = {0};
    coag_solver *s = on_log_grid(2, 1, 100, 0);
    OK(coag_set_builtin_kernel(s, COAG_KERNEL_CONSTANT, 1e100));
    REFUSED(s, coag_advance(s, state, NULL, 1), COAG_ERROR_RANGE, "total mass");
    state[0] = state[1] = 1e250;
    REFUSED(s, coag_advance(s, state, NULL, 1), COAG_ERROR_RANGE, "collision rate");
    state[0] = state[1] = 1e150;
    REFUSED(s, coag_rate(s, state, NULL, rate), COAG_ERROR_RANGE, "overflows");
    ck_assert(rate[0] == 0 && rate[1] == 0);
}
END_TEST

void add_refusal_tests(TCase *tests)
{
    tcase_add_loop_test(tests, bad_grids, 0, COUNT(bad));
    tcase_add_test(tests, no_solver);
    tcase_add_test(tests, missing_arguments);
    tcase_add_loop_test(tests, bad_settings_change_nothing, 0, COUNT(bad));
    tcase_add_loop_test(tests, bad_cells_are_named_and_the_rest_go_on, 0, COUNT(bad));
    tcase_add_loop_test(tests, bad_terms_change_nothing, 0, COUNT(bad));
    tcase_add_test(tests, the_step_limit_fails_its_cell_alone);
    tcase_add_loop_test(tests, bad_speeds, 0, COUNT(bad));
    tcase_add_test(tests, strides_are_refused_just_when_they_overlap);
    tcase_add_test(tests, overflow_is_an_error);
}
