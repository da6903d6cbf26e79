/* The Jacobian against differences of the rate. This suite alone looks inside the library, at its
 * portable build for one cell. Others check that every build agrees with that one. */
#include "support.h"

#define COAG_BUILD_SINGLE
#ifndef COAG_VARIANT
#define COAG_VARIANT portable_single
#endif
#include "collision/jacobian.h"
#include "collision/speeds.h"
#include "step/euler.h"

/* The largest error in a line of the matrix, over the largest item of any line for that bin. */
static double worst_error(coag_solver *solver, const double *state, const double *env)
{
    static double moved[2][MAX_STATE], rate[2][MAX_STATE];
    OK(coag_set_isa(solver, COAG_ISA_PORTABLE));
    OK(coag_rate(solver, state, env, rate[0])); /* this leaves the cell in the scratch */
    struct coag_scratch *scratch = &solver->scratch;
    int n = solver->grid->modes, bins = solver->grid->bins, pitch = scratch->pitch;
    struct lanes lanes = lanes_for(solver, true);
    prepare_speeds(&lanes);
    find_rate(&lanes, scratch->state, rate[0]);
    find_jacobian(&lanes, scratch->state);
    double worst = 0;
    for (int j = 0; j < bins; j++) {
        double nudge = 1e-5 * scratch->state[j], largest = 0, error = 0;
        for (int c = 0; c < n && scratch->state[j] > 1e-4; c++) {
            for (int side = 0; side < 2; side++) {
                memcpy(moved[side], scratch->state, (size_t)(n * pitch) * sizeof(double));
                moved[side][c * pitch + j] += side ? nudge : -nudge;
                find_rate(&lanes, moved[side], rate[side]);
            }
            for (int i = 0; i <= n * bins; i++) {
                int item = i % n * pitch + i / n;
                double wanted = (rate[1][item] - rate[0][item]) / (2 * nudge);
                largest = fmax(largest, fabs(wanted));
                error = fmax(error, fabs(matrix_line(&lanes, j * n + c)[i] - wanted));
            }
        }
        if (!(error <= worst * largest)) worst = error / largest;
    }
    return worst;
}

START_TEST(jacobian_matches_differences)
{
    static double env[MAX_ENV];
    double edges[BINS + 1], state[MAX_STATE];
    seed(_i);
    int bins = 2 + pick(BINS - 1), order = _i % 4;
    random_edges(bins, 1, exp(bins * uniform(0.2, 2)), edges);
    coag_solver *solver = on_edges(bins, edges, order);
    random_kernel(solver);
    random_fragments(solver);
    OK(coag_set_boundary(solver, COAG_BOUNDARY_OPEN));
    OK(coag_set_speeds(solver, COAG_SPEED_UNIFORM | pick(2) * COAG_SPEED_BROWNIAN));
    OK(coag_set_effects(solver, COAG_EFFECT_FRAGMENTATION));
    for (int i = 0; i < coag_env_size(solver); i++) env[i] = uniform(0.7, 1);
    for (int j = 0; j < bins; j++) state[j] = uniform(0.1, 1);
    for (int i = bins; i < (order + 1) * bins; i++)
        state[i] = state[i % bins] * uniform(-0.15, 0.15);
    ck_assert_double_le(worst_error(solver, state, env), 1e-5);
}
END_TEST

/* There the last bins are steep fronts, whose donors are followed only as a whole. */
START_TEST(jacobian_holds_at_the_barrier)
{
    double state[MAX_STATE], env[4 + BINS];
    coag_solver *solver = for_disc(BINS, 1 + _i % 3, _i < 3 ? 1000 : 100, state, env);
    OK(coag_advance(solver, state, env, 1e5 * YEAR));
    ck_assert_double_le(worst_error(solver, state, env), 0.02);
}
END_TEST

void add_jacobian_tests(TCase *tests)
{
    ADD_SEEDED(tests, jacobian_matches_differences, 24);
    tcase_add_loop_test(tests, jacobian_holds_at_the_barrier, 0, 6);
}
