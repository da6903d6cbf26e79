/* The floating-point environment. Every public function that computes runs in the default one (no
 * traps, round to nearest, subnormals kept) and then puts back the host's, flags included. So idle
 * lanes cannot trap, and a host's flush-to-zero or rounding mode changes no result. */
#ifndef COAG_FPENV_H
#define COAG_FPENV_H

#include "base/cleanup.h"

#include <fenv.h>

/* lib/meson.build turns these off, whatever flags the build is given. */
#if (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || defined(__FAST_MATH__) || \
    defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__)
#error "libcoag must see NaN and infinity, and round as it is written: build it with -fno-fast-math"
#endif

fenv_t coag_whole_fpenv_enter(void);
void coag_whole_fpenv_leave(const fenv_t *host);

#ifdef __x86_64__
typedef unsigned coag_fpenv; /* MXCSR alone: saving the x87 state too costs more than a step */
coag_fpenv coag_fpenv_enter(void);
void coag_fpenv_leave(const coag_fpenv *host);

/* Comes first where there are callbacks, which may compute in long double on the x87. */
#define COAG_CALLBACK_FPENV \
    COAG_CLEANUP(coag_whole_fpenv_leave) const fenv_t whole_ = coag_whole_fpenv_enter()
#else
typedef fenv_t coag_fpenv;
#define coag_fpenv_enter coag_whole_fpenv_enter
#define coag_fpenv_leave coag_whole_fpenv_leave
#define COAG_CALLBACK_FPENV (void)0
#endif

/* Holds the default environment until the enclosing block ends. */
#define COAG_DEFAULT_FPENV \
    COAG_CLEANUP(coag_fpenv_leave) const coag_fpenv host_ = coag_fpenv_enter()

/* Marks a function whose arithmetic must stay inside its caller's COAG_DEFAULT_FPENV. Compilers
 * move arithmetic across a change of environment, but not out of a call. */
#define COAG_GUARDED __attribute__((noinline))

#endif
