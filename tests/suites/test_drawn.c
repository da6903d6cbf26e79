/* A small sample of drawn cells: the errors of their grids and of their steps. */
#include "pivots.h"
#include "support.h"

static void check_summary(int family, const char *what, struct summary got, double nine_in_ten,
                          double worst)
{
    ck_assert_msg(got.nine_in_ten <= nine_in_ten && got.worst <= worst,
                  "%s, %s: 9 in 10 within %.3g and the worst %.3g at seed %d, wanted %g and %g",
                  family_names[family], what, got.nine_in_ten, got.worst, got.worst_seed,
                  nine_in_ten, worst);
}

START_TEST(coarse_grids_agree_with_fine_ones)
{
    static const double allowed[FAMILIES][GRID_MEASURES] = {
        [GROWING_DISC] = {0.05, 0.5, 0.12},  [STEADY_DISC] = {0.015, 0.08, 0.014},
        [GRINDING_DISC] = {0.06, 0.3, 0.08}, [BOUNCING_DISC] = {0.2, 0.7, 0.2},
        [CLOUD_CORE] = {0.06, 0.4, 0.09},    [RAIN_CLOUD] = {0.008, 0.06, 0.014},
        [HAZE] = {0.002, 0.012, 0.002}};
    struct summary got[MOST_MEASURES];
    survey(find_grid_errors, _i, seeds(_i == RAIN_CLOUD ? 3 : _i == GROWING_DISC ? 20 : 6), got);
    check_summary(_i, "modes", got[FROM_MODES], allowed[_i][FROM_MODES],
                  _i == BOUNCING_DISC ? 0.7 : 0.35);
    for (int k = FROM_BIN_MASSES; k < GRID_MEASURES; k++) /* the worst need only end */
        check_summary(_i, k == FROM_BIN_MASSES ? "bin masses" : "twice the bin masses", got[k],
                      allowed[_i][k], DBL_MAX);
}
END_TEST

START_TEST(calls_agree_with_many_plain_steps)
{
    struct summary got[MOST_MEASURES];
    survey(find_time_errors, _i, seeds(4), got);
    check_summary(_i, "one call", got[ONE_CALL], 0.005, 0.02);
    check_summary(_i, "20 calls", got[TWENTY_CALLS], 0.005, 0.02);
    check_summary(_i, "a tight tolerance", got[TIGHT_CALL], 1e-3, 1e-3);
    check_summary(_i, "round-off in the input", got[SHAKEN_CALL], 0.005, 0.005);
    check_summary(_i, "a host's loop", got[HOST_LOOP], 0.2, 0.2);
}
END_TEST

START_TEST(a_bouncing_disc_agrees_with_finer_bins)
{
    double errors[MOST_MEASURES];
    struct drawn cell = draw_cell(BOUNCING_DISC, _i);
    find_grid_errors(&cell, errors);
    ck_assert_double_le(errors[FROM_MODES], 0.7);
}
END_TEST

/* On 9 to 12 bins a disc's are up to a factor of 400 wide. Nodes of opposite sign could then hold
 * all mass at an edge, which errs by nearly 2. */
START_TEST(wide_bins_place_most_of_the_mass)
{
    enum { PARTS = 5 };
    double state[MAX_STATE], fine[MAX_STATE], env[MAX_ENV];
    struct drawn cell = draw_cell(STEADY_DISC, _i);
    int bins = 9 + _i % 4;
    cell.bins = PARTS * bins;
    OK(coag_advance(for_drawn(&cell, 2, COAG_STATE_MODES, fine, env), fine, env, cell.end));
    for (int j = 0; j < bins; j++) fine[j] = sum(fine + j * PARTS, PARTS);
    cell.bins = bins;
    for (int order = 1; order < 4; order++) {
        coag_solver *solver = for_drawn(&cell, order, COAG_STATE_MODES, state, env);
        OK(coag_advance(solver, state, env, cell.end));
        ck_assert_double_le(distance(state, fine, bins), 1);
    }
}
END_TEST

/* Plain steps would each guess the shapes of bin masses anew, so the reference is a tight call. No
 * mass reaches the top, but only an open one lets a cell that cannot break take implicit steps. */
