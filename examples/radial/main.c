/* Dust in a protoplanetary disc over a million years. It grows, breaks, drifts towards the star and
 * diffuses, and its ice evaporates at the snow line. The gas stays as it is. Units are cgs.
 *
 * Writes radial.csv and radial_sizes.csv to the current folder. */
#include "cases.h"
#include "csv.h"
#include "flags.h"

#include <math.h>
#include <string.h>

#define AU 1.495979e13
#define BOLTZMANN 1.380649e-16
#define MOLECULE 3.85e-24 /* its mass */
#define MATERIAL 1.67     /* the grains' density */
#define ALPHA 1e-3
#define SNOW_LINE (3 * AU)
#define END (1e6 * YEAR)
#define EARTH 5.972e27

/* A ring's state is three modes and the ice, each a surface density per bin. */
enum { RINGS = 100, MOST_BINS = 80, ICE = 3, ARRAYS = 4 };
static double state[RINGS][ARRAYS * MOST_BINS], env[RINGS][4 + 5 * MOST_BINS], size[MOST_BINS];
static int bins;

/* The inner edge of ring i, or with i + 0.5 its centre. */
static double radius(double i) { return 1.5 * AU * pow(200, i / RINGS); }
static double area(int i) { return PI * (pow(radius(i + 1), 2) - pow(radius(i), 2)); }

struct gas {
    double sigma, kt, sound, omega, height;
    double slope, headwind; /* -d ln(pressure) / d ln r, and the gas's lag behind an orbit */
};

static struct gas gas_at(double r)
{
    struct gas gas = {.sigma = 1000 * AU / r * exp(-r / (60 * AU)),
                      .kt = BOLTZMANN * 260 * sqrt(AU / r),
                      .omega = 2 * PI / YEAR * pow(AU / r, 1.5),
                      .slope = 2.75 + r / (60 * AU)};
    gas.sound = sqrt(gas.kt / MOLECULE);
    gas.height = gas.sound / gas.omega;
    gas.headwind = 0.5 * gas.slope * gas.sound * gas.height / r;
    return gas;
}

static double stokes(struct gas gas, double a) { return PI / 2 * MATERIAL * a / gas.sigma; }
static double drift(struct gas gas, double st) { return 2 * gas.headwind * st / (1 + st * st); }
static double ice_share(int i) { return sum(state[i] + ICE * bins, bins) / sum(state[i], bins); }

/* 2 m/s for rock, and 10 m/s with a tenth of ice or more. */
static double breaking_speed(int i) { return 200 + 800 * fmin(10 * ice_share(i), 1); }

/* The Stokes number at which turbulence reaches that speed. */
static double breaking_stokes(int i)
{
    return pow(breaking_speed(i) / gas_at(radius(i + 0.5)).sound, 2) / (3 * ALPHA);
}

static void fill_env(const coag_solver *solver, int i)
{
    struct gas gas = gas_at(radius(i + 0.5));
    double *turbulence = env[i] + coag_env_offset(solver, COAG_SPEED_TURBULENCE);
    double *velocity = env[i] + coag_env_offset(solver, COAG_SPEED_VELOCITIES);
    double *height = env[i] + coag_env_offset(solver, COAG_EFFECT_LAYERS);
    env[i][coag_env_offset(solver, COAG_SPEED_BROWNIAN)] = gas.kt;
    env[i][coag_env_offset(solver, COAG_EFFECT_FRAGMENTATION)] = breaking_speed(i);
    turbulence[0] = sqrt(1.5 * ALPHA) * gas.sound;
    turbulence[1] = ALPHA * gas.sigma * 2e-15 / (2 * MOLECULE);
    for (int j = 0; j < bins; j++) {
        double st = turbulence[2 + j] = stokes(gas, size[j]);
        height[j] = gas.height * sqrt(ALPHA / (ALPHA + st));
        velocity[3 * j] = -drift(gas, st);
        velocity[3 * j + 1] = -gas.headwind / (1 + st * st);
        velocity[3 * j + 2] = -gas.omega * height[j] * fmin(st, 0.5);
    }
}

