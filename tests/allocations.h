/* Counts the library's allocations, through the linker's --wrap. Watch on one thread only. */
#ifndef ALLOCATIONS_H
#define ALLOCATIONS_H

#include <stddef.h>

struct allocations {
    long made, live;
    size_t bytes; /* of all that were made */
};

/* Allocation number `failing`, counted from 0, will fail. Pass -1 for none. */
void watch_allocations(long failing);
struct allocations stop_watching(void);

#endif