static double error_against_tight_call(const struct drawn *cell, int order, int form, double share)
{
    double state[2][MAX_STATE], env[MAX_ENV];
    for (int k = 0; k < 2; k++) {
        coag_solver *solver = for_drawn(cell, order, form, state[k], env);
        OK(coag_set_boundary(solver, k ? COAG_BOUNDARY_CLOSED : COAG_BOUNDARY_OPEN));
        OK(coag_set_tolerance(solver, k ? 1e-6 : 1e-3));
        OK(coag_advance(solver, state[k], env, share * cell->end));
    }
    return distance(state[0], state[1], cell->bins);
}

START_TEST(calls_from_bin_masses_follow_the_tolerance)
{
    struct drawn cell = draw_cell(_i % FAMILIES, _i / FAMILIES);
    cell.bins += cell.seed % 11 - 5;
    ck_assert_double_le(
        error_against_tight_call(&cell, 1 + cell.seed % 3, COAG_STATE_BIN_MASSES, 0.25), 0.02);
}
END_TEST

static const struct {
    int family, seed, bins, order, form;
    double share; /* of the cell's time */
} hard_calls[] = {
    /* A front enters empty bins. */
    {STEADY_DISC, 32, 25, 1, COAG_STATE_BIN_MASSES, 0.25},
    /* Implicit steps begin while its edges are still biased. */
    {BOUNCING_DISC, 270, 16, 2, COAG_STATE_BIN_MASSES, 0.39},
    /* They follow a growing tail. */
    {RAIN_CLOUD, 175, 36, 3, COAG_STATE_BIN_MASSES, 1.8},
    {GRINDING_DISC, 499, 17, 3, COAG_STATE_MODES, 3.5},
};

START_TEST(hard_calls_follow_the_tolerance)
{
    struct drawn cell = draw_cell(hard_calls[_i].family, hard_calls[_i].seed);
    cell.bins = hard_calls[_i].bins;
    ck_assert_double_le(error_against_tight_call(&cell, hard_calls[_i].order, hard_calls[_i].form,
                                                 hard_calls[_i].share),
                        0.02);
}
END_TEST

static double time_error(int family, int number, int measure)
{
    double errors[MOST_MEASURES];
    struct drawn cell = draw_cell(family, number);
    find_time_errors(&cell, errors);
    return errors[measure];
}

START_TEST(grinding_finds_the_steady_state_of_plain_steps)
{
    ck_assert_double_le(time_error(GRINDING_DISC, _i, ONE_CALL), 0.02);
}
END_TEST

START_TEST(a_hosts_loop_follows_a_steady_disc)
{
    ck_assert_double_le(time_error(STEADY_DISC, _i, HOST_LOOP), 0.2);
}
END_TEST

START_TEST(very_long_calls_take_few_steps)
{
    double state[MAX_STATE], env[MAX_ENV];
    int number = _i / FAMILIES;
    struct drawn cell = draw_cell(_i % FAMILIES, number);
    cell.bins = 10 + number % 23;
    if (cell.family == BOUNCING_DISC && number % 3 == 0) cell.effects &= ~COAG_EFFECT_FRAGMENTATION;
    coag_solver *solver =
        for_drawn(&cell, number % 4, COAG_STATE_MODES + number / 4 % 2, state, env);
    OK(coag_set_step_limit(solver, 3000));
    ck_assert_msg(coag_advance(solver, state, env, 1e6 * cell.end) == COAG_OK, "%s, seed %d: %s",
                  family_names[cell.family], number, coag_last_error(solver));
}
END_TEST

/* On 32 bins this cell oscillates, and would take over 20,000 steps. On 96 it does not. */
START_TEST(a_cell_whose_shapes_lag_agrees_with_finer_bins)
{
    enum { COARSE = 32, PARTS = 3 };
    double state[2][MAX_STATE], env[MAX_ENV];
    struct drawn cell = draw_cell(BOUNCING_DISC, 850);
    for (int k = 0; k < 2; k++) {
        cell.bins = k ? PARTS * COARSE : COARSE;
        coag_solver *solver = for_drawn(&cell, 2, COAG_STATE_MODES, state[k], env);
        OK(coag_set_step_limit(solver, 1000));
        OK(coag_advance(solver, state[k], env, 1e4 * cell.end));
    }
    for (int j = 0; j < COARSE; j++) state[1][j] = sum(state[1] + j * PARTS, PARTS);
    ck_assert_double_le(distance(state[0], state[1], COARSE), 0.03);
}
END_TEST

