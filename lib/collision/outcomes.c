/* Speeds are Maxwellian about dv, so the share of collisions above a speed w is (1 + y) exp(-y),
 * with y = 1.5 (w / dv)^2. */
#include "collision/outcomes.h"

#include "collision/terms.h"
#include "simd/elementary.h"

#define NONE_ABOVE 40 /* past this y, the share is below round-off and taken as 0 */

/* `limit` is 1.5 w^2. */
INLINE vec share_above(vec limit, vec square)
{
    mask some = less(limit, NONE_ABOVE * square);
    if (!any(some)) return splat(0);
    vec y = limit / square;
    return only(some, smaller((1 + y) * exponential(-y), splat(1)));
}

void split_by_outcome(struct lanes *lanes, int bin)
{
    const struct coag_grid *grid = lanes->grid;
    int n = grid->modes, flags = lanes->settings->env.flags;
    bool breaks = flags & COAG_EFFECT_FRAGMENTATION, bounces = flags & COAG_EFFECT_BOUNCING;
    vec w = breaks ? at(block(lanes, COAG_BLOCK_FRAGMENTATION), 0) : splat(0),
        breaking = 1.5 * w * w;
    /* The bouncing speed squared is this times the sum of the two lightnesses. */
    w = bounces ? at(block(lanes, COAG_BLOCK_BOUNCING), 0) : splat(0);
    vec bouncing = 1.5 * w * w, most = splat(0);
    for (int a = 0; a < n; a++) {
        ptrdiff_t start = line_start(lanes, bin, a);
        for (int column = 0; column < (bin + 1) * n; column += SPAN) {
            vec speed = span(lanes->scratch->speed[COAG_STICKS], start + column), square = speed * speed;
            vec broken = breaks ? share_above(breaking, square) : splat(0), unstuck = broken;
            if (bounces) {
                vec lightness =
                    shared(grid->node_lightness, column) + grid->node_lightness[bin * n + a];
                unstuck = larger(share_above(bouncing * lightness, square), broken);
            }
            put_span(lanes->scratch->speed[COAG_STICKS], start + column, speed * (1 - unstuck));
            if (breaks) put_span(lanes->scratch->speed[COAG_BREAKS], start + column, speed * broken);
            most = larger(broken, most);
        }
    }
    if (lanes->first_breaking_row == bin && !any(positive(most))) lanes->first_breaking_row++;
}
