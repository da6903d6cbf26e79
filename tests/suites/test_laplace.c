/* The Laplace transform, T(p) and the flux. */
#include "support.h"

enum { N = 60 };

static coag_solver *exponential(double *state)
{
    struct problem problem = problems[CONSTANT];
    problem.low = 1e-7, problem.high = 100;
    return for_problem(&problem, N, 3, state);
}

START_TEST(exponential_has_its_closed_forms)
{
    static const double ps[] = {0, 1e-300, 1e-9, 0.01, 1, 7, 300};
    double state[MAX_STATE], p = ps[_i], transform, t, t1, t2;
    coag_solver *solver = exponential(state);
    OK(coag_laplace(solver, state, p, &transform));
    OK(coag_laplace_ratio(solver, state, p, &t, &t1, &t2));
    NEAR(transform, 1 / (1 + p), 1e-4);
    NEAR(t, 1 / (2 + p), 1e-4);
    NEAR(t1, 1 / (1 + p), 1e-4);
    NEAR(t2, (1 + p) / (2 + p), 1e-4);
}
END_TEST

/* With K = 1 and a = 2 / (2 + t), the transform is a^2 / (a + p) and F = a^3 x^2 exp(-a x) / 2. */
START_TEST(evolved_transform_and_flux)
{
    double state[MAX_STATE], flux[N + 1], x[N + 1], a = 2.0 / 3, transform;
    coag_solver *solver = exponential(state);
    OK(coag_set_tolerance(solver, 1e-6));
    OK(coag_advance(solver, state, NULL, 1));
    for (int p = 0; p < 4; p++) {
        OK(coag_laplace(solver, state, p, &transform));
        NEAR(transform, a * a / (a + p), 1e-4);
    }
    OK(coag_flux(solver, state, NULL, flux));
    OK(coag_edge_masses(solver, x));
    for (int j = N / 2; x[j] < 10; j++)
        NEAR(flux[j], a * a * a * x[j] * x[j] * exp(-a * x[j]) / 2, 2e-3);
    ck_assert_double_eq(flux[N], 0);
}
END_TEST

/* Appendix A of the paper. */
START_TEST(t_is_bounded_by_monotone_factors)
{
    double edges[BINS + 1], state[MAX_STATE], t, t1, t2, last_t1 = DBL_MAX, last_t2 = 0;
    seed(_i);
    random_edges(BINS, 1e-2, log_uniform(1, 1e8), edges);
    coag_solver *solver = on_edges(BINS, edges, pick(4));
    random_state(solver, BINS, state);
    for (int k = -10; k <= 8; k++) {
        OK(coag_laplace_ratio(solver, state, k < 8 ? pow(10, k) : DBL_MAX, &t, &t1, &t2));
        ck_assert(t > 0 && t <= 1 + 1e-12);
        ck_assert_double_le(t1, last_t1 * (1 + 1e-9));
        ck_assert_double_ge(t2, last_t2 * (1 - 1e-9));
        last_t1 = t1, last_t2 = t2;
    }
    NEAR(t2, moment(solver, state, 0) / moment(solver, state, 1), 1e-6);
}
END_TEST

void add_laplace_tests(TCase *tests)
{
    tcase_add_loop_test(tests, exponential_has_its_closed_forms, 0, 7);
    tcase_add_test(tests, evolved_transform_and_flux);
    ADD_SEEDED(tests, t_is_bounded_by_monotone_factors, 20);
}
