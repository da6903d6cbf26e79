/* Reading from a host's strided arrays. */
#ifndef COAG_HOST_ITEMS_H
#define COAG_HOST_ITEMS_H

#include "solver/lanes.h"

/* Part of a host's array. */
struct items {
    const double *first;
    int64_t stride;
};

INLINE struct items from(struct items items, int offset)
{
    return (struct items){items.first + offset * items.stride, items.stride};
}

INLINE void copy_in(struct items items, int count, double scale, double *lane)
{
    for (int i = 0; i < count; i++) lane[i * CELLS] = items.first[i * items.stride] * scale;
}

#endif
