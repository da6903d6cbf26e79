/* Interstellar dust growing in a cloud core: MRN grains from 5 nm, in cells whose gas densities
 * span a factor of 100, colliding through Brownian motion and turbulence. Units are cgs.
 *
 * Writes cloud.csv and cloud_sizes.csv to the current folder. examples/run --help lists the flags.
 */
#include "cases.h"
#include "csv.h"
#include "flags.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MICRON 1e-4

enum { CALLS = 120, CALLS_PER_LINE = 12, SHOWN = 3 };

struct options {
    int bins, order, cells;
    double end; /* years */
};

struct cloud {
    coag_solver *solver;
    int cells, size;
    double *state, *env, *dt;
    double *whole; /* the sum of all cells' states, which is a state too */
};

static struct options read_options(char **argv)
{
    struct options options = {20, 2, 4096, 3 * EDDY_TIME / YEAR};
    for (argv++; *argv; argv += 2) {
        if (!strcmp(*argv, "--bins")) {
            options.bins = (int)parse_flag(argv[0], argv[1], 1, COAG_MAX_BINS, 1);
        } else if (!strcmp(*argv, "--order")) {
            options.order = (int)parse_flag(argv[0], argv[1], 0, COAG_MAX_ORDER, 1);
        } else if (!strcmp(*argv, "--cells")) {
            options.cells = (int)parse_flag(argv[0], argv[1], 1, 1e8, 1);
        } else if (!strcmp(*argv, "--end")) {
            options.end = parse_flag(argv[0], argv[1], 1e-3, 1e12, 0);
        } else {
            usage("cloud [--bins N] [--order K] [--cells N] [--end YEARS]", *argv);
        }
    }
    return options;
}

static double *allocate(int cells, int size)
{
    double *array = calloc((size_t)cells * (size_t)size, sizeof *array);
    if (array) return array;
    perror("allocating the cells");
    exit(EXIT_FAILURE);
}

static double *cell_state(const struct cloud *cloud, int cell)
{
    return cloud->state + (size_t)cell * (size_t)cloud->size;
}

static struct cloud make_cloud(struct options options)
{
    double edges[COAG_MAX_BINS + 1];
    coag_solver *solver;
    must(NULL, coag_size_grid(options.bins, SMALLEST_GRAIN, LARGEST_GRAIN, GRAIN_DENSITY, edges));
    must(NULL, coag_create(&solver, options.bins, edges, options.order));
    must(solver, coag_set_builtin_kernel(solver, COAG_KERNEL_GEOMETRIC, cross_section()));
    must(solver, coag_set_speeds(solver, COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE));

    int cells = options.cells, size = coag_state_size(solver), env_size = coag_env_size(solver);
    struct cloud cloud = {solver,
                          cells,
                          size,
                          allocate(cells, size),
                          allocate(cells, env_size),
                          allocate(cells, 1),
                          allocate(1, size)};
    must(solver, coag_project(solver, g_mrn, NULL, cloud.whole));
    for (int c = 0; c < cells; c++) {
        double compression = pow(100, (c + 0.5) / cells - 0.5);
        for (int i = 0; i < size; i++) cell_state(&cloud, c)[i] = compression * cloud.whole[i];
        cloud_env(solver, compression, cloud.env + (size_t)c * (size_t)env_size);
        cloud.dt[c] = options.end * YEAR / CALLS;
    }
    return cloud;
}

/* Updates cloud->whole and returns its mass. */
static double add_up(const struct cloud *cloud)
{
    memset(cloud->whole, 0, (size_t)cloud->size * sizeof(double));
    for (int c = 0; c < cloud->cells; c++)
        for (int i = 0; i < cloud->size; i++) cloud->whole[i] += cell_state(cloud, c)[i];
    return sum(cloud->whole, coag_bin_count(cloud->solver));
}

/* The thinnest, middle and densest cells. */
static double *shown_state(const struct cloud *cloud, int which)
{
    return cell_state(cloud, (cloud->cells - 1) * which / (SHOWN - 1));
}

