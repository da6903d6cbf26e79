/* A cell is compared with a mark, which holds its masses of some tries ago. */
#include "step/lag.h"

#include "step/error.h"

/* From so many tries after the mark, a cell is stuck if it is within this share of its path from
 * there. Any try adds so many tolerances to the path. */
#define FEWEST_TRIES 40
#define NOWHERE 0.2
#define LEAST_STRIDE 3
#define TAIL_WEIGHT 0.1 /* of the e-foldings of any tail, in the distance from the mark */

/* But a cell that would end within so many times the time since the mark keeps its lag as it is. */
#define NEARLY_DONE 10

/* The mark is renewed after so many tries, or once the time covered has grown by this factor. */
#define MOST_TRIES 160
#define HEADWAY 3

/* The lag starts at one step. It grows by this factor whenever the cell is stuck, up to a share of
 * the time covered, and falls by its square at a new mark that is so far from the last. */
#define LAG_GROWTH 3
#define MOST_LAG 0.3
#define SOMEWHERE 0.1

/* A cell that is stuck at the most lag flutters, if a try adds at most so many least strides. With
 * more it oscillates in earnest, and is followed to the end or to the step limit. */
#define FLUTTER_STRIDES 2

/* A tail thinner than a trace counts as far as it has grown by itself in the time `since`. */
static vec distance_from_mark(const struct lanes *lanes, vec since)
{
    const struct coag_scratch *scratch = lanes->scratch;
    double *change = scratch->per_bin[0];
    vec then = splat(DORMANT), now = splat(DORMANT), tail = splat(0);
    for (int j = lanes->bins - 1; j >= 0; j--) {
        then += at(scratch->mark, j);
        now += at(scratch->state, j);
        tail = larger(magnitude(now - then) / (smaller(now, then) + TRACE), tail);
        tail = larger(smaller(now / then - 1, since * at(scratch->tail_growth, j)), tail);
        put(change, j, at(scratch->state, j) - at(scratch->mark, j));
    }
    return larger(relative_size(shift_of(lanes, change, 0), sums_of(lanes, scratch->mark)),
                  TAIL_WEIGHT * logarithm(1 + tail));
}

void watch_headway(const struct lanes *lanes, double *clock, vec change)
{
    const struct coag_scratch *scratch = lanes->scratch;
    vec now = at(clock, NOW), since = now - at(clock, MARKED_TIME), lag = at(clock, LAG);
    vec tries = at(clock, MARKED_TRIES) + 1,
        stride = splat(LEAST_STRIDE * lanes->settings->tolerance);
    vec path = at(clock, MARKED_PATH) + larger(change, stride);
    mask headway = less(HEADWAY * at(clock, MARKED_TIME), now);
    mask renew = headway | less(splat(MOST_TRIES), tries);
    mask due = less(splat(FEWEST_TRIES), tries) & less(NEARLY_DONE * since, time_left(clock));
    if (any(due | positive(lag))) {
        vec distance = distance_from_mark(lanes, since);
        mask stuck = due & less(distance, NOWHERE * path);
        /* Steps below the clock's round-off leave `since` at 0. */
        vec step = choose(positive(since), since / tries, at(clock, NEXT_STEP));
        vec more = smaller(larger(step / now, LAG_GROWTH * lag), splat(MOST_LAG));
        mask moved = (headway | (renew & due)) & less(splat(SOMEWHERE), distance);
        lag = choose(moved, lag / (LAG_GROWTH * LAG_GROWTH), lag);
        mask slight = less(path, FLUTTER_STRIDES * stride * tries);
        mask still = (stuck & slight) | flutters(clock);
        put(clock, FLUTTERS, only(still & invert(less(lag, splat(MOST_LAG))), splat(1)));
        put(clock, LAG, choose(stuck, more, lag));
        renew |= stuck;
    }
    put(clock, MARKED_TIME, choose(renew, now, at(clock, MARKED_TIME)));
    put(clock, MARKED_TRIES, only(invert(renew), tries));
    put(clock, MARKED_PATH, only(invert(renew), path));
    for (int j = 0; j < lanes->bins; j += SPAN)
        put_span(scratch->mark, j, choose(renew, span(scratch->state, j), span(scratch->mark, j)));
}
