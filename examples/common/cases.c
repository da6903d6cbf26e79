#include "cases.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define CLOUD_LOW (UNIT_MASS * SMALLEST_GRAIN * SMALLEST_GRAIN * SMALLEST_GRAIN)
#define DROP(microns) (4 * PI / 3 * 1e-12 * (microns) * (microns) * (microns))

double cross_section(void) { return PI * pow(UNIT_MASS, -2.0 / 3); }

double cloud_stokes(double x)
{
    return sqrt(PI / 8) * GRAIN_DENSITY * cbrt(x / UNIT_MASS) /
           (GAS_DENSITY * SOUND_SPEED * EDDY_TIME);
}

double gas_speed(double x, double y, const double *stokes, const double *gas)
{
    double a = fmax(stokes[0], stokes[1]), b = fmin(stokes[0], stokes[1]);
    double r = 1 / sqrt(fmax(gas[2], 1)), t = fmin(fmax(1.6 * a, r), 1);
    double slow =
        (a - b) / (a + b) * (1 - t) * (a * a / ((a + t) * (a + 1)) - b * b / ((b + t) * (b + 1)));
    double fast = (t - r) * (2 - a * a / ((a + t) * (a + r)) - b * b / ((b + t) * (b + r)));
    return sqrt(gas[1] * gas[1] * (slow + fast) + 8 * gas[0] / PI * (1 / x + 1 / y));
}

double cloud_speed(double x, double y)
{
    return gas_speed(x, y, (double[]){cloud_stokes(x), cloud_stokes(y)},
                     (double[]){KT, GAS_SPEED, REYNOLDS});
}

void cloud_env(const coag_solver *solver, double compression, double *env)
{
    double *turbulence = env + coag_env_offset(solver, COAG_SPEED_TURBULENCE),
           *stokes = turbulence + 2;
    env[coag_env_offset(solver, COAG_SPEED_BROWNIAN)] = KT;
    turbulence[0] = GAS_SPEED;
    turbulence[1] = REYNOLDS * sqrt(compression);
    must(solver, coag_centre_masses(solver, stokes));
    for (int j = 0; j < coag_bin_count(solver); j++)
        stokes[j] = cloud_stokes(stokes[j]) / sqrt(compression);
}

double k_constant(double x, double y, void *user)
{
    (void)x, (void)y, (void)user;
    return 1;
}

double k_additive(double x, double y, void *user)
{
    (void)user;
    return x + y;
}

double k_multiplicative(double x, double y, void *user)
{
    (void)user;
    return x * y;
}

double k_geometric(double x, double y, void *user)
{
    (void)user;
    return pow(cbrt(x) + cbrt(y), 2);
}

double k_brownian(double x, double y, void *user)
{
    return k_geometric(x, y, user) * sqrt(1 / x + 1 / y);
}

double k_cloud(double x, double y, void *user)
{
    return cross_section() * k_geometric(x, y, user) * cloud_speed(x, y);
}

double k_drift(double x, double y, void *user)
{
    return k_geometric(x, y, user) * fabs(cbrt(x) - cbrt(y));
}

double k_rain(double x, double y, void *user)
{
    (void)user;
    return fmax(x, y) < DROP(50.0) ? 9.44e9 * (x * x + y * y) : 5.78e3 * (x + y);
}

double g_droplets(double x, void *user)
{
    return 1e-6 / DROP(10.0) * g_exponential(x / DROP(10.0), user);
}

double g_exponential(double x, void *user)
{
    (void)user;
    return x * exp(-x);
}

double g_mrn(double x, void *user)
{
    double top = CLOUD_LOW * pow(UNIT_MASS / CLOUD_LOW, 0.25);
    (void)user;
    if (x >= top) return 0;
    return DUST_DENSITY / 6 * pow(x, -5.0 / 6) / (pow(top, 1.0 / 6) - pow(CLOUD_LOW, 1.0 / 6));
}

double g_constant(double x, void *user)
{
    double a = 2 / (2 + *(double *)user);
    return x * a * a * exp(-a * x);
}

/* exp(-z) I1(z) */
static double scaled_bessel(double z)
{
    double total = 0, term = z > 30 ? 1 : z / 2;
    for (int n = 1; n <= (z > 30 ? 12 : 80); n++) {
        total += term;
        term *=
            z > 30 ? ((2.0 * n - 1) * (2 * n - 1) - 4) / (8 * n * z) : z * z / (4.0 * n * (n + 1));
    }
    return z > 30 ? total / sqrt(2 * PI * z) : total * exp(-z);
}

/* Golovin (1963). */
double g_additive(double x, void *user)
{
    double t = *(double *)user, r = sqrt(-expm1(-t));
    return exp(-t) / r * scaled_bessel(2 * x * r) * exp(-x * (1 - r) * (1 - r));
}

/* From f = exp(-x), with M2 = 2, a gel forms at t = 1/2. In Smoluchowski's equation the gel does
 * not collide, and with s = t until then and s = 3 (t/4)^(1/3) - 1 after, f = exp(-(1 + s) x) sum
 * over k of t^k x^(3k) / ((k + 1)! (2k + 1)!). */
