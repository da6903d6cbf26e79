#include "disc_cell.h"

#include <math.h>
#include <string.h>

#define MATERIAL 1.67
#define DISC_UNIT (4 * PI / 3 * MATERIAL) /* the mass of a grain of radius 1 */
#define DISC_LOW (DISC_UNIT * 1e-12)
#define DISC_DUST 5.3e-14
#define SURFACE_DENSITY 100

/* kT, the turbulent speed sqrt(3 alpha / 2) c_s, and the Reynolds number. */
static const double gas[] = {1.380649e-16 * 60, 0.03872983346207417 * 4.7e4, 2.6e7};

static double stokes(double x) { return PI / 2 * MATERIAL * cbrt(x / DISC_UNIT) / SURFACE_DENSITY; }

double disc_speed(double x, double y)
{
    return gas_speed(x, y, (double[]){stokes(x), stokes(y)}, gas);
}

static double area(double x, double y, void *user)
{
    return PI * pow(DISC_UNIT, -2.0 / 3) * k_geometric(x, y, user);
}

static double start(double x, void *user)
{
    double top = DISC_LOW * pow(1e18, 1.0 / 20);
    (void)user;
    return x < top ? DISC_DUST / 6 * pow(x, -5.0 / 6) / (pow(top, 1.0 / 6) - pow(DISC_LOW, 1.0 / 6))
                   : 0;
}

const struct problem disc_problem = {"disc", DISC_LOW, DISC_UNIT * 1e6, 0, area, start, NULL, 20};

coag_solver *disc_cell(int bins, int order, double breaking_speed, double *state, double *env)
{
    coag_solver *solver = set_up(&disc_problem, bins, order, state);
    must(solver, coag_set_speeds(solver, COAG_SPEED_BROWNIAN | COAG_SPEED_TURBULENCE));
    must(solver, coag_set_effects(solver, COAG_EFFECT_FRAGMENTATION));
    memcpy(env, gas, sizeof gas);
    must(solver, coag_centre_masses(solver, env + 3));
    for (int j = 0; j < bins; j++) env[3 + j] = stokes(env[3 + j]);
    env[3 + bins] = breaking_speed;
    return solver;
}
