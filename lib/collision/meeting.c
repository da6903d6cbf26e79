#include "collision/meeting.h"

void sum_near_apart(bool vary, const struct meeting *meeting, int bin, int r,
                    vec sums[][MAX_OUTPUTS])
{
    WITH_SPEEDS(vary, meeting->lanes->grid->modes, sum_near, meeting, bin, r, sums)
}

void add_far_apart(bool vary, const struct meeting *meeting, int bin, vec sums[][MAX_OUTPUTS])
{
    WITH_SPEEDS(vary, meeting->lanes->grid->modes, add_far, meeting, bin, sums)
}
