#include "step/explicit.h"

#include "shape/reconstruct.h"
#include "shape/repair.h"
#include "simd/elementary.h"
#include "step/euler.h"

/* Errors are also held to ten times the tolerance in the number of particles, and in the mass of
 * any separate peak of heavy ones. Without that, light grains that dominate by number, and seeds
 * that will grow to dominate by mass, would go unwatched. */
#define MINOR_WEIGHT 0.1

/* A thin tail of heavy particles holds no mass and decides all that follows, so errors also count
 * by the second moment. Where they do not cancel in that, the tail lags, and each step adds to the
 * lag: the net error is held to a share of the tolerance. */
#define LAG_WEIGHT 5

/* In judging how fast a bin or a peak evolves, it counts as holding at least this share of the
 * mass, the number or the second moment. */
#define TRACE 1e-12

/* result = limited((1 - c) state + c (from + h rate(from))), in a form that keeps the mass exactly
 * for any c. The blend is the bins' budget, so a stiff bin empties in one step. */
static void take_stage(struct lanes *lanes, const double *from, vec c, vec h, double *result)
{
    const double *state = lanes->scratch->state;
    int modes = lanes->grid->modes, pitch = lanes->pitch, items = escaped_item(lanes) + 1;
    for (int k = 0; k < modes; k++)
        for (int i = k * pitch; i < k * pitch + items; i += SPAN)
            put_span(result, i, mul_add(c, span(from, i) - span(state, i), span(state, i)));
    add_euler_step(lanes, from, c * h, result);
    repair_moments(lanes, result);
    if (lanes->settings->boundary == COAG_BOUNDARY_CLOSED) spread_pile(lanes, result);
}

static void count(double *clock, enum clock_item item, mask which)
{
    put(clock, item, at(clock, item) + only(which, splat(1)));
}

void take_step(struct lanes *lanes, double *clock)
{
    struct coag_scratch *scratch = lanes->scratch;
    vec h = at(clock, END);
    take_stage(lanes, scratch->state, splat(1), h, scratch->stage[0]);
    take_stage(lanes, scratch->stage[0], splat(0.25), h, scratch->stage[1]);
    take_stage(lanes, scratch->stage[1], splat(2.0 / 3), h, scratch->state);
    put(clock, STEPS, splat(1));
    put(clock, RATES, splat(3));
}

/* Sums over bins of some mass per bin. */
struct sums {
    vec mass, number, second;
};

INLINE void add_bin(struct sums *sum, const struct coag_grid *grid, int bin, vec mass)
{
    sum->mass += mass;
    sum->number = mul_add(mass, splat(grid->per_centre[bin]), sum->number);
    sum->second = mul_add(mass, splat(grid->centre[bin] * grid->per_unit), sum->second);
}

static struct sums sums_of(const struct lanes *lanes, const double *masses)
{
    struct sums sum = {splat(0), splat(0), splat(0)};
    for (int j = 0; j < lanes->bins; j++) add_bin(&sum, lanes->grid, j, at(masses, j));
    return sum;
}

/* The size of `part` against `whole`, in the norm of the tolerance; 0 for an empty cell. */
static vec relative(struct sums part, struct sums whole)
{
    return only(positive(whole.mass),
                larger(MINOR_WEIGHT * part.number / whole.number,
                       larger(part.second / whole.second, part.mass / whole.mass)));
}

/* The first two stages give Heun's second-order result as 2 stage[1] - state. */
INLINE vec error_of(const struct coag_scratch *scratch, int item)
{
    vec middle = at(scratch->stage[1], item);
    return (at(scratch->stage[2], item) - middle) - (middle - at(scratch->state, item));
}

/* Going down the grid, a bin with less than the one above it has a peak above it. */
static vec estimate_error(const struct lanes *lanes, struct sums whole)
{
    const struct coag_scratch *scratch = lanes->scratch;
    struct sums error = {splat(0), splat(0), splat(0)};
    vec above = TRACE * whole.mass, previous = splat(0), worst_peak = splat(0), lag = splat(0);
    for (int j = lanes->bins - 1; j >= 0; j--) {
        vec mass = at(scratch->state, j);
        worst_peak = larger(only(less(mass, previous), error.mass / above), worst_peak);
        add_bin(&error, lanes->grid, j, magnitude(error_of(scratch, j)));
        lag = mul_add(error_of(scratch, j), splat(lanes->grid->centre[j] * lanes->grid->per_unit),
                      lag);
        above += mass;
        previous = mass;
    }
    vec worst = larger(MINOR_WEIGHT * worst_peak, relative(error, whole));
    return larger(LAG_WEIGHT * magnitude(lag) / whole.second, worst);
}

