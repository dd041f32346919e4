/* Vector logarithms of positive, normal numbers. Anything else gives NaN.
 *
 * With x = 2^e f and f within a factor sqrt(2) of 1, ln f = 2 atanh((f - 1)/(f + 1)) is summed as
 * a series. The double-double logarithm shares the reduction, which is why no library is used.
 * tests/test_arithmetic.c holds the error below 2 units in the last place.
 */
#ifndef DYH_BASE_SIMD_LOG_H
#define DYH_BASE_SIMD_LOG_H

#include <float.h>

#include "base/simd.h"

#define DYH_LN2 0x1.62e42fefa39efp-1
#define DYH_LN2_REST 0x1.abc9e3b39803fp-56

/* Returns e, and sets `scale` to 2^-e. */
DYH_INLINE dyh_vec dyh_log_exponent(dyh_vec x, dyh_vec *scale)
{
    typedef uint64_t bits __attribute__((vector_size(sizeof(dyh_vec))));
    const bits one = (bits)dyh_splat(1);
    const bits biased = ((bits)x + (one - (bits)dyh_splat(0.70710678118654752))) >> 52U;
    *scale = (dyh_vec)(one + one - (biased << 52U));
    /* An integer placed in the low bits of 2^52 is added to it. */
    const dyh_vec exponent = (dyh_vec)(biased | (bits)dyh_splat(0x1p52)) - (0x1p52 + 1023);
    return dyh_select((x >= DBL_MIN) & (x < 0x1p1022), exponent, dyh_splat(NAN));
}

/* ln(x + rest), where `rest` is below the last place of x. */
static inline dyh_vec dyh_log_sum(dyh_vec x, dyh_vec rest)
{
    dyh_vec scale;
    const dyh_vec exponent = dyh_log_exponent(x, &scale);
    const dyh_vec d = (x * scale - 1) + rest * scale;
    const dyh_vec z = d / (2 + d);
    const dyh_vec w = z * z;
    const dyh_vec w2 = w * w;
    dyh_vec odd = dyh_splat(2.0 / 19);
    dyh_vec even = dyh_splat(2.0 / 21);
#pragma GCC unroll 4
    for (int k = 15; k >= 3; k -= 4) {
        odd = odd * w2 + 2.0 / k;
        even = even * w2 + 2.0 / (k + 2);
    }
    /* 2 z = d - z d leaves the rounding of z to the smaller terms. */
    return exponent * DYH_LN2 + (d - z * (d - w * (odd + w * even)) + exponent * DYH_LN2_REST);
}

static inline dyh_vec dyh_log(dyh_vec x)
{
    return dyh_log_sum(x, dyh_splat(0));
}

/* ln(1 + x), also for tiny x. */
static inline dyh_vec dyh_log1p(dyh_vec x)
{
    const dyh_vec sum = 1 + x;
    return dyh_log_sum(sum, x - (sum - 1));
}

#endif
