/* Small helpers on doubles and counts. */
#ifndef COAG_NUMBER_H
#define COAG_NUMBER_H

#include <float.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define COAG_PI 3.14159265358979323846

/* Doubles in the widest vector. Arrays that vectors sweep are padded to a multiple of it. */
enum { COAG_MAX_WIDTH = 8 };

static inline int coag_padded(int count)
{
    return (count + COAG_MAX_WIDTH - 1) / COAG_MAX_WIDTH * COAG_MAX_WIDTH;
}

/* The first place at or after `memory` where the widest vector is aligned. */
static inline double *coag_aligned(void *memory)
{
    double *place = memory;
    while ((uintptr_t)place % (COAG_MAX_WIDTH * sizeof *place)) place++;
    return place;
}

/* Finite and not negative. */
static inline bool coag_is_amount(double x)
{
    return x >= 0 && x <= DBL_MAX;
}

/* Unlike fmin and fmax these are single instructions; a NaN in `a` gives `b`. */
static inline double coag_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double coag_max(double a, double b)
{
    return a > b ? a : b;
}

/* A power of two close below x, with a normal reciprocal: a unit that scales without rounding. */
static inline double coag_unit_near(double x)
{
    uint64_t bits;
    x = coag_min(coag_max(x, 0x1p-1020), 0x1p1020);
    memcpy(&bits, &x, sizeof bits);
    bits &= UINT64_C(0x7ff) << 52;
    memcpy(&x, &bits, sizeof x);
    return x;
}

#endif
