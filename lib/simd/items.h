/* Code that includes this is built twice for each instruction set: with a cell in every lane of a
 * vector, and for a single cell. Arrays are [item][cell], and the same source serves both builds:
 *
 *                      a cell per lane             a single cell
 *     at, put          one item of every cell      one item, the same in all lanes
 *     span, put_span   one item of every cell      WIDTH items in a row
 *     shared           one constant, in all lanes  WIDTH constants in a row
 *
 * Loops over independent items use spans and step by SPAN. Sums and recurrences use `at`. So both
 * builds do the same arithmetic in the same order and give the same bits.
 *
 * No cell may affect another's bits. A branch on any() may only skip work that would change nothing
 * in the lanes that do not ask for it. Idle lanes and padding may hold anything. */
#ifndef COAG_ITEMS_H
#define COAG_ITEMS_H

#include "simd/vector.h"

#include <stddef.h>

#ifdef COAG_BUILD_SINGLE
#define CELLS 1
#else
#define CELLS WIDTH
#endif
#define SPAN (WIDTH / CELLS)

/* Each build has its own symbols: coag_<variant>_<name>. */
#define JOIN(variant, name) coag_##variant##_##name
#define EXPAND(variant, name) JOIN(variant, name)
#define VARIANT(name) EXPAND(COAG_VARIANT, name)

/* Calls an INLINE function with the number of modes as a constant first argument. */
#define WITH_MODES(modes, function, ...)      \
    switch (modes) {                          \
    case 1: function(1, __VA_ARGS__); break;  \
    case 2: function(2, __VA_ARGS__); break;  \
    case 3: function(3, __VA_ARGS__); break;  \
    default: function(4, __VA_ARGS__); break; \
    }

/* And with whether speeds vary as a constant second one. */
#define WITH_SPEEDS(vary, modes, function, ...)         \
    if (vary) {                                         \
        WITH_MODES(modes, function, true, __VA_ARGS__)  \
    } else {                                            \
        WITH_MODES(modes, function, false, __VA_ARGS__) \
    }

INLINE vec span(const double *array, ptrdiff_t item)
{
    return *(const unaligned_vec *)(array + item * CELLS);
}

INLINE void put_span(double *array, ptrdiff_t item, vec value)
{
    *(unaligned_vec *)(array + item * CELLS) = value;
}

INLINE vec at(const double *array, ptrdiff_t item)
{
    return CELLS == 1 ? splat(array[item]) : span(array, item);
}

INLINE void put(double *array, ptrdiff_t item, vec value)
{
    if (CELLS == 1)
        array[item] = value[0];
    else
        put_span(array, item, value);
}

INLINE void add_to(double *array, ptrdiff_t item, vec value)
{
    put(array, item, at(array, item) + value);
}

INLINE vec shared(const double *constants, ptrdiff_t item)
{
    return CELLS == 1 ? span(constants, item) : splat(constants[item]);
}

/* span() of the items index[item..]. */
INLINE vec picked(const double *array, const int *index, ptrdiff_t item)
{
    if (CELLS > 1) return at(array, index[item]);
    vec value = splat(0);
    UNROLL
    for (int k = 0; k < SPAN; k++) value[k] = array[index[item + k]];
    return value;
}

/* The numbers of a span's items, and the value of its first. */
INLINE vec item_numbers(int first)
{
    static const double step[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return shared(step, 0) + first;
}

INLINE vec first_of(vec items)
{
    return CELLS == 1 ? splat(items[0]) : items;
}

/* Sets the first `count` items, and perhaps some padding after them. */
INLINE void fill(double *array, int count, vec value)
{
    for (int i = 0; i < count; i += SPAN) put_span(array, i, value);
}

#endif