/* Weighted by mass, in microns. */
static double mean_radius(coag_solver *solver, const double *state)
{
    double mass, weighted;
    must(solver, coag_moment(solver, state, 1, &mass));
    must(solver, coag_moment(solver, state, 4.0 / 3, &weighted));
    return weighted / mass / cbrt(UNIT_MASS) / MICRON;
}

static void report(const struct cloud *cloud, FILE *file, double years, double first_mass,
                   int print)
{
    double error = add_up(cloud) / first_mass - 1, all = mean_radius(cloud->solver, cloud->whole);
    double radius[SHOWN];
    for (int k = 0; k < SHOWN; k++) radius[k] = mean_radius(cloud->solver, shown_state(cloud, k));
    CSV_ROW(file, years, radius[0], radius[1], radius[2], all, error);
    if (print)
        printf("%10.6g %10.3g %10.3g %10.3g %10.3g %12.1e\n", years, radius[0], radius[1],
               radius[2], all, error);
}

/* The share of a cell's mass per unit of ln(radius), at the start and the end. */
static void write_sizes(const struct cloud *cloud)
{
    enum { POINTS = 400 };
    coag_solver *solver = cloud->solver;
    FILE *file = csv_open("cloud_sizes.csv", "radius_um,start,thinnest,middle,densest");
    for (int i = 0; i < POINTS; i++) {
        double radius = SMALLEST_GRAIN * pow(LARGEST_GRAIN / SMALLEST_GRAIN, (i + 0.5) / POINTS);
        double x = UNIT_MASS * pow(radius, 3), g[SHOWN];
        for (int k = 0; k < SHOWN; k++) {
            must(solver, coag_evaluate(solver, shown_state(cloud, k), 1, &x, &g[k]));
            g[k] *= 3 * x / sum(shown_state(cloud, k), coag_bin_count(solver));
        }
        CSV_ROW(file, radius / MICRON, 3 * x * g_mrn(x, NULL) / DUST_DENSITY, g[0], g[1], g[2]);
    }
    csv_close(file);
}

static void show_progress(int calls)
{
    if (!isatty(STDOUT_FILENO)) return;
    printf("%3d%%\r", 100 * calls / CALLS);
    (void)fflush(stdout);
}

int main(int argc, char **argv)
{
    (void)argc;
    struct options options = read_options(argv);
    struct cloud cloud = make_cloud(options);
    coag_solver *solver = cloud.solver;
    double first_mass = add_up(&cloud), spent = 0;
    FILE *file = csv_open("cloud.csv", "years,thinnest_um,middle_um,densest_um,all_um,mass_error");
    printf("%d cells, %d bins, order %d. Mean grain radius by mass, in microns:\n\n", options.cells,
           options.bins, options.order);
    printf("%10s %10s %10s %10s %10s %12s\n", "years", "thinnest", "middle", "densest", "all",
           "mass error");
    report(&cloud, file, 0, first_mass, 1);
    for (int call = 1; call <= CALLS; call++) {
        double begin = seconds();
        must(solver,
             coag_advance_cells(solver, cloud.cells, cloud.state, cloud.env, cloud.dt, NULL));
        spent += seconds() - begin;
        show_progress(call);
        report(&cloud, file, options.end * call / CALLS, first_mass, call % CALLS_PER_LINE == 0);
    }
    csv_close(file);
    write_sizes(&cloud);

    double visits = (double)CALLS * cloud.cells;
    printf("\n%.3g cells per second on one core (%s), in %d calls of %.2f steps per cell\n",
           visits / spent, coag_isa_name(coag_isa(solver)), CALLS,
           count_of(solver, COAG_COUNT_STEPS) / visits);
    if (count_of(solver, COAG_COUNT_PILED_CELLS) > 0)
        puts("Grains reached the top of the grid at 1 cm, which holds their growth back.");
    free(cloud.state), free(cloud.env), free(cloud.dt), free(cloud.whole);
    coag_destroy(solver);
    return 0;
}
