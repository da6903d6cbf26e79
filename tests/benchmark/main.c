/* Cost per cell, as time and against this core's peak rate of multiply-adds. Each figure is the
 * best of several runs. Every bin is occupied, so none is skipped. */
#include "allocations.h"
#include "baseline.h"
#include "cases.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { CELLS = 256, RUNS = 5, ROUNDS = 20, MOST_ROWS = 32, MAX_STATE = 800 };
enum call { STEP_CELLS, STEP, CFL, SHORT_CALL, CALLS };

struct setting {
    int bins, order, isa, sources, form, effects, carried;
};

struct bench {
    coag_solver *solver;
    int size, env_size;
    double start[MAX_STATE], state[CELLS * MAX_STATE], dt[CELLS], stable, *env;
    double set_up, bytes;
};

static double peak;

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static double g_broad(double x, void *user)
{
    (void)user;
    return 1 / x;
}

/* Speeds of about 1 that differ from cell to cell, with Stokes numbers and velocities that grow
 * with size. */
static void fill_env(const struct bench *b)
{
    int bins = coag_bin_count(b->solver);
    int turbulence = coag_env_offset(b->solver, COAG_SPEED_TURBULENCE);
    int velocities = coag_env_offset(b->solver, COAG_SPEED_VELOCITIES);
    for (int c = 0; c < CELLS; c++) {
        double *env = b->env + c * b->env_size;
        for (int i = 0; i < b->env_size; i++) env[i] = 1 + 0.1 * c / CELLS;
        if (turbulence >= 0) env[turbulence + 1] = 1e8;
        for (int j = 0; j < bins; j++) {
            if (turbulence >= 0) env[turbulence + 2 + j] = pow(1e3, (double)j / bins - 1);
            if (velocities >= 0) env[velocities + 3 * j] = pow(1e3, (double)j / bins - 1);
        }
    }
}

static struct bench *open_bench(struct setting setting)
{
    struct bench *b = calloc(1, sizeof *b);
    struct problem problem = problems[BROWNIAN];
    if (!b) exit(EXIT_FAILURE);
    problem.start = g_broad;
    double begin = now();
    watch_allocations(-1);
    b->solver = set_up(&problem, setting.bins, setting.order, b->start);
    if (setting.sources) must(b->solver, coag_set_speeds(b->solver, setting.sources));
    must(b->solver, coag_set_effects(b->solver, setting.effects));
    must(b->solver, coag_set_carried(b->solver, setting.carried));
    b->bytes = (double)stop_watching().bytes;
    b->set_up = now() - begin;
    must(b->solver, coag_set_state_form(b->solver, setting.form));
    must(b->solver, coag_set_isa(b->solver, setting.isa));
    b->size = coag_state_size(b->solver);
    b->env_size = coag_env_size(b->solver);
    b->env = calloc((size_t)(CELLS * b->env_size) + 1, sizeof(double));
    if (!b->env) exit(EXIT_FAILURE);
    fill_env(b);
    b->stable = coag_cfl_dt(b->solver, b->start, b->env);
    return b;
}

static void close_bench(struct bench *b)
{
    coag_destroy(b->solver);
    free(b->env);
    free(b);
}

static double time_once(struct bench *b, enum call call)
{
    coag_solver *s = b->solver;
    for (int c = 0; c < CELLS; c++) {
        double density = 1 + (double)c / CELLS;
        for (int i = 0; i < b->size; i++) b->state[c * b->size + i] = density * b->start[i];
        b->dt[c] = (call == SHORT_CALL ? 1e-3 : 0.3) * b->stable / density;
    }
    double begin = now();
    if (call == STEP_CELLS) must(s, coag_step_cells(s, CELLS, b->state, b->env, b->dt, NULL));
    if (call == SHORT_CALL) must(s, coag_advance_cells(s, CELLS, b->state, b->env, b->dt, NULL));
    for (int c = 0; c < CELLS && (call == STEP || call == CFL); c++) {
        double *state = b->state + c * b->size, *env = b->env + c * b->env_size;
        must(s,
             call == STEP ? coag_step(s, state, env, b->dt[c]) : -(coag_cfl_dt(s, state, env) < 0));
    }
    return (now() - begin) / CELLS;
}

static double time_best(struct bench *b, enum call call)
{
    double best = HUGE_VAL, begin = now();
    for (int run = 0; run < RUNS && now() - begin < 0.02; run++)
        best = fmin(best, time_once(b, call));
    return best;
}

struct row {
    const char *label;
    struct setting setting;
    double cost[CALLS], bytes, set_up;
};

static struct row rows[MOST_ROWS];
static int row_count;

static void add_row(const char *label, struct setting setting)
{
    rows[row_count++] = (struct row){.label = label, .setting = setting};
}

static void keep_best(double *best, double time)
{
    *best = *best > 0 ? fmin(*best, time) : time;
}

