/* The vector dilogarithm on the negative real axis, which is all that the boxes need. */
#ifndef DYH_KERNELS_DILOGARITHM_H
#define DYH_KERNELS_DILOGARITHM_H

#include "base/constants.h"
#include "base/simd.h"

/* Li2(-x) for x > 0, from ln x and ln(1 + x), which callers have anyway.
 *
 * Li2(-x) = sum of B_n (-y)^(n+1)/(n+1)! with y = ln(1 + x) and the Bernoulli numbers B_n, after
 * x -> 1/x has brought y below ln 2. With the logarithms of base/simd_log.h, the largest relative
 * error in the 4 million points of tests/test_dilogarithm.c is 4.8e-16.
 */
static inline dyh_vec dyh_dilogarithm_of_minus(dyh_vec log_x, dyh_vec log1p_x)
{
    static const double even_terms[] = {
        1.0 / 36,
        -1.0 / 3600,
        1.0 / 211680,
        -1.0 / 10886400,
        1.0 / 526901760,
        -691.0 / 16999766784000,
        1.0 / 1120863744000,
        -3617.0 / 181400588328960000.0,
    };
    const dyh_mask inverted = log_x > 0;
    const dyh_vec y = dyh_select(inverted, log1p_x - log_x, log1p_x);
    const dyh_vec y2 = y * y;
    dyh_vec sum = dyh_splat(0);
    for (size_t k = sizeof even_terms / sizeof *even_terms; k-- > 0;) {
        sum = sum * y2 + even_terms[k];
    }
    const dyh_vec series = y + y2 * (0.25 + y * sum);
    return dyh_select(inverted, series - DYH_PI * DYH_PI / 6 - 0.5 * log_x * log_x, -series);
}

#endif
