#ifndef BASIS4_GUARDS
#define BASIS4_GUARDS
/* Refuses what would break the error bounds in silence. */

#include <float.h>
#include <math.h>
#include <stddef.h>

#if defined(__FAST_MATH__) || defined(_M_FP_FAST) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__)
#error "the error bounds of a basis do not hold with fast-math, or if sums and quotients may be rewritten"
#endif
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "a basis needs NaN to refuse its parameters: do not use -ffinite-math-only"
#endif
#if FLT_RADIX != 2 || DBL_MANT_DIG != 53 || DBL_MAX_EXP != 1024
#error "a basis needs double to be IEEE 754's binary64"
#endif
#if defined(FLT_EVAL_METHOD) && (FLT_EVAL_METHOD < 0 || FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD > 64)
#error "a basis needs double to be computed in just that precision: on x86, use -msse2 -mfpmath=sse"
#endif
typedef char basis4_constants_must_be_double[sizeof(0.1) == sizeof(double) ? 1 : -1];

/* What no macro shows: that rounding is to nearest, and that the compiler has not reordered sums, as Clang may. */
static inline int basis4_is_sound(void) {
    volatile double stored_one = 1, stored_small = DBL_EPSILON / 8;
    double one = stored_one, small = stored_small;
    return (one + small) - one == 0 && (one - small) - one == 0;
}
#endif

