/* The transcendental functions of formulas/two_body.txt, for *_simd.c files.
 *
 * Those that vanish to second order are summed as series there. That is what lets double precision
 * serve the helicities that qT suppresses.
 */
#ifndef DYH_KERNELS_TWO_BODY_ATOMS_H
#define DYH_KERNELS_TWO_BODY_ATOMS_H

#include "base/simd_log.h"
#include "kernels/dilogarithm.h"

/* ln(1 + x) - x/(1 + x) for x >= 0, which is y - 1 + exp(-y) with y = ln(1 + x). */
static inline dyh_vec dyh_subtracted_log(dyh_vec x, dyh_vec y)
{
    enum { LAST_POWER = 15 };
    dyh_vec sum = dyh_splat(1);
#pragma GCC unroll LAST_POWER
    for (int n = LAST_POWER; n > 2; n--) {
        sum = 1 - sum * (y * (1.0 / n));
    }
    return dyh_select(y < 0.5, 0.5 * y * y * sum, y - x / (1 + x));
}

/* An invariant as x = -t/m^2, -u/m^2 or -(t + u)/m^2, which are all positive. */
typedef struct {
    dyh_vec x, log, log1p, dilog; /* dilog is Li2(-x) */
} dyh_ratio;

static inline dyh_ratio dyh_ratio_of(dyh_vec x, dyh_vec log1p_x)
{
    const dyh_vec log_x = dyh_log(x);
    return (dyh_ratio){x, log_x, log1p_x, dyh_dilogarithm_of_minus(log_x, log1p_x)};
}

/* Li2(-b - c) - Li2(-b) + c ln(1 + b + c)/(b + c), where `sum` is b + c.
 *
 * Its Taylor series is the sum over n > 0 of n/(n + 1) g_n (-1)^n (c/b)^(n+1), where g_n is
 * ln(1 + b) less the first n terms of its series in b/(1 + b).
 */
static inline dyh_vec dyh_subtracted_dilogarithms(const dyh_ratio *b, dyh_vec c,
                                                  const dyh_ratio *sum)
{
    enum { TERMS = 18 };
    const double series_below = 0.125;
    const dyh_vec step = dyh_min(c / b->x, dyh_splat(series_below));
    const dyh_vec fraction = b->x / (1 + b->x);
    dyh_vec g = b->log1p;
    dyh_vec fraction_power = fraction;
    dyh_vec step_power = step;
    dyh_vec series = dyh_splat(0);
#pragma GCC unroll TERMS
    for (int n = 1; n <= TERMS; n++) {
        g -= fraction_power * (1.0 / n);
        fraction_power *= fraction;
        step_power *= -step;
        series += g * step_power * (n / (n + 1.0));
    }
    return dyh_select(step < series_below, series, sum->dilog - b->dilog + c / sum->x * sum->log1p);
}

#endif
