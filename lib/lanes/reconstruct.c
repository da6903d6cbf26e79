#include "lanes/reconstruct.h"
void reconstruct_shapes(const struct lanes *lanes, double *state)
{
    for (int c = 1; c < lanes->grid->modes; c++) for (int j = 0; j < lanes->bins; j++) put(state, c*lanes->pitch+j, splat(0));
}
