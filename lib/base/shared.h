/* Counts the users of something immutable, whose first member is `atomic_int references`. */
#ifndef COAG_SHARED_H
#define COAG_SHARED_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

/* A zeroed block with one user, or NULL. */
static inline void *coag_new_shared(size_t size)
{
    atomic_int *references = calloc(1, size);
    if (references) atomic_init(references, 1);
    return references;
}

/* The rest take NULL. */
static inline void *coag_share(void *object)
{
    if (object) atomic_fetch_add((atomic_int *)object, 1);
    return object;
}

/* Gives up one use, and returns whether it was the last. */
static inline bool coag_unshare(void *object)
{
    return object && atomic_fetch_sub((atomic_int *)object, 1) == 1;
}

/* For one that owns nothing else. */
static inline void coag_release(void *object)
{
    if (coag_unshare(object)) free(object);
}

#endif
