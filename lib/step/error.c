#include "step/error.h"

/* Errors count by mass, by the second moment, and with this weight by number. Without that, light
 * grains that dominate by number would go unwatched. */
#define NUMBER_WEIGHT 0.1

/* A third-order step that spans z e-foldings errs by about this times z^3 for each. */
#define LAG_PER_FOLDING 0.05
#define MOST_FILLING 4    /* a tail lags more while it is also filled from below, up to this much */
#define SURE_GROWTH 0.025 /* e-foldings in a step, at which a tail counts in full as growing */

/* On the widest grids, a bin that wakes and falls dormant by turns could rule the second moment.
 * So a change counts there from this many times the mass that wakes the bin. */
#define WIDE_AWAKE 1000

/* `awake` is the part of the mass that counts in the second moment. */
INLINE void add_bin(struct sums *sum, const struct coag_grid *grid, int bin, vec mass, vec awake)
{
    sum->mass += mass;
    sum->number = mul_add(mass, splat(grid->per_centre[bin]), sum->number);
    sum->second = mul_add(awake, splat(grid->centre[bin] * grid->per_unit), sum->second);
}

struct sums sums_of(const struct lanes *lanes, const double *masses)
{
    struct sums sum = {splat(0), splat(0), splat(0)};
    for (int j = 0; j < lanes->bins; j++)
        add_bin(&sum, lanes->grid, j, at(masses, j), at(masses, j));
    return sum;
}

struct sums shift_of(const struct lanes *lanes, const double *change, double within)
{
    struct sums sum = {splat(0), splat(0), splat(0)};
    for (int j = 0; j < lanes->bins; j++) {
        vec slope = within > 0 && lanes->grid->modes > 1 ? at(change, lanes->pitch + j) : splat(0);
        vec shift = larger(within * magnitude(slope), magnitude(at(change, j)));
        mask drowsy = less(shift, splat(WIDE_AWAKE * lanes->grid->waking[j]));
        add_bin(&sum, lanes->grid, j, shift, only(invert(drowsy), shift));
    }
    return sum;
}

vec relative_size(struct sums part, struct sums whole)
{
    return only(positive(whole.mass),
                larger(NUMBER_WEIGHT * part.number / whole.number,
                       larger(part.second / whole.second, part.mass / whole.mass)));
}

vec bin_share(const struct lanes *lanes, int bin, vec mass, struct sums whole)
{
    struct sums part = {splat(0), splat(0), splat(0)};
    add_bin(&part, lanes->grid, bin, mass, mass);
    return relative_size(part, whole);
}

vec lag_of(const struct lanes *lanes, const double *error, struct sums whole)
{
    return magnitude(sums_of(lanes, error).second) / whole.second;
}

/* The rate at which some mass grows by its own sweeping, beyond what it gets from the bin below.
 * In the thin edge of a front that is negative, and what a step gets wrong there is soon buried. */
INLINE vec lone_growth(vec growth, vec inflow, vec mass)
{
    return (growth - inflow) / (mass + DORMANT);
}

void note_tail_growth(const struct lanes *lanes, const double *state)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec growth = splat(0), mass = at(state, escaped_item(lanes));
    for (int j = lanes->bins - 1; j >= 0; j--) {
        growth += at(scratch->growth, j);
        mass += at(state, j);
        vec rate =
            larger(lone_growth(growth, at(scratch->passed, j - 1), mass), growth / (mass + TRACE));
        put(scratch->tail_growth, j,
            state == scratch->state ? rate : larger(rate, at(scratch->tail_growth, j)));
    }
}

/* A tail that stays as it was has not grown, whatever its rate was at the start. */
vec tail_foldings(const struct lanes *lanes, const double *result, vec h)
{
    const struct coag_scratch *scratch = lanes->scratch;
    int escaped = escaped_item(lanes);
    vec before = at(scratch->state, escaped) + DORMANT, after = at(result, escaped) + DORMANT,
        z = splat(0);
    for (int j = lanes->bins - 1; j >= 0; j--) {
        before += at(scratch->state, j);
        after += at(result, j);
        vec ratio = after / before;
        vec grown = h * at(scratch->tail_growth, j) * clamp(ratio, 1, MOST_FILLING);
        z = larger(smaller(grown, 2 * magnitude(ratio - 1)), z);
    }
    return z;
}

vec tail_error(const struct lanes *lanes, const double *result, vec h)
{
    vec z = tail_foldings(lanes, result, h);
    return LAG_PER_FOLDING * z * z * z;
}

vec tail_shift(const struct lanes *lanes, const double *change, const double *result, vec h)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec mass = at(result, escaped_item(lanes)) + DORMANT, shift = splat(0), most = splat(0);
    for (int j = lanes->bins - 1; j >= 0; j--) {
        mass += larger(at(result, j), at(scratch->state, j));
        shift += at(change, j);
        vec growing = ramp(h * at(scratch->tail_growth, j), 0, SURE_GROWTH);
        most = larger(growing * magnitude(shift) / mass, most);
    }
    return most;
}

/* Fragments that are not there yet may be about to erode more of their kind. */
static vec fastest_erosion(const struct lanes *lanes)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec fastest = splat(0);
    for (int i = 0, n = lanes->grid->modes; i < lanes->active_bins * n; i += n) {
        vec rate = splat(0);
        for (int a = 0; a < n; a++) rate += at(scratch->breaking_rate, i + a);
        fastest = larger(only(positive(at(scratch->breakage, i)), rate), fastest);
    }
    return fastest;
}

vec fastest_turnover(const struct lanes *lanes, const double *state, struct sums whole)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec fastest = lanes->debris ? fastest_erosion(lanes) : splat(0),
        number = whole.number * lanes->grid->per_unit;
    for (int j = 0; j < lanes->bins; j += SPAN) {
        vec all = smaller(number * shared(lanes->grid->centre, j), whole.mass);
        all = smaller(whole.second * shared(lanes->grid->per_centre, j), all);
        vec mass = span(state, j);
        put_span(scratch->per_bin[0], j,
                 larger(lone_growth(span(scratch->growth, j), span(scratch->passed, j - 1), mass),
                        span(scratch->turnover, j) / mul_add(splat(TRACE), all, mass)));
    }
    for (int j = 0; j < lanes->bins; j++) fastest = larger(at(scratch->per_bin[0], j), fastest);
    return fastest;
}

mask fills_a_bin(const struct lanes *lanes, const double *result)
{
    mask filled = positive(splat(0));
    for (int j = 0; j < lanes->bins; j++)
        filled |= less(2 * at(lanes->scratch->state, j) + lanes->grid->waking[j], at(result, j));
    return filled;
}
