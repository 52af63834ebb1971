/* The floating-point environment. Error bounds assume rounding to nearest, gradual underflow and
 * no traps, whatever the host has set and whatever a worker thread was born with. */
#ifndef MF_BASE_FLOATING_H
#define MF_BASE_FLOATING_H

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "libmeshfix needs IEEE arithmetic: build without -ffast-math"
#endif
#if defined(__FLT_EVAL_METHOD__) && __FLT_EVAL_METHOD__ != 0 && __FLT_EVAL_METHOD__ != 16
#error "libmeshfix needs doubles without excess precision: on x86, use -msse2 -mfpmath=sse"
#endif

#include <fenv.h>

typedef fenv_t mf_floating_state;

/* The default environment also clears flush-to-zero, on x86 and on ARM. */
static inline void mf_floating_enter(mf_floating_state *saved) {
    (void)fegetenv(saved);
    (void)fesetenv(FE_DFL_ENV);
}

static inline void mf_floating_leave(const mf_floating_state *saved) {
    (void)fesetenv(saved);
}

#endif
