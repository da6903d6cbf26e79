/* One vector of doubles on the instruction set being built. All that differs between sets is here.
 *
 * Contraction is off and multiply-adds are explicit, so the compiler has no say in the bits. */
#ifndef COAG_VECTOR_H
#define COAG_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Inlining and unrolling make the order a constant, so that sums live in registers. Under a
 * sanitizer the result is slow to compile, and without optimisation it takes much stack. */
#ifdef __has_feature
#define SANITIZED(name) __has_feature(name##_sanitizer)
#else
#define SANITIZED(name) 0
#endif
#if !defined(__OPTIMIZE__) || defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || \
    SANITIZED(address) || SANITIZED(thread) || SANITIZED(undefined_behavior)
#define INLINE static inline __attribute__((unused))
#define UNROLL
#else
#define INLINE static inline __attribute__((always_inline, unused))
#ifdef __clang__ /* given a count, it would unroll before inlining has made the bounds constant */
#define UNROLL _Pragma("clang loop unroll(full)")
#else
#define UNROLL _Pragma("GCC unroll 32")
#endif
#endif
#define KEEP_ROLLED _Pragma("GCC unroll 1")

#if defined(COAG_BUILD_AVX512)
#include "simd/intrinsics.h"
#define WIDTH 8
#define REGISTERS 32
#define X86(operation) _mm512_##operation##_pd
#elif defined(COAG_BUILD_AVX2)
#include "simd/intrinsics.h"
#define WIDTH 4
#define REGISTERS 16
#define X86(operation) _mm256_##operation##_pd
#elif defined(__aarch64__)
#include <arm_neon.h>
#define WIDTH 2
#define REGISTERS 32
#else
#define WIDTH 2
#define REGISTERS 16
#endif

typedef double vec __attribute__((vector_size(8 * WIDTH)));
typedef uint64_t vec_bits __attribute__((vector_size(8 * WIDTH)));
typedef double unaligned_vec __attribute__((vector_size(8 * WIDTH), aligned(8)));

INLINE vec splat(double x)
{
    return x - (vec){0};
}

/* Masks combine with & | and invert(). */
#ifdef COAG_BUILD_AVX512
typedef __mmask8 mask;

INLINE mask less(vec a, vec b)
{
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}

INLINE vec choose(mask which, vec yes, vec no)
{
    return _mm512_mask_blend_pd(which, no, yes);
}

INLINE unsigned lanes_of(mask which)
{
    return which;
}

#else
typedef vec_bits mask;

INLINE mask less(vec a, vec b)
{
    return (mask)(a < b);
}

INLINE vec choose(mask which, vec yes, vec no)
{
    return (vec)((which & (mask)yes) | (~which & (mask)no));
}

INLINE unsigned lanes_of(mask which)
{
#ifdef X86
    return (unsigned)X86(movemask)((vec)which);
#else
    return (unsigned)((which[0] & 1) | (which[1] & 2));
#endif
}

#endif

INLINE mask invert(mask which)
{
    return (mask)~which;
}

INLINE bool any(mask which)
{
    return lanes_of(which) != 0;
}

#define rarely(condition) __builtin_expect(condition, 0)

INLINE mask positive(vec a)
{
    return less(splat(0), a);
}

INLINE mask negative(vec a)
{
    return less(a, splat(0));
}

/* `a` where the mask is set, and 0 elsewhere. */
INLINE vec only(mask which, vec a)
{
    return choose(which, a, splat(0));
}

INLINE vec magnitude(vec a)
{
    return (vec)((vec_bits)a & ~(UINT64_C(1) << 63));
}

/* In smaller() and larger(), a NaN in `a` gives `b`. */
#ifdef X86
#define smaller(a, b) ((vec)X86(min)(a, b))
#define larger(a, b) ((vec)X86(max)(a, b))
#define root(a) ((vec)X86(sqrt)(a))
#define mul_add(a, b, c) ((vec)X86(fmadd)(a, b, c))
#else
INLINE vec smaller(vec a, vec b)
{
    return choose(less(a, b), a, b);
}

INLINE vec larger(vec a, vec b)
{
    return choose(less(b, a), a, b);
}

INLINE vec root(vec a)
{
    return (vec){sqrt(a[0]), sqrt(a[1])};
}

INLINE vec mul_add(vec a, vec b, vec c)
{
#ifdef __aarch64__
    return (vec)vfmaq_f64((float64x2_t)c, (float64x2_t)a, (float64x2_t)b);
#else
    return a * b + c;
#endif
}
#endif

/* The items of `low` from a constant `first` on, and then the first ones of `high`. */
INLINE vec window(vec low, vec high, int first)
{
#ifdef __clang__
    vec items = low;
    UNROLL
    for (int k = 0; k < WIDTH; k++)
        items[k] = (first + k < WIDTH ? low : high)[(first + k) % WIDTH];
    return items;
#else /* gcc would move each of those alone */
    static const uint64_t count[] __attribute__((aligned(64))) = {0, 1, 2, 3, 4, 5, 6, 7};
    return __builtin_shuffle(low, high, *(const vec_bits *)count + (uint64_t)first);
#endif
}

INLINE vec clamp(vec a, double low, double high)
{
    return smaller(larger(a, splat(low)), splat(high));
}

/* 0 up to `from`, and 1 from `to` on. */
INLINE vec ramp(vec x, double from, double to)
{
    return clamp(mul_add(x, splat(1 / (to - from)), splat(from / (from - to))), 0, 1);
}

INLINE vec mix(vec from, vec to, vec share)
{
    return mul_add(share, to - from, from);
}

#endif
