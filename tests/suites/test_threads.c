/* Clones made, used and destroyed on several threads at once. */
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
        ck_assert(same_bits(parallel[t].state[0], serial.state[0], CELLS * SIZE));
    }
    ck_assert(!same_bits(serial.state[0], start, SIZE));
    OK(pthread_attr_destroy(&small_stack));
}
END_TEST

void add_thread_tests(TCase *tests)
{
    tcase_add_test(tests, threads_give_the_bits_of_one);
}