double g_multiplicative(double x, void *user)
{
    double t = *(double *)user, decay = t <= 0.5 ? 1 + t : 3 * cbrt(t / 4);
    double peak = x * cbrt(t / 4), reach = 30 + 8 * sqrt(peak), total = 0;
    for (int k = (int)fmax(peak - reach, 0); k < peak + reach; k++)
        total += exp(k * log(t * x * x * x) - lgamma(k + 2) - lgamma(2 * k + 2) - decay * x);
    return x * total;
}

const struct problem problems[PROBLEMS] = {
    {"constant", 1e-3, 1e6, 3e4, k_constant, g_exponential, g_constant, 20},
    {"additive", 1e-3, 1e6, 3, k_additive, g_exponential, g_additive, 20},
    {"brownian", 1e-3, 1e6, 50, k_brownian, g_exponential, NULL, 20},
    {"cloud", CLOUD_LOW, UNIT_MASS, 3 * EDDY_TIME, k_cloud, g_mrn, NULL, 20},
    {"drift", 1e-4, 1e15, 10, k_drift, g_exponential, NULL, 20},
    {"rain", DROP(1.5625), DROP(6400.0), 1800, k_rain, g_droplets, NULL, 36},
};

void must(const coag_solver *solver, int status)
{
    if (status >= 0) return;
    (void)fprintf(stderr, "error: %s\n", solver ? coag_last_error(solver) : coag_strerror(status));
    exit(EXIT_FAILURE);
}

static coag_solver *create(const struct problem *problem, int bins, int order)
{
    double edges[COAG_MAX_BINS + 1];
    coag_solver *solver;
    must(NULL, coag_log_grid(bins, problem->low, problem->high, edges));
    must(NULL, coag_create(&solver, bins, edges, order));
    return solver;
}

static void start(coag_solver *solver, const struct problem *problem, double *state)
{
    must(solver, coag_set_kernel(solver, problem->kernel, NULL));
    must(solver, coag_project(solver, problem->start, NULL, state));
}

coag_solver *set_up(const struct problem *problem, int bins, int order, double *state)
{
    coag_solver *solver = create(problem, bins, order);
    start(solver, problem, state);
    return solver;
}

enum { SAMPLES = 200 };

/* Sample i of a composite two-point Gauss rule in ln x. Writes its weight in x. */
static double sample(const double *edge, int i, double *weight)
{
    double width = log(edge[1] / edge[0]) / SAMPLES;
    double x = edge[0] * exp(width * (i % 2 ? i + sqrt(1.0 / 3) : i + 1 - sqrt(1.0 / 3)));
    *weight = x * width;
    return x;
}

void bin_masses(const coag_solver *solver, coag_density_fn *g, void *user, double *masses)
{
    double edges[COAG_MAX_BINS + 1], weight;
    must(solver, coag_edge_masses(solver, edges));
    for (int j = 0; j < coag_bin_count(solver); j++) {
        masses[j] = 0;
        for (int i = 0; i < SAMPLES; i++) {
            double x = sample(edges + j, i, &weight);
            masses[j] += g(x, user) * weight;
        }
    }
}

void reference_masses(const struct problem *problem, int bins, double *masses)
{
    enum { FINE = 180 };
    static double solved[PROBLEMS][4 * FINE];
    double *state = solved[problem - problems], end = problem->end;
    coag_solver *coarse = create(problem, bins, 0);
    if (problem->exact) {
        bin_masses(coarse, problem->exact, &end, masses);
    } else {
        coag_solver *fine = create(problem, FINE, 3);
        if (sum(state, FINE) == 0) {
            start(fine, problem, state);
            must(fine, coag_set_tolerance(fine, 1e-4));
            must(fine, coag_advance(fine, state, NULL, end));
        }
        must(fine, coag_transfer(fine, state, coarse, masses));
        coag_destroy(fine);
    }
    coag_destroy(coarse);
}

double call_length(int which, int call, int calls)
{
    int power = which == CONSTANT ? 4 : which == BROWNIAN ? 2 : 1;
    return problems[which].end *
           (pow((call + 1.0) / calls, power) - pow((double)call / calls, power));
}

double sum(const double *values, int count)
{
    double total = 0;
    for (int i = 0; i < count; i++) total += values[i];
    return total;
}

double distance(const double *got, const double *wanted, int count)
{
    double total = 0;
    for (int i = 0; i < count; i++) total += fabs(got[i] - wanted[i]);
    return total / sum(wanted, count);
}

double continuous_error(coag_solver *solver, const double *state, coag_density_fn *exact, double t)
{
    double edges[COAG_MAX_BINS + 1], x[SAMPLES], weight[SAMPLES], g[SAMPLES], error = 0;
    must(solver, coag_edge_masses(solver, edges));
    for (int j = 0; j < coag_bin_count(solver); j++) {
        for (int i = 0; i < SAMPLES; i++) x[i] = sample(edges + j, i, &weight[i]);
        must(solver, coag_evaluate(solver, state, SAMPLES, x, g));
        for (int i = 0; i < SAMPLES; i++) error += fabs(g[i] - exact(x[i], &t)) * weight[i];
    }
    return error;
}

double count_of(coag_solver *solver, int which)
{
    int64_t count;
    must(solver, coag_count(solver, which, &count));
    return (double)count;
}

double seconds(void) { return (double)clock() / CLOCKS_PER_SEC; }