/* The fastest rate at which any bin's mass turns over. */
static vec fastest_turnover(const struct lanes *lanes, struct sums whole)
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

static vec cube_root(vec x)
{
    return exponential(logarithm(x) * (1.0 / 3));
}

/* Takes the Euler stage and returns its step. A new cell first tries its whole time, which is right
 * for most calls, and starts again with a shorter step if that proves far too long. */
static vec first_stage(struct lanes *lanes, double *clock, struct sums whole)
{
    struct coag_scratch *scratch = lanes->scratch;
    vec left = at(clock, END) - at(clock, NOW), planned = at(clock, NEXT_STEP);
    mask begun = positive(planned);
    vec h = choose(begun & less(1.1 * planned, left), planned, left);
    take_stage(lanes, scratch->state, splat(1), h, scratch->stage[0]);
    count(clock, RATES, positive(h));
    if (!any(invert(begun) & positive(h))) return h;

    vec pace = relative(sums_of(lanes, scratch->turnover), whole), spent = h * pace;
    /* At the default tolerance, a first step turns over half of the cell. */
    vec limit = splat(1000 * lanes->settings->tolerance);
    mask hasty = invert(begun) & less(limit, spent * spent * spent);
    if (!any(hasty)) return h;
    h = choose(hasty, 0.5 * cube_root(limit) / pace, h);
    take_stage(lanes, scratch->state, splat(1), h, scratch->stage[0]);
    count(clock, RATES, hasty);
    return h;
}

static void keep(const struct lanes *lanes, mask which, const double *result)
{
    double *state = lanes->scratch->state;
    int pitch = lanes->pitch, items = escaped_item(lanes) + 1;
    for (int k = 0; any(which) && k < lanes->grid->modes; k++)
        for (int i = k * pitch; i < k * pitch + items; i += SPAN)
            put_span(state, i, choose(which, span(result, i), span(state, i)));
}

/* Takes the third stage, plans the next step, and returns the lanes whose error is small enough. */
static mask third_stage(struct lanes *lanes, double *clock, struct sums whole, vec h)
{
    struct coag_scratch *scratch = lanes->scratch;
    take_stage(lanes, scratch->stage[1], splat(2.0 / 3), h, scratch->stage[2]);
    vec error = estimate_error(lanes, whole) / lanes->settings->tolerance;
    put(clock, NEXT_STEP, larger(h * clamp(0.9 / cube_root(error), 0.1, 5), splat(DBL_MIN)));
    return less(error, splat(1));
}

/* A step in which every bin turns over a share z of its mass errs by about z / 2 per e-folding at
 * first order and z^2 / 6 at second. The last step of a call stops at the order that keeps this
 * well within the tolerance, so many short calls are as accurate as one long one. */
mask try_step(struct lanes *lanes, double *clock)
{
    struct coag_scratch *scratch = lanes->scratch;
    double tolerance = lanes->settings->tolerance;
    struct sums whole = sums_of(lanes, scratch->state);
    vec h = first_stage(lanes, clock, whole), z = h * fastest_turnover(lanes, whole);
    mask last = invert(less(h, at(clock, END) - at(clock, NOW)));
    mask euler = last & invert(less(splat(0.25 * tolerance), z));
    mask heun = last & invert(euler) & less(z * z, splat(tolerance));
    mask full = invert(euler | heun), accepted = euler | heun;

    if (any(invert(euler))) {
        take_stage(lanes, scratch->stage[0], choose(heun, splat(0.5), splat(0.25)), h,
                   scratch->stage[1]);
        count(clock, RATES, invert(euler));
    }
    if (any(full)) {
        mask good = full & third_stage(lanes, clock, whole, h);
        keep(lanes, good, scratch->stage[2]);
        count(clock, RATES, full);
        accepted |= good;
    }
    keep(lanes, heun, scratch->stage[1]);
    keep(lanes, euler, scratch->stage[0]);
    count(clock, STEPS, accepted);
    count(clock, REJECTED_STEPS, invert(accepted));
    put(clock, NOW, at(clock, NOW) + only(accepted, h));
    if (lanes->settings->state_form == COAG_STATE_BIN_MASSES && any(accepted & invert(last)))
        age_shapes(lanes, only(accepted, h));
    return accepted & last;
}
