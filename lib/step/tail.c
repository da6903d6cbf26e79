#include "step/tail.h"

/* A third-order step that spans z e-foldings errs by about this times z^3 for each. */
#define LAG_PER_FOLDING 0.05
#define MOST_FILLING 4    /* a tail lags more while it is also filled from below, up to this much */
#define SURE_GROWTH 0.025 /* e-foldings in a step, at which a tail counts in full as growing */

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
