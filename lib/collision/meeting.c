#include "collision/meeting.h"

void sum_band_apart(bool vary, const struct meeting *meeting, int bin, int r,
                    vec sums[][MAX_OUTPUTS])
{
    WITH_SPEEDS(vary, meeting->lanes->grid->modes, sum_band, meeting, bin, r, sums)
}