/* A shared machine is slow for seconds at a time, so each row is visited in every round. */
static void print_rows(void)
{
    for (int i = 0; i < ROUNDS * row_count; i++) {
        struct row *row = &rows[i % row_count];
        struct bench *b = open_bench(row->setting);
        for (int call = 0; call < CALLS; call++)
            keep_best(&row->cost[call], time_best(b, (enum call)call));
        keep_best(&row->set_up, b->set_up);
        row->bytes = b->bytes;
        close_bench(b);
    }
    for (const struct row *row = rows; row < rows + row_count; row++) {
        printf("%-22s %4d %5d", row->label, row->setting.bins, row->setting.order);
        for (int call = 0; call < CALLS; call++) printf(" %8.2f", 1e6 * row->cost[call]);
        printf(" %8.1f %8.0f %7.1f\n", row->cost[STEP_CELLS] * peak / 1e3, row->bytes / 1e3,
               1e3 * row->set_up);
    }
}

static void *keep_stepping(void *bench)
{
    for (int run = 0; run < 1000; run++) time_once(bench, STEP_CELLS);
    return NULL;
}

static void compare_threads(struct setting setting)
{
    struct bench *b[2] = {open_bench(setting), open_bench(setting)};
    double best[2] = {HUGE_VAL, HUGE_VAL};
    coag_destroy(b[1]->solver);
    must(NULL, coag_clone(&b[1]->solver, b[0]->solver));
    for (int run = 0; run < 6; run++) {
        pthread_t second;
        double begin = now();
        if (run % 2 && pthread_create(&second, NULL, keep_stepping, b[1])) exit(EXIT_FAILURE);
        keep_stepping(b[0]);
        if (run % 2) pthread_join(second, NULL);
        best[run % 2] = fmin(best[run % 2], now() - begin);
    }
    printf("\nTwo threads step %.2f times as many cells as one.\n", 2 * best[0] / best[1]);
    close_bench(b[0]);
    close_bench(b[1]);
}

static void time_a_moment(struct setting setting)
{
    struct bench *b = open_bench(setting);
    double number, begin = now();
    for (int c = 0; c < CELLS; c++) must(b->solver, coag_moment(b->solver, b->start, 0, &number));
    printf("\ncoag_moment takes %.1f us.\n", 1e6 * (now() - begin) / CELLS);
    close_bench(b);
}

static void compare_with_baseline(struct setting setting)
{
    printf("\nA plain dense flux-form step on %d bins:\n", setting.bins);
    for (setting.order = 0; setting.order <= COAG_MAX_ORDER; setting.order++) {
        struct bench *b = open_bench(setting);
        double dense = dense_step_seconds(setting.bins, setting.order);
        printf("order %d: %8.1f us, %4.0f times a step in a batch, %4.0f times a step alone\n",
               setting.order, 1e6 * dense, dense / time_best(b, STEP_CELLS),
               dense / time_best(b, STEP));
        close_bench(b);
    }
}

int main(void)
{
    enum { GAS = COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE };
    static const struct {
        const char *label;
        int sources, effects, carried;
    } speeds[] = {{"brownian + turbulence", GAS, 0, 0},
                  {"  + fragmentation", GAS, COAG_EFFECT_FRAGMENTATION, 0},
                  {"  + three amounts", GAS, COAG_EFFECT_FRAGMENTATION, 3},
                  {"fuchs", COAG_SPEED_FUCHS, 0, 0},
                  {"velocities", COAG_SPEED_VELOCITIES, 0, 0},
                  {"bin matrix", COAG_SPEED_BIN_MATRIX, 0, 0},
                  {"node matrix", COAG_SPEED_NODE_MATRIX, 0, 0}};
    struct setting usual = {20, 2, COAG_ISA_BEST, 0, COAG_STATE_MODES, 0, 0}, setting = usual;
    struct bench *probe = open_bench(usual);
    int best = usual.isa = coag_isa(probe->solver);
    close_bench(probe);
    peak = peak_multiply_adds(best);
    printf("Peak: %.3g multiply-adds a second (%s); a slot is the time of one.\n", peak,
           coag_isa_name(best));
    printf("Microseconds per cell for: a step in a batch, a step alone, coag_cfl_dt alone, and a "
           "batched\n"
           "advance over 0.001 of the stable step. Then the first in slots.\n\n");
    printf("%-22s %4s %5s %8s %8s %8s %8s %8s %8s %7s\n", "", "bins", "order", "batch", "alone",
           "cfl", "short", "k slots", "kB", "set-up ms");
    for (setting.isa = best; setting.isa >= COAG_ISA_PORTABLE; setting.isa--)
        for (setting.order = 0; setting.order <= COAG_MAX_ORDER; setting.order++)
            add_row(coag_isa_name(setting.isa), setting);
    for (setting = usual, setting.bins = 40; setting.bins <= 160; setting.bins *= 4)
        add_row("bins", setting);
    setting = usual, setting.form = COAG_STATE_BIN_MASSES;
    add_row("bin masses", setting);
    setting = usual;
    for (size_t i = 0; i < sizeof speeds / sizeof *speeds; i++) {
        setting.sources = speeds[i].sources;
        setting.effects = speeds[i].effects;
        setting.carried = speeds[i].carried;
        add_row(speeds[i].label, setting);
    }
    print_rows();
    time_a_moment(usual);
    compare_threads(usual);
    compare_with_baseline(usual);
    return 0;
}
