/* Hosts that trap exceptions, flush to zero or change the rounding. */
#include "support.h"

#include <fenv.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

enum { CELLS = 5, SIZE = 3 * BINS, ENV = 6 + BINS };

struct results {
    double state[CELLS][SIZE], edges[BINS + 1], scalars[8], flux[BINS + 1], moments[BINS],
        grid[BINS + 1], fitted[SIZE];
    int status[CELLS + 4];
};

/* Each is inexact, and divides by zero in both double and long double. */
static double careless(double x)
{
    volatile double zero = 0;
    volatile long double wide_zero = 0;
    return (double)fminl(1 / wide_zero, 0.7L) * fmin(1 / zero, x);
}

static double k_careless(double x, double y, void *user)
{
    return careless(k_geometric(x, y, user));
}

static double careless_term(int term, double x, double y, void *user)
{
    return careless(some_term(term, x, y, user));
}

static double g_careless(double x, void *user)
{
    return careless(g_mrn(x, user));
}

/* The test does no arithmetic of its own in here. */
static void work(const double *env, struct results *r)
{
    static const double dt[CELLS] = {1e10, 1e10, (double)NAN, DBL_MAX, 1e10};
    int *status = r->status + CELLS;
    status[0] = coag_size_grid(BINS, SMALLEST_GRAIN, LARGEST_GRAIN, GRAIN_DENSITY, r->edges);
    coag_solver *solver = on_edges(BINS, r->edges, 2);
    OK(coag_set_builtin_kernel(solver, COAG_KERNEL_GEOMETRIC, 0.7));
    OK(coag_set_speeds(solver, COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE | COAG_SPEED_TERMS));
    OK(coag_set_speed_terms(solver, 1, careless_term, NULL));
    OK(coag_set_fragments(solver, 1.7, 9, 0.3));
    OK(coag_set_effects(solver, COAG_EFFECT_FRAGMENTATION | COAG_EFFECT_BOUNCING));
    OK(coag_set_kernel(solver, k_careless, NULL));
    OK(coag_set_strides(solver, SIZE, 1, 0, 1));
    OK(coag_project(solver, g_careless, NULL, r->state[0]));
    r->state[4][3] = 1e-310;
    status[1] = coag_advance_cells(solver, CELLS, r->state[0], env, dt, r->status);
    status[2] = coag_set_tolerance(solver, (double)NAN);
    status[3] = coag_size_grid(BINS, 1e200, (double)NAN, 1, r->edges);
    r->scalars[0] = coag_cfl_dt(solver, r->state[1], env);
    OK(coag_moment(solver, r->state[0], 2, &r->scalars[1]));
    OK(coag_top_fraction(solver, r->state[1], &r->scalars[2]));
    OK(coag_laplace_ratio(solver, r->state[0], DBL_MAX, &r->scalars[3], NULL, NULL));
    OK(coag_criterion_dt(solver, COAG_CRITERION_FLUX, r->state[0], env, &r->scalars[4]));
    OK(coag_criterion_dt(solver, COAG_CRITERION_POSITIVITY, r->state[1], env, &r->scalars[5]));
    OK(coag_evaluate(solver, r->state[0], 1, &r->edges[3], &r->scalars[6]));
    OK(coag_laplace(solver, r->state[0], 1e15, &r->scalars[7]));
    OK(coag_flux(solver, r->state[0], env, r->flux));
    OK(coag_log_grid(BINS, 0.3, 1e7, r->grid));
    OK(coag_bin_moments(solver, r->state[0], 0, r->moments));
    OK(coag_from_numbers(solver, r->state[0], r->moments, r->fitted));
    OK(coag_transfer(solver, r->state[0], solver, r->state[2]));
}

static uint64_t control_word(void)
{
#if defined(__x86_64__)
    return _mm_getcsr();
#elif defined(__aarch64__)
    uint64_t word;
    __asm__ volatile("mrs %0, fpcr" : "=r"(word));
    return word;
#else
    return (uint64_t)fegetround();
#endif
}

static void flush_to_zero(void)
{
#if defined(__x86_64__)
    _mm_setcsr(_mm_getcsr() | 0x8040);
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, %0" : : "r"(control_word() | 1 << 24));
#endif
}

START_TEST(the_hosts_environment_is_ignored_and_kept)
{
    static struct results usual, unusual;
    double env[ENV] = {KT, GAS_SPEED, REYNOLDS};
    memset(&usual, 0, sizeof usual);
    memset(&unusual, 0, sizeof unusual);
    for (int j = 1; j < BINS; j++) env[3 + j] = 1e-6 * j * j;
    env[3 + BINS] = 1, env[4 + BINS] = 100, env[5 + BINS] = 1e-3;
    work(env, &usual);
    ck_assert(usual.status[0] == COAG_OK && usual.state[4][3] == 1e-310 && usual.state[0][5] > 0);
    for (int c = 0; c < CELLS; c++) ck_assert(all_finite(usual.state[c], SIZE));
    ck_assert(all_finite(usual.edges, BINS + 1) && all_finite(usual.grid, BINS + 1));
    ck_assert(all_finite(usual.scalars, COUNT(usual.scalars)) && all_finite(usual.flux, BINS + 1));
    ck_assert(all_finite(usual.moments, BINS) && all_finite(usual.fitted, SIZE));

    feclearexcept(FE_ALL_EXCEPT);
#ifdef __GLIBC__
    if (_i == 0) feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
#endif
    if (_i == 1) flush_to_zero();
    if (_i == 2) fesetround(FE_UPWARD);
    uint64_t before = control_word();
    work(env, &unusual);
    uint64_t after = control_word();
    int raised = fetestexcept(FE_ALL_EXCEPT);
    fesetenv(FE_DFL_ENV);
    ck_assert_uint_eq(after, before);
    ck_assert_int_eq(raised, 0);
    ck_assert_mem_eq(&usual, &unusual, sizeof usual);
}
END_TEST

void add_fpenv_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_hosts_environment_is_ignored_and_kept, 0, 3);
}
