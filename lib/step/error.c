#include "step/error.h"

/* Errors are also held to ten times the tolerance in the number of particles. Without that, light
 * grains that dominate by number would go unwatched. */
#define MINOR_WEIGHT 0.1

/* A thin tail of heavy particles holds no mass and decides all that follows, so errors also count
 * by the second moment. */

INLINE void add_bin(struct sums *sum, const struct coag_grid *grid, int bin, vec mass)
{
    sum->mass += mass;
    sum->number = mul_add(mass, splat(grid->per_centre[bin]), sum->number);
    sum->second = mul_add(mass, splat(grid->centre[bin] * grid->per_unit), sum->second);
}

struct sums sums_of(const struct lanes *lanes, const double *masses)
{
    struct sums sum = {splat(0), splat(0), splat(0)};
    for (int j = 0; j < lanes->bins; j++) add_bin(&sum, lanes->grid, j, at(masses, j));
    return sum;
}

vec relative_size(struct sums part, struct sums whole)
{
    return only(positive(whole.mass),
                larger(MINOR_WEIGHT * part.number / whole.number,
                       larger(part.second / whole.second, part.mass / whole.mass)));
}

vec error_norm(const struct lanes *lanes, const double *error, double lag_weight)
{
    const struct coag_grid *grid = lanes->grid;
    struct sums whole = sums_of(lanes, lanes->scratch->state),
                part = {splat(0), splat(0), splat(0)};
    vec lag = splat(0);
    for (int j = 0; j < lanes->bins; j++) {
        add_bin(&part, grid, j, magnitude(at(error, j)));
        lag = mul_add(at(error, j), splat(grid->centre[j] * grid->per_unit), lag);
    }
    return larger(lag_weight * magnitude(lag) / whole.second, relative_size(part, whole));
}

vec tail_error(const struct lanes *lanes, vec h)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec above = at(scratch->state, escaped_item(lanes)) + TRACE, growth = splat(0), z = splat(0);
    for (int j = lanes->bins - 1; j >= 0; j--) {
        above += at(scratch->state, j);
        growth += at(scratch->growth, j);
        z = larger(h * growth / above, z);
    }
    return 0.03 * z * z * z;
}

vec fastest_turnover(const struct lanes *lanes, struct sums whole)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec fastest = splat(0), number = whole.number * lanes->grid->per_unit;
    for (int j = 0; j < lanes->bins; j += SPAN) {
        vec all = smaller(number * shared(lanes->grid->centre, j), whole.mass);
        all = smaller(whole.second * shared(lanes->grid->per_centre, j), all);
        put_span(scratch->per_bin[0], j,
                 span(scratch->turnover, j) / mul_add(splat(TRACE), all, span(scratch->state, j)));
    }
    for (int j = 0; j < lanes->bins; j++) fastest = larger(at(scratch->per_bin[0], j), fastest);
    return fastest;
}
