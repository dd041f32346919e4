/* Vector exponentials, to a few units in the last place. */
#ifndef DYH_BASE_SIMD_EXP_H
#define DYH_BASE_SIMD_EXP_H

#include "base/simd_log.h"

/* With x = n ln 2 + r, returns exp(r) - 1 and sets `scale` to 2^n. x is kept within +-700. */
DYH_INLINE dyh_vec dyh_exp_reduced(dyh_vec x, dyh_vec *scale)
{
    typedef uint64_t bits __attribute__((vector_size(sizeof(dyh_vec))));
    static const double inverse_factorials[] = {1.0 / 6227020800,
                                                1.0 / 479001600,
                                                1.0 / 39916800,
                                                1.0 / 3628800,
                                                1.0 / 362880,
                                                1.0 / 40320,
                                                1.0 / 5040,
                                                1.0 / 720,
                                                1.0 / 120,
                                                1.0 / 24,
                                                1.0 / 6,
                                                1.0 / 2,
                                                1};
    /* Adding this rounds to an integer, and leaves the biased exponent in the low bits. */
    const double shift = 0x1.8p52 + 1023;
    const double ln2_head = 0x1.62e42fee00000p-1; /* short enough for an exact product */
    x = dyh_min(dyh_max(x, dyh_splat(-700)), dyh_splat(700));
    const dyh_vec shifted = x * (1 / DYH_LN2) + shift;
    const dyh_vec n = shifted - shift;
    const dyh_vec r = (x - n * ln2_head) - n * (DYH_LN2 - ln2_head + DYH_LN2_REST);
    *scale = (dyh_vec)((bits)shifted << 52U);
    dyh_vec sum = dyh_splat(0);
#pragma GCC unroll 13
    for (size_t k = 0; k < sizeof inverse_factorials / sizeof *inverse_factorials; k++) {
        sum = sum * r + inverse_factorials[k];
    }
    return sum * r;
}

DYH_INLINE dyh_vec dyh_exp(dyh_vec x)
{
    dyh_vec scale;
    const dyh_vec rest = dyh_exp_reduced(x, &scale);
    return rest * scale + scale;
}

DYH_INLINE dyh_vec dyh_expm1(dyh_vec x)
{
    dyh_vec scale;
    const dyh_vec rest = dyh_exp_reduced(x, &scale);
    return rest * scale + (scale - 1);
}

#endif
