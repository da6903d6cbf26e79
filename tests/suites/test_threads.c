/* Clones on several threads at once, and solvers that are wrongly shared. */
#include "support.h"

#include <pthread.h>

enum { THREADS = 4, CELLS = 9, SIZE = 3 * BINS };

struct share {
    const coag_solver *source;
    double state[CELLS][SIZE], dt[CELLS], kt[CELLS];
    int status;
};

static void *advance_share(void *argument)
{
    struct share *share = argument;
    for (int call = 0; call < 10 && !share->status; call++) {
        coag_solver *mine;
        share->status = coag_clone(&mine, share->source);
        if (!share->status)
            share->status =
                coag_advance_cells(mine, CELLS, share->state[0], share->kt, share->dt, NULL);
        coag_destroy(mine);
    }
    return NULL;
}

START_TEST(threads_give_the_bits_of_one)
{
    static struct share serial, parallel[THREADS];
    double start[MAX_STATE];
    pthread_t threads[THREADS];
    pthread_attr_t small_stack;
    coag_solver *solver = for_problem(&problems[CONSTANT], BINS, 2, start);
    OK(coag_set_speeds(solver, COAG_SPEED_BROWNIAN));
    serial.source = solver;
    for (int c = 0; c < CELLS; c++) {
        memcpy(serial.state[c], start, sizeof serial.state[c]);
        serial.dt[c] = 0.01 * (c + 1), serial.kt[c] = 1;
    }
    OK(pthread_attr_init(&small_stack));
    OK(pthread_attr_setstacksize(&small_stack, (size_t)256 * 1024));
    for (int t = 0; t < THREADS; t++) {
        parallel[t] = serial;
        OK(pthread_create(&threads[t], &small_stack, advance_share, &parallel[t]));
    }
    advance_share(&serial);
    for (int t = 0; t < THREADS; t++) {
        OK(pthread_join(threads[t], NULL));
        OK(parallel[t].status);
        ck_assert(same_numbers(parallel[t].state[0], serial.state[0], CELLS * SIZE));
    }
    ck_assert(!same_bits(serial.state[0], start, SIZE));
    OK(pthread_attr_destroy(&small_stack));
}
END_TEST

struct rival {
    coag_solver *solver;
    const double *start, *wanted;
    int wrong;
};

static void *advance_often(void *argument)
{
    struct rival *rival = argument;
    for (int call = 0; call < 300; call++) {
        double state[SIZE];
        memcpy(state, rival->start, sizeof state);
        int status = coag_advance(rival->solver, state, NULL, 0.1);
        rival->wrong +=
            !same_numbers(state, status == COAG_ERROR_BUSY ? rival->start : rival->wanted, SIZE);
    }
    return NULL;
}

START_TEST(a_shared_solver_is_right_or_refuses)
{
    double start[MAX_STATE], wanted[MAX_STATE];
    pthread_t threads[THREADS];
    struct rival rivals[THREADS];
    coag_solver *solver = for_problem(&problems[BROWNIAN], BINS, 2, start);
    memcpy(wanted, start, sizeof wanted);
    OK(coag_advance(solver, wanted, NULL, 0.1));
    for (int t = 0; t < THREADS; t++) {
        rivals[t] = (struct rival){solver, start, wanted, 0};
        OK(pthread_create(&threads[t], NULL, advance_often, &rivals[t]));
    }
    for (int t = 0; t < THREADS; t++) OK(pthread_join(threads[t], NULL));
    for (int t = 0; t < THREADS; t++) ck_assert_int_eq(rivals[t].wrong, 0);
}
END_TEST

struct intruder {
    coag_solver *busy, *idle;
    int clone_status, visits;
};

