#include "collision/meeting.h"

__attribute__((noinline)) static void sum_near_apart(bool vary, const struct meeting *meeting,
                                                     int bin, int r, vec sums[][MAX_OUTPUTS])
{
    WITH_SPEEDS(vary, meeting->lanes->grid->modes, sum_near, meeting, bin, r, sums)
}

void sum_band_apart(bool vary, const struct meeting *meeting, int bin, int r,
                    vec sums[][MAX_OUTPUTS])
{
    sum_near_apart(vary, meeting, bin, r, sums);
    WITH_SPEEDS(vary, meeting->lanes->grid->modes, add_far, meeting, bin, r, sums)
}
