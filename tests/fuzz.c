/* A libFuzzer target: the input is a sequence of public calls. Every call must either fail and
 * leave the host's data as it was, or give finite, non-negative results with the mass conserved.
 * Arrays are allocated at their exact sizes, so that a sanitizer sees any overrun. */
#include <coag.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) ((condition) ? (void)0 : stop(#condition, __LINE__))

enum {
    STOCK = 160,
    STEP_LIMIT = 60, /* enough to find a cell stiff, and then to end by implicit steps */
    MOST_BINS = 9,
    MOST_CELLS = 10,
    MOST_CARRIED = 2,
    MOST_ITEMS = (4 + MOST_CARRIED) * MOST_BINS
};

static const uint8_t *input;
static size_t left;

/* Tables take a hundred times longer to build than a call does. So only one input in 1024 builds
 * its own, and the others clone a stock and make fewer calls. A hash decides, which the fuzzer
 * cannot steer. */
static bool thorough;

/* How deep the inputs get, which is printed at the end. */
static struct {
    long advanced, implicit, implicit_to_the_end;
} cells_seen;

__attribute__((destructor)) static void report(void)
{
    (void)fprintf(stderr, "%ld of %ld advanced cells took implicit steps, and %ld of those ended\n",
                  cells_seen.implicit, cells_seen.advanced, cells_seen.implicit_to_the_end);
}

_Noreturn static void stop(const char *condition, int line)
{
    (void)fprintf(stderr, "line %d: %s\n", line, condition);
    abort();
}

static int byte(void)
{
    return left ? (left--, *input++) : 0;
}

/* Mostly ordinary, often extreme, sometimes invalid. */
static double number(void)
{
    static const double special[] = {0,       -0.0,    (double)NAN, HUGE_VAL, -1,     -1e-17,
                                     DBL_MAX, DBL_MIN, 5e-324,      1e300,    1e-300, 1e100};
    int kind = byte();
    if (kind < 200) return kind ? exp((kind - 100) / 10.0) : 1;
    return kind < 244 ? pow(10, (byte() - 128) * 2.4) : special[kind - 244];
}

static double *numbers(int count)
{
    double *array = malloc((size_t)(count > 0 ? count : 1) * sizeof *array), scale = number();
    int pattern = byte();
    REQUIRE(array);
    for (int i = 0; i < count; i++)
        array[i] = pattern % 3 == 0 ? scale : pattern % 3 == 1 ? number() : 0;
    for (int k = 0; count && k < pattern / 64; k++) array[byte() % count] = number();
    return array;
}

static double total(const double *masses, int count)
{
    double sum = 0;
    for (int j = 0; j < count; j++) sum += masses[j];
    return sum;
}

static double kernel(double x, double y, void *user)
{
    const double *p = user;
    return p[0] * pow(fmax(x, y), log(p[1]) / 4) * (fmin(x, y) < p[2] ? 1 : p[3]);
}

static double term(int which, double x, double y, void *user)
{
    return which ? fabs(x - y) : kernel(x, y, user);
}

static double density(double x, void *user)
{
    return kernel(x, x, user);
}

static coag_solver *create_anew(void)
{
    double edges[MOST_BINS + 1] = {number()};
    int bins = 1 + byte() % MOST_BINS;
    coag_solver *solver;
    for (int j = 1; j <= bins; j++) edges[j] = edges[j - 1] * (1 + fmin(number(), 1e5));
    int status = coag_create(&solver, bins, edges, byte() % 4);
    REQUIRE(!status == !!solver);
    if (solver) coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT + byte() % 6, 1);
    return solver;
}