/* An implicit upwind step for one bin, whose modes and ice all move as its mass does. Grains above
 * a ring's `largest` Stokes number would break early in the step, so they go no faster. Returns the
 * mass that leaves through the inner edge. */
static double transport(int j, const double *largest, double dt)
{
    double in[RINGS + 1] = {0}, out[RINGS + 1] = {0}; /* area swept through each edge, each way */
    double pivot[RINGS];
    for (int i = 0; i < RINGS; i++) {
        struct gas gas = gas_at(radius(i));
        double st = fmin(stokes(gas, size[j]), largest[i]), length = 2 * PI * radius(i) * dt;
        double mixing = length * ALPHA * gas.sound * gas.height / (1 + st * st) * gas.sigma /
                        (radius(i + 0.5) - radius(i - 0.5)) * (i > 0);
        in[i] = length * drift(gas, st) + mixing / gas_at(radius(i + 0.5)).sigma;
        out[i] = mixing / gas_at(radius(i - 0.5)).sigma;
    }
    for (int i = 0; i < RINGS; i++)
        pivot[i] = area(i) + in[i] + out[i + 1] - (i ? out[i] * in[i] / pivot[i - 1] : 0);
    for (int k = j; k < ARRAYS * bins; k += bins) {
        for (int i = 0; i < RINGS; i++)
            state[i][k] = (area(i) * state[i][k] + (i ? out[i] * state[i - 1][k] : 0)) / pivot[i];
        for (int i = RINGS - 2; i >= 0; i--) state[i][k] += in[i + 1] / pivot[i] * state[i + 1][k];
    }
    return in[0] * state[0][j];
}

/* Steps lengthen as growth slows. Near the snow line, long ones let fragments diffuse too far
 * before they are swept up, but those rings soon forget. So towards the end, steps shrink to the
 * transport's own limit: the time in which the largest grains drift across a ring. */
static double step_length(const double *largest, double now)
{
    double limit = END;
    for (int i = 0; i < RINGS; i++)
        limit = fmin((radius(i + 1) - radius(i)) / drift(gas_at(radius(i)), largest[i]), limit);
    return fmin(12 * sqrt((now + 10 * YEAR) * YEAR), limit + 0.05 * (END - now));
}

/* Returns the mass of the vapour. */
static double evaporate(void)
{
    double vapour = 0;
    for (int i = 0; radius(i + 0.5) < SNOW_LINE; i++)
        for (int j = 0; j < bins; j++) {
            double *ice = &state[i][ICE * bins + j], rock = *ice > 0 ? 1 - *ice / state[i][j] : 1;
            for (int k = j; k < ICE * bins; k += bins) state[i][k] *= rock;
            vapour += area(i) * *ice;
            *ice = 0;
        }
    return vapour;
}

static double dust_mass(void)
{
    double mass = 0;
    for (int i = 0; i < RINGS; i++) mass += area(i) * sum(state[i], bins);
    return mass;
}

static double mass_of(double a) { return 4 * PI / 3 * MATERIAL * pow(a, 3); }
static double mrn(double x, void *top) { return x < *(double *)top ? pow(x, -5.0 / 6) : 0; }

/* Dust is 1% of the gas, from 0.5 to 1 micron, and half ice beyond the snow line. */
static coag_solver *start(void)
{
    double edges[MOST_BINS + 1], shape[ARRAYS * MOST_BINS], top = mass_of(1e-4);
    coag_solver *s;
    must(NULL, coag_size_grid(bins, 0.5e-4, 0.5e-4 * 0x1p18, MATERIAL, edges));
    must(NULL, coag_create(&s, bins, edges, 2));
    must(s, coag_set_builtin_kernel(s, COAG_KERNEL_GEOMETRIC, PI * pow(mass_of(1), -2.0 / 3)));
    must(s,
         coag_set_speeds(s, COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE | COAG_SPEED_VELOCITIES));
    must(s, coag_set_effects(s, COAG_EFFECT_FRAGMENTATION | COAG_EFFECT_LAYERS));
    must(s, coag_set_carried(s, 1));
    must(s, coag_set_tolerance(s, 0.1)); /* a tenth of this moves no ring by 1% */
    must(s, coag_set_strides(s, ARRAYS * MOST_BINS, 1, sizeof *env / sizeof **env, 1));
    must(s, coag_centre_masses(s, size));
    must(s, coag_project(s, mrn, &top, shape));
    for (int j = 0; j < bins; j++) {
        size[j] = cbrt(size[j] / mass_of(1));
        shape[ICE * bins + j] = 0.5 * shape[j];
    }
    for (int i = 0; i < RINGS; i++)
        for (int k = 0; k < ARRAYS * bins; k++)
            state[i][k] = 0.01 * gas_at(radius(i + 0.5)).sigma * shape[k] / sum(shape, bins);
    evaporate();
    return s;
}

