/* The floating-point environment. Every public function that computes runs in the default one (no
 * traps, round to nearest, subnormals kept) and then puts back the host's, flags included. So idle
 * lanes cannot trap, and a host's flush-to-zero or rounding mode changes no result. */
#ifndef COAG_FPENV_H
#define COAG_FPENV_H

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "libcoag must see NaN and infinity: build it without -ffast-math and -ffinite-math-only"
#endif

#ifdef __x86_64__
typedef unsigned coag_fpenv; /* MXCSR alone: saving the x87 state too costs more than a step */
#else
#include <fenv.h>
typedef fenv_t coag_fpenv;
#endif

coag_fpenv coag_fpenv_enter(void);
void coag_fpenv_leave(const coag_fpenv *host);

/* Holds the default environment until the enclosing block ends. */
#define COAG_DEFAULT_FPENV \
    __attribute__((cleanup(coag_fpenv_leave), unused)) const coag_fpenv host_ = coag_fpenv_enter()

/* Marks a function whose arithmetic must stay inside its caller's COAG_DEFAULT_FPENV. Compilers
 * move arithmetic across a change of environment, but not out of a call. */
#define COAG_GUARDED __attribute__((noinline))

#endif