static coag_solver *from_stock(void)
{
    static coag_solver *stock[STOCK];
    int k = byte() % STOCK, bins = 1 + k / 8 % 5, coarseness = k / 40 - 1;
    coag_solver *solver;
    if (!stock[k]) {
        double edges[MOST_BINS + 1] = {k % 7 ? 1 : k % 14 ? 1e-90 : 1e90};
        for (int j = 1; j <= bins; j++) edges[j] = edges[j - 1] * (1 + pow(12, coarseness));
        REQUIRE(coag_create(&stock[k], bins, edges, k % 4) == COAG_OK);
        REQUIRE(coag_set_builtin_kernel(stock[k], COAG_KERNEL_CONSTANT + k % 5, 1) == COAG_OK);
        REQUIRE(coag_set_effects(stock[k], k / 4 % 2 * COAG_EFFECT_FRAGMENTATION) == COAG_OK);
    }
    REQUIRE(coag_clone(&solver, stock[k]) == COAG_OK);
    return solver;
}

static coag_solver *create(void)
{
    coag_solver *solver = thorough ? create_anew() : from_stock();
    if (solver) REQUIRE(coag_set_step_limit(solver, STEP_LIMIT) == COAG_OK);
    return solver;
}

static void change_tables(coag_solver *solver, double *p)
{
    switch (byte() % 5) {
    case 0: coag_set_kernel(solver, kernel, p); break;
    case 1: coag_set_builtin_kernel(solver, COAG_KERNEL_CONSTANT + byte() % 6, p[0]); break;
    case 2: coag_set_effects(solver, byte() % 9 * COAG_EFFECT_FRAGMENTATION); break;
    case 3: coag_set_fragments(solver, log(p[0]), p[1] + p[2] + 1, p[2]); break;
    default: coag_set_step_limit(solver, byte() - 5);
    }
}

static void change_setting(coag_solver *solver)
{
    double *p = numbers(4);
    bool breaks = coag_env_offset(solver, COAG_EFFECT_FRAGMENTATION) >= 0;
    switch (byte() % (thorough ? 16 : 10)) {
    case 0: coag_set_boundary(solver, COAG_BOUNDARY_CLOSED + byte() % 3); break;
    case 1: coag_set_state_form(solver, COAG_STATE_MODES + byte() % 3); break;
    case 2: coag_set_speeds(solver, byte() % 66); break;
    case 3: coag_set_speeds(solver, 2 * byte()); break;
    case 4: coag_set_tolerance(solver, p[0]); break;
    case 5: coag_set_isa(solver, COAG_ISA_BEST + byte() % 5); break;
    case 6: coag_set_effects(solver, (byte() % 5 * 2 + breaks) * COAG_EFFECT_FRAGMENTATION); break;
    case 7: coag_set_carried(solver, byte() % (MOST_CARRIED + 2) - 1); break;
    case 8: coag_set_speed_terms(solver, byte() % 3, term, p); break;
    case 9: coag_set_negative_share(solver, p[0]); break;
    default: change_tables(solver, p);
    }
    free(p);
}

static void check_state(const coag_solver *solver, const double *state)
{
    for (int i = 0; i < coag_state_size(solver); i++)
        REQUIRE(isfinite(state[i]) && (i >= coag_bin_count(solver) || state[i] >= 0));
}

static void tally(coag_solver *solver, int status)
{
    int64_t implicit;
    REQUIRE(coag_count(solver, COAG_COUNT_IMPLICIT_STEPS, &implicit) == COAG_OK);
    cells_seen.advanced += status == COAG_OK || status == COAG_ERROR_STEP_LIMIT;
    cells_seen.implicit += implicit > 0;
    cells_seen.implicit_to_the_end += implicit > 0 && status == COAG_OK;
}

