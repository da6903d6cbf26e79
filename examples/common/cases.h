/* The standard cases and their exact solutions, shared by examples, tests and benchmarks. */
#ifndef CASES_H
#define CASES_H

#include <coag.h>

#define PI 3.14159265358979323846
#define YEAR 3.15576e7

/* Dust in a collapsing cloud core, in cgs. */
#define GRAIN_DENSITY 2.3
#define GAS_DENSITY 1e-15
#define DUST_DENSITY 1e-17
#define SOUND_SPEED 1.9e4
#define EDDY_TIME 6.6e10
#define REYNOLDS 1e9
#define KT (1.380649e-16 * 10)
#define GAS_SPEED (1.224744871391589 * SOUND_SPEED) /* sqrt(3/2) */
#define SMALLEST_GRAIN 5e-7
#define LARGEST_GRAIN 1.0
#define UNIT_MASS (4 * PI / 3 * GRAIN_DENSITY) /* of a grain of radius 1 */

/* The scale that makes COAG_KERNEL_GEOMETRIC the cross-section of those grains. */
double cross_section(void);

/* Ormel and Cuzzi's speed with Brownian motion, for two masses and their Stokes numbers. `gas` is
 * kT, the turbulent speed and the Reynolds number. */
double gas_speed(double x, double y, const double *stokes, const double *gas);

/* Epstein's Stokes number and that speed, at GAS_DENSITY. */
double cloud_stokes(double x);
double cloud_speed(double x, double y);

/* Fills the env of COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE for gas `compression` times denser,
 * whose eddies turn over in a free-fall time. */
void cloud_env(const coag_solver *solver, double compression, double *env);

coag_kernel_fn k_constant, k_additive, k_multiplicative, k_geometric, k_brownian, k_cloud;

/* The geometric kernel times the difference in size, and Long's (1974) for drops of water in cgs.
 */
coag_kernel_fn k_drift, k_rain;

/* Starts: x exp(-x), MRN grains from 5 nm to 188 nm, and 1 g/m^3 of drops near 10 microns. */
coag_density_fn g_exponential, g_mrn, g_droplets;

/* Exact solutions from g_exponential; `user` points to the time. */
coag_density_fn g_constant, g_additive, g_multiplicative;

struct problem {
    const char *name;
    double low, high, end;
    coag_kernel_fn *kernel;
    coag_density_fn *start, *exact; /* `exact` may be NULL */
    int bins;                       /* what a host can afford */
};

enum { CONSTANT, ADDITIVE, BROWNIAN, CLOUD, DRIFT, RAIN, PROBLEMS };
extern const struct problem problems[PROBLEMS];

/* Exits with a message if a call failed. `solver` may be NULL. */
void must(const coag_solver *solver, int status);

/* A solver for the problem on a logarithmic grid. Writes the starting state. */
coag_solver *set_up(const struct problem *problem, int bins, int order, double *state);

/* The solver's bin masses for any g, by a plain rule that shares nothing with the library. */
void bin_masses(const coag_solver *solver, coag_density_fn *g, void *user, double *masses);

/* Bin masses at the end time of one of problems[]: exact, or else from a run on 180 bins at
 * order 3. */
void reference_masses(const struct problem *problem, int bins, double *masses);

/* The length of one of `calls` calls that cover a case. They lengthen as its collision time does.
 */
double call_length(int which, int call, int calls);

double sum(const double *values, int count);

/* The error measure: the sum over bins of |got - wanted|, over the total wanted. */
double distance(const double *got, const double *wanted, int count);

/* The integral of |g - exact| over the grid. */
double continuous_error(coag_solver *solver, const double *state, coag_density_fn *exact, double t);

/* A counter's value. */
double count_of(coag_solver *solver, int which);

/* Processor time in seconds. */
double seconds(void);

#endif