/* What a disc code passes most: transport has moved a steady cell by 1%. */
START_TEST(a_nudged_steady_cell_takes_few_steps)
{
    double state[MAX_STATE], steady[MAX_STATE], env[MAX_ENV], mean_log = 0;
    int count = seeds(12);
    for (int number = first_seed(); number < first_seed() + count; number++) {
        struct drawn cell = draw_cell(STEADY_DISC, number);
        coag_solver *solver = for_drawn(&cell, 2, COAG_STATE_MODES + _i, state, env);
        OK(advance_in_calls(solver, state, env, 10 * cell.end, 10));
        for (int i = 0; i < coag_state_size(solver); i++)
            state[i] *= 1 + 0.01 * sin(0.3 * (i % cell.bins) + number);
        memcpy(steady, state, sizeof steady);
        double dt = pow(10, 2 + number % 3) * stable_step(solver, state, env);
        tries(solver);
        OK(coag_advance(solver, state, env, dt));
        mean_log += log(tries(solver)) / count;
        OK(coag_set_tolerance(solver, 1e-5));
        OK(coag_advance(solver, steady, env, dt));
        ck_assert_double_le(distance(state, steady, cell.bins), _i ? 0.02 : 0.005);
        destroy_solvers();
    }
    ck_assert_double_le(exp(mean_log), _i ? 8 : 3.5);
}
END_TEST

START_TEST(nothing_moves_under_a_cap_of_zero)
{
    double state[MAX_STATE], before[MAX_STATE], env[MAX_ENV];
    struct drawn cell = draw_cell(_i % 2 ? BOUNCING_DISC : STEADY_DISC, _i);
    cell.sources |= COAG_SPEED_CAP;
    coag_solver *solver = for_drawn(&cell, 1 + _i % 3, COAG_STATE_MODES, state, env);
    double *cap = &env[coag_env_offset(solver, COAG_SPEED_CAP)];
    *cap = 1e10;
    OK(coag_advance(solver, state, env, 0.1 * cell.end));
    memcpy(before, state, sizeof before);
    *cap = 0;
    OK(coag_advance(solver, state, env, cell.end));
    ck_assert_double_le(distance(state, before, cell.bins), 1e-12);
}
END_TEST

/* Thin gas, so that the steady state fills only four bins of a factor of 7. The fractions are from
 * fixed pivots. */
START_TEST(an_outer_disc_cell_keeps_its_steady_state_from_bin_masses)
{
    static const double wanted[BINS] = {0.3048, 0.2504, 0.2297, 0.2148, 0.0003};
    const struct drawn cell = {.family = STEADY_DISC,
                               .bins = BINS,
                               .sources = COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE,
                               .effects = COAG_EFFECT_FRAGMENTATION,
                               .low = 1e-12,
                               .high = 1e5,
                               .unit_mass = 4 * PI / 3 * 1.67,
                               .density = 3e-18,
                               .start_mass = 1e-12 * pow(1e17, 1.0 / BINS),
                               .gas = {1.380649e-16 * 18.6, 1000, 5.4e4},
                               .drag = PI / 2 * 1.67 / 0.21,
                               .breaking_speed = 100};
    double state[MAX_STATE], env[MAX_ENV];
    coag_solver *solver = for_drawn(&cell, 2, COAG_STATE_BIN_MASSES, state, env);
    OK(advance_in_calls(solver, state, env, 3e6 * YEAR, _i ? 10000 : 1));
    for (int j = 0; j < BINS; j++) state[j] /= cell.density;
    ck_assert_double_le(distance(state, wanted, BINS), _i ? 0.08 : 0.02);
}
END_TEST

/* The pivots pass no pointer to these functions. */
static struct drawn bouncing;

static double k_sticking(double x, double y, void *user)
{
    (void)user;
    double z =
        3 * bouncing.bouncing_energy * (1 / x + 1 / y) / pow(drawn_speed(&bouncing, x, y), 2);
    return drawn_collisions(&bouncing, x, y) * (z < 1e-4 ? z * z / 2 : 1 - (1 + z) * exp(-z));
}

static double g_bouncing(double x, void *user)
{
    (void)user;
    return drawn_start(&bouncing, x);
}

