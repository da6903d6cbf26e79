/* A cell is compared with a mark, which holds its masses of some tries ago. */
#include "step/lag.h"

#include "step/error.h"

/* From so many tries after the mark, it has got nowhere if it is this share of its path away. */
#define FEWEST_TRIES 40
#define NOWHERE 0.2
#define LEAST_STRIDE 3  /* tolerances, that any try adds to the path */
#define TAIL_WEIGHT 0.1 /* of the relative change in any tail, in that distance */

/* The mark is renewed after so many tries, or once the time has grown by this factor. */
#define MOST_TRIES 160
#define HEADWAY 2

/* The lag starts at one step, and grows by this factor up to a share of the time covered. */
#define LAG_GROWTH 3
#define MOST_LAG 0.3

static vec distance_from_mark(const struct lanes *lanes)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec then = splat(TRACE), now = splat(TRACE), tail = splat(0);
    for (int j = lanes->bins - 1; j >= 0; j--) {
        then += at(scratch->mark, j);
        now += at(scratch->state, j);
        tail = larger(magnitude(now - then) / smaller(now, then), tail);
        put(scratch->per_bin[0], j, at(scratch->state, j) - at(scratch->mark, j));
    }
    return larger(
        relative_size(shift_of(lanes, scratch->per_bin[0], 0), sums_of(lanes, scratch->mark)),
        TAIL_WEIGHT * tail);
}

void watch_headway(const struct lanes *lanes, double *clock, vec change)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec now = at(clock, NOW), since = now - at(clock, MARKED_TIME),
        tries = at(clock, MARKED_TRIES) + 1;
    vec path =
        at(clock, MARKED_PATH) + larger(change, splat(LEAST_STRIDE * lanes->settings->tolerance));
    mask renew = less(HEADWAY * at(clock, MARKED_TIME), now) | less(splat(MOST_TRIES), tries);
    mask due = less(splat(FEWEST_TRIES), tries);
    if (any(due)) {
        mask stuck = due & less(distance_from_mark(lanes), NOWHERE * path) &
                     less(10 * since, time_left(clock));
        vec lag =
            smaller(larger(since / (tries * now), LAG_GROWTH * at(clock, LAG)), splat(MOST_LAG));
        put(clock, LAG, choose(stuck, lag, at(clock, LAG)));
        renew |= stuck;
    }
    put(clock, MARKED_TIME, choose(renew, now, at(clock, MARKED_TIME)));
    put(clock, MARKED_TRIES, only(invert(renew), tries));
    put(clock, MARKED_PATH, only(invert(renew), path));
    for (int j = 0; j < lanes->bins; j += SPAN)
        put_span(scratch->mark, j, choose(renew, span(scratch->state, j), span(scratch->mark, j)));
}