/* A callback is the one sure way to meet a solver in use. */
static double g_intruding(double mass, void *user)
{
    struct intruder *intruder = user;
    coag_solver *s = intruder->busy, *clone;
    double x[] = {1, 1, 1, 1};
    int status = 0, cause;
    int64_t count;
    if (intruder->visits++) return mass;
    const int statuses[] = {coag_set_kernel(s, k_constant, NULL),
                            coag_set_builtin_kernel(s, COAG_KERNEL_CONSTANT, 1),
                            coag_set_boundary(s, COAG_BOUNDARY_OPEN),
                            coag_set_state_form(s, COAG_STATE_MODES),
                            coag_set_speeds(s, 1),
                            coag_set_speed_terms(s, 1, some_term, NULL),
                            coag_set_effects(s, 0),
                            coag_set_fragments(s, 1, 2, 1),
                            coag_set_carried(s, 1),
                            coag_set_tolerance(s, 1),
                            coag_set_negative_share(s, 1),
                            coag_set_step_limit(s, 1),
                            coag_set_strides(s, 1, 1, 1, 1),
                            coag_reset_strides(s),
                            coag_set_isa(s, COAG_ISA_BEST),
                            (int)coag_cfl_dt(s, x, x),
                            coag_step(s, x, x, 1),
                            coag_advance_cells(s, 1, x, x, x, &status),
                            coag_count(s, COAG_COUNT_STEPS, &count),
                            coag_escaped_mass(s, x),
                            coag_reset_counters(s),
                            coag_project(s, g_mrn, NULL, x),
                            coag_from_numbers(s, x, x, x),
                            coag_evaluate(s, x, 1, x, x),
                            coag_moment(s, x, 0, x),
                            coag_bin_moments(s, x, 0, x),
                            coag_top_fraction(s, x, x),
                            coag_transfer(s, x, intruder->idle, x),
                            coag_transfer(intruder->idle, x, s, x),
                            coag_cfl_cause(s, x, x, &cause, NULL),
                            coag_criterion_dt(s, COAG_CRITERION_FLUX, x, x, x),
                            coag_flux(s, x, x, x),
                            coag_laplace(s, x, 1, x),
                            coag_laplace_ratio(s, x, 1, x, x, x)};
    for (int i = 0; i < COUNT(statuses); i++)
        ck_assert_msg(statuses[i] == COAG_ERROR_BUSY, "call %d", i);
    REFUSED(s, status, COAG_ERROR_BUSY, "coag_clone");
    ck_assert(same_bits(x, (const double[]){1, 1, 1, 1}, 4) && coag_state_size(s) == 1);
    intruder->clone_status = coag_clone(&clone, s);
    coag_destroy(clone);
    coag_destroy(s);
    return mass;
}

static double k_intruding(double x, double y, void *user)
{
    return g_intruding(x + y, user);
}

static double k_intruding_badly(double x, double y, void *user)
{
    return -k_intruding(x, y, user);
}

START_TEST(a_solver_in_use_refuses_every_call)
{
    double state[] = {1};
    struct intruder intruder = {on_log_grid(1, 1, 3, 0), on_log_grid(1, 1, 3, 0), 1, 0};
    coag_solver *s = intruder.busy;
    OK(_i ? coag_set_kernel(s, k_intruding, &intruder)
          : coag_project(s, g_intruding, &intruder, state));
    ck_assert_int_eq(intruder.clone_status, _i ? COAG_ERROR_BUSY : COAG_OK);
    OK(coag_set_tolerance(s, 0.1));
    ck_assert_str_eq(coag_last_error(s), coag_strerror(COAG_ERROR_BUSY));
    REFUSED(s, coag_set_tolerance(s, 2), COAG_ERROR_ARGUMENT, "tolerance");

    /* The failure of the call in progress is the later one. */
    intruder.visits = 0;
    REFUSED(s, coag_set_kernel(s, k_intruding_badly, &intruder), COAG_ERROR_KERNEL, "negative");
}
END_TEST

void add_thread_tests(TCase *tests)
{
    tcase_add_test(tests, a_shared_solver_is_right_or_refuses);
    tcase_add_loop_test(tests, a_solver_in_use_refuses_every_call, 0, 2);
    tcase_add_test(tests, threads_give_the_bits_of_one);
}
