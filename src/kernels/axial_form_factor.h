/* The form factor of the axial triangle with a quark of mass M in the loop (formulas/triangle.txt),
 *
 *     F(X) = int_0^1 dy y B'(m^2 + y (X - m^2)),   B(a) = -int_0^1 dz ln(M^2 - z (1 - z) a - i0),
 *
 * where X is the virtuality of the inner gluon. Its closed form cancels to second order as X comes
 * close to m^2, and also as both become small against 4 M^2. Taylor series take over there.
 */
#ifndef DYH_KERNELS_AXIAL_FORM_FACTOR_H
#define DYH_KERNELS_AXIAL_FORM_FACTOR_H

#include "base/constants.h"
#include "base/simd_log.h"
#include "kernels/axial_series.h"

typedef struct {
    dyh_vec re, im;
} dyh_complex_vec;

/* beta l and M^2 (l^2 + pi^2), with beta^2 = 1 - 4 M^2/a and l = ln((beta - 1)/(beta + 1)). The
 * pi^2 makes the second vanish at the threshold, so that differences stay accurate there. */
typedef struct {
    dyh_complex_vec bubble, triangle;
} dyh_loop_functions;

/* All that does not depend on X. */
typedef struct {
    double threshold, m2; /* 4 M^2 and m^2 */
    dyh_loop_functions at_m2;
    dyh_axial_series series;
} dyh_quark_loop;

static inline dyh_loop_functions dyh_loop_functions_at(double threshold, dyh_vec a)
{
    const dyh_vec zero = dyh_splat(0);
    const dyh_mask cut = a >= threshold;
    const dyh_vec phase = dyh_select(cut, dyh_splat(DYH_PI), zero);
    if (threshold == 0) {
        return (dyh_loop_functions){{-dyh_log(dyh_abs(a)), phase}, {zero, zero}};
    }
    const double mass2 = threshold / 4;
    const dyh_vec beta = dyh_sqrt(dyh_abs((a - threshold) / a));
    const dyh_vec l =
        -dyh_log1p(dyh_select(cut, a * beta, dyh_abs(a)) * (1 + beta) * (2 / threshold));
    dyh_loop_functions f = {
        {beta * l, beta * phase},
        {mass2 * (l * l + DYH_PI * (DYH_PI - phase)), 2 * mass2 * l * phase},
    };
    for (int k = 0; k < DYH_LANES; k++) {
        if (a[k] > 0 && !cut[k]) {
            const double angle = 2 * atan(beta[k]); /* l = i (pi - angle) */
            f.bubble.re[k] = beta[k] * (angle - DYH_PI);
            f.triangle.re[k] = mass2 * angle * (2 * DYH_PI - angle);
        }
    }
    return f;
}

/* The mass may be zero. */
static inline void dyh_quark_loop_init(dyh_quark_loop *loop, double mass, double m2)
{
    loop->threshold = 4 * mass * mass;
    loop->m2 = m2;
    loop->at_m2 = dyh_loop_functions_at(loop->threshold, dyh_splat(m2));
    const dyh_complex bubble = {loop->at_m2.bubble.re[0], loop->at_m2.bubble.im[0]};
    loop->series = dyh_axial_series_of(loop->threshold, m2, bubble);
}

static inline dyh_complex_vec dyh_closed_form_factor(const dyh_quark_loop *loop, dyh_vec x)
{
    const dyh_loop_functions at_x = dyh_loop_functions_at(loop->threshold, x);
    const dyh_loop_functions *at_m2 = &loop->at_m2;
    const dyh_vec gap = x - loop->m2;
    const dyh_vec scale = -1 / (gap * gap);
    const dyh_vec re = gap + loop->m2 * (at_x.bubble.re - at_m2->bubble.re) +
                       (at_x.triangle.re - at_m2->triangle.re);
    const dyh_vec im =
        loop->m2 * (at_x.bubble.im - at_m2->bubble.im) + (at_x.triangle.im - at_m2->triangle.im);
    return (dyh_complex_vec){re * scale, im * scale};
}

/* For X > m^2 or X < 0. */
static inline dyh_complex_vec dyh_form_factor(const dyh_quark_loop *loop, dyh_vec x)
{
    const dyh_axial_series *series = &loop->series;
    const dyh_mask near = dyh_abs(x - series->centre) < series->reach;
    dyh_complex_vec f = {dyh_splat(0), dyh_splat(0)};
    if (dyh_any(near)) {
        const dyh_vec step = dyh_select(near, (x - series->centre) / series->reach, dyh_splat(0));
        for (int k = DYH_AXIAL_TERMS - 1; k >= 0; k--) {
            f.re = f.re * step + series->terms[k].re;
            f.im = f.im * step + series->terms[k].im;
        }
    }
    if (dyh_any(~near)) {
        const dyh_complex_vec closed = dyh_closed_form_factor(loop, x);
        f = (dyh_complex_vec){dyh_select(near, f.re, closed.re), dyh_select(near, f.im, closed.im)};
    }
    return f;
}

#endif