/* The limits are those of Birnstiel, Klahr and Ercolano (2012), without their factors. */
static void write_results(coag_solver *solver)
{
    enum { POINTS = 160 };
    FILE *rings = csv_open("radial.csv", "au,dust,ice_share,peak_cm,breaking_cm,drift_cm");
    FILE *sizes = csv_open("radial_sizes.csv", "au,cm,dust_per_ln_size");
    for (int i = 0; i < RINGS; i++) {
        double r = radius(i + 0.5), dust = sum(state[i], bins), a[POINTS], x[POINTS], g[POINTS];
        struct gas gas = gas_at(r);
        int peak = 0;
        for (int k = 0; k < POINTS; k++) x[k] = mass_of(a[k] = 0.5e-4 * exp2((k + 0.5) / 8));
        must(solver, coag_evaluate(solver, state[i], POINTS, x, g));
        for (int k = 0; k < POINTS; k++) {
            if (x[k] * g[k] > x[peak] * g[peak]) peak = k;
            CSV_ROW(sizes, r / AU, a[k], 3 * x[k] * g[k]);
        }
        CSV_ROW(rings, r / AU, dust, ice_share(i), a[peak], breaking_stokes(i) / stokes(gas, 1),
                dust / gas.sigma * pow(r / gas.height, 2) / gas.slope / stokes(gas, 1));
    }
    csv_close(rings);
    csv_close(sizes);
}

int main(int argc, char **argv)
{
    double share = 1;
    bins = 20;
    for (char **flag = argv + 1; flag < argv + argc; flag += 2)
        if (strcmp(*flag, "--bins") == 0)
            bins = (int)parse_flag(*flag, flag[1], 1, MOST_BINS, 1);
        else if (strcmp(*flag, "--step") == 0)
            share = parse_flag(*flag, flag[1], 0.01, 10, 0);
        else
            usage("radial [--bins N] [--step SHARE]", *flag);
    coag_solver *solver = start();
    double first = dust_mass(), accreted = 0, vapour = 0, now = 0, largest[RINGS];
    printf("%d rings, %d bins. Masses of the Earth:\n\n", RINGS, bins);
    printf("%10s %10s %10s %10s %12s\n", "years", "dust", "accreted", "vapour", "mass error");
    for (int row = 1; row <= 10;) {
        for (int i = 0; i < RINGS; i++) largest[i] = breaking_stokes(i);
        double left = END * row * row / 100 - now;
        double length = fmin(share * step_length(largest, now), left);
        for (int j = 0; j < bins; j++) accreted += transport(j, largest, length);
        vapour += evaporate();
        for (int i = 0; i < RINGS; i++) fill_env(solver, i);
        must(solver, coag_advance_cells_by(solver, RINGS, state[0], env[0], length, NULL));
        now += length;
        if (length < left) continue;
        row++;
        printf("%10.0f %10.2f %10.2f %10.2f %12.1e\n", now / YEAR, dust_mass() / EARTH,
               accreted / EARTH, vapour / EARTH, (dust_mass() + accreted + vapour) / first - 1);
        (void)fflush(stdout);
    }
    write_results(solver);
    printf("\n%.1f seconds\n", seconds());
    coag_destroy(solver);
    return 0;
}