/* Against fixed pivots: built-in speeds on 20 and 40 bins, and then the same as one kernel. */
static void find_bouncing_errors(const struct drawn *cell, double *errors)
{
    double plain[BINS], state[MAX_STATE], env[MAX_ENV],
        ratio = pow(cell->high / cell->low, 1.0 / BINS);
    bouncing = *cell;
    bouncing.effects &= ~COAG_EFFECT_FRAGMENTATION;
    /* Pivots can place a jump only on an edge. */
    bouncing.start_mass =
        cell->low * pow(ratio, ceil(log(cell->start_mass / cell->low) / log(ratio)));
    struct problem problem = {"",         cell->low,  cell->high, cell->end,
                              k_sticking, g_bouncing, NULL,       BINS};
    solve_on_pivots(&problem, NULL, 8, plain);
    for (int k = 0; k < 4; k++) {
        int bins = bouncing.bins = BINS << k % 2;
        coag_solver *solver = k < 2 ? for_drawn(&bouncing, 2, COAG_STATE_MODES, state, env)
                                    : for_problem(&problem, bins, 2, state);
        OK(coag_set_tolerance(solver, 3e-4));
        OK(coag_advance(solver, state, env, cell->end));
        errors[k] = merged_distance(state, bins, plain, BINS);
    }
    destroy_solvers();
}

/* Only grains of nearly one size stick, along a ridge far narrower than a bin. The tables integrate
 * a kernel finely, and built-in speeds must do nearly as well. */
START_TEST(bouncing_agrees_with_fixed_pivots)
{
    struct summary got[MOST_MEASURES], *as_kernel = got + 2;
    survey(find_bouncing_errors, BOUNCING_DISC, seeds(4), got);
    for (int k = 0; k < 2; k++) {
        check_summary(BOUNCING_DISC, "as one kernel", as_kernel[k], 0.2, 0.7);
        check_summary(BOUNCING_DISC, k ? "40 bins" : "20 bins", got[k],
                      2 * as_kernel[k].nine_in_ten + 0.02, 2 * as_kernel[k].worst + 0.05);
    }
}
END_TEST

void add_drawn_tests(TCase *tests)
{
    add_cases(tests, coarse_grids_agree_with_fine_ones, 0, FAMILIES);
    tcase_add_loop_test(tests, calls_agree_with_many_plain_steps, 0, FAMILIES);
    ADD_SEEDED(tests, a_bouncing_disc_agrees_with_finer_bins, 1);
    ADD_SEEDED(tests, wide_bins_place_most_of_the_mass, 12);
    add_cases(tests, calls_from_bin_masses_follow_the_tolerance, FAMILIES * first_seed(),
              FAMILIES * (first_seed() + seeds(3)));
    add_cases(tests, hard_calls_follow_the_tolerance, 0, COUNT(hard_calls));
    ADD_SEEDED(tests, grinding_finds_the_steady_state_of_plain_steps, 8);
    ADD_SEEDED(tests, a_hosts_loop_follows_a_steady_disc, 1);
    /* Order 1 on bins a factor of 38 wide, where two nodes could make a false pile. */
    add_cases(tests, grinding_finds_the_steady_state_of_plain_steps, 5016, 5017);
    add_cases(tests, very_long_calls_take_few_steps, FAMILIES * first_seed(),
              FAMILIES * (first_seed() + seeds(8)));
    /* Peaks narrower than their bins. The shapes of the last three oscillate. */
    static const int narrow[][2] = {{BOUNCING_DISC, 142},
                                    {GRINDING_DISC, 6258},
                                    {GRINDING_DISC, 70},
                                    {GRINDING_DISC, 1145},
                                    {BOUNCING_DISC, 850}};
    for (int k = 0; k < COUNT(narrow); k++) {
        int number = narrow[k][1] * FAMILIES + narrow[k][0];
        add_cases(tests, very_long_calls_take_few_steps, number, number + 1);
    }
    tcase_add_test(tests, a_cell_whose_shapes_lag_agrees_with_finer_bins);
    add_cases(tests, a_nudged_steady_cell_takes_few_steps, 0, 2);
    ADD_SEEDED(tests, nothing_moves_under_a_cap_of_zero, 24);
    add_cases(tests, an_outer_disc_cell_keeps_its_steady_state_from_bin_masses, 0, 2);
    tcase_add_test(tests, bouncing_agrees_with_fixed_pivots);
}