/* Each cell of the batch is repeated alone, and must give the same bits. */
static void move_cells(coag_solver *solver)
{
    int cells = 1 + byte() % (thorough ? MOST_CELLS : 4), advance = byte() % 2, status[MOST_CELLS];
    int bins = coag_bin_count(solver), size = coag_state_size(solver),
        env_size = coag_env_size(solver);
    double *state = numbers(cells * size), *env = numbers(cells * env_size), *dt = numbers(cells);
    double start[MOST_CELLS * MOST_ITEMS] = {0}, escaped;
    memcpy(start, state, (size_t)(cells * size) * sizeof *state);
    (advance ? coag_advance_cells : coag_step_cells)(solver, cells, state, env, dt, status);
    for (int c = 0; c < cells; c++) {
        double *cell = start + c * size, mass = total(cell, bins);
        size_t bytes = (size_t)size * sizeof *cell;
        REQUIRE((!status[c] && dt[c] > 0) ||
                !memcmp((void *)cell, (void *)(state + c * size), bytes));
        coag_reset_counters(solver);
        REQUIRE((advance ? coag_advance : coag_step)(solver, cell, env + c * env_size, dt[c]) ==
                status[c]);
        REQUIRE(!memcmp((void *)cell, (void *)(state + c * size), bytes));
        if (advance) tally(solver, status[c]);
        if (status[c] || dt[c] == 0) continue;
        check_state(solver, cell);
        REQUIRE(coag_escaped_mass(solver, &escaped) == COAG_OK);
        REQUIRE(fabs(total(cell, bins) + escaped - mass) <= 1e-11 * mass + MOST_BINS * DBL_MIN);
    }
    free(state), free(env), free(dt);
}

static void read_cell(coag_solver *solver, coag_solver *other)
{
    int bins = coag_bin_count(solver), size = coag_state_size(solver), status, cause;
    double *state = numbers(size), *env = numbers(coag_env_size(solver)), *p = numbers(4);
    double out[MOST_ITEMS + 1] = {0};
    double *counts = numbers(bins);
    int which = byte() % 13;
    switch (which) {
    case 0: status = coag_rate(solver, state, env, out); break;
    case 1: status = coag_flux(solver, state, env, out); break;
    case 2:
        status = coag_criterion_dt(solver, COAG_CRITERION_DEFAULT + byte() % 8, state, env, out);
        break;
    case 3: status = coag_cfl_cause(solver, state, env, &cause, NULL); break;
    case 4: status = coag_moment(solver, state, log(p[0]), out); break;
    case 5: status = coag_laplace(solver, state, p[0], out); break;
    case 6: status = coag_laplace_ratio(solver, state, p[0], out, out + 1, out + 2); break;
    case 7: status = coag_evaluate(solver, state, 4, p, out); break;
    case 8: status = coag_top_fraction(solver, state, out); break;
    case 9: status = coag_project(solver, density, p, out); break;
    case 11: status = coag_bin_moments(solver, state, log(p[0]), out); break;
    case 12: status = coag_from_numbers(solver, state, counts, out); break;
    default: status = coag_transfer(solver, state, other, out);
    }
    for (size_t i = 0; i < sizeof out / sizeof *out; i++)
        REQUIRE(status ? out[i] == 0 : isfinite(out[i]));
    REQUIRE(!status || *coag_last_error(solver));
    if (!status && which > 0) REQUIRE(out[0] >= 0);
    if (!status && which >= 9) check_state(which == 10 ? other : solver, out);
    if (!status && which == 10)
        REQUIRE(fabs(total(out, coag_bin_count(other)) - total(state, bins)) <=
                1e-11 * total(state, bins) + 100 * DBL_MIN);
    free(state), free(env), free(p), free(counts);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < size; i++) hash = (hash ^ data[i]) * 16777619U;
    thorough = hash >> 22 == 0;
    input = data, left = size;
    coag_solver *solver = create(), *other = NULL;
    if (solver) REQUIRE(coag_clone(&other, solver) == COAG_OK);
    for (int calls = 0; solver && other && left && calls < (thorough ? 12 : 4); calls++) {
        int call = byte() % 16;
        if (call < 5) {
            change_setting(solver);
        } else if (call < 10) {
            move_cells(solver);
        } else if (call < 14) {
            read_cell(solver, other);
        } else {
            coag_solver *next = NULL;
            if (call == 14) coag_clone(&next, solver);
            coag_destroy(other);
            other = solver;
            solver = next ? next : create();
        }
    }
    coag_destroy(solver);
    coag_destroy(other);
    return 0;
}
