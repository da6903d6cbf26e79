#include "allocations.h"

#include <stdbool.h>

static bool watching;
static long doomed;
static struct allocations seen;

void watch_allocations(long failing)
{
    watching = true;
    doomed = failing;
    seen = (struct allocations){0};
}

struct allocations stop_watching(void)
{
    watching = false;
    return seen;
}

#if CAN_WATCH
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void real_free(void *block) __asm__("__real_free");
void *watched_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void watched_free(void *block) __asm__("__wrap_free");

void *watched_calloc(size_t count, size_t size)
{
    if (watching) {
        if (seen.made++ == doomed) return NULL;
        seen.live++;
        seen.bytes += count * size;
    }
    return real_calloc(count, size);
}

void watched_free(void *block)
{
    if (watching && block) seen.live--;
    real_free(block);
}
#endif
