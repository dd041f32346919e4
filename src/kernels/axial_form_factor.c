#include "kernels/axial_form_factor.h"

#include <math.h>

#include "base/constants.h"

enum { TERMS = DYH_FORM_FACTOR_TERMS };

/* The part of its radius of convergence that a series serves. */
static const double served = 0.25;

/* beta l and M^2 (l^2 + pi^2), with beta^2 = 1 - 4 M^2/a and l = ln((beta - 1)/(beta + 1)). The
 * pi^2 makes the second vanish at the threshold, so that differences stay accurate there. */
static dyh_loop_functions loop_functions(double threshold, double a)
{
    if (threshold == 0) {
        return (dyh_loop_functions){{-log(fabs(a)), a > 0 ? DYH_PI : 0}, {0, 0}};
    }
    const double mass2 = threshold / 4;
    const double beta = sqrt(fabs((a - threshold) / a));
    if (a < 0) {
        const double l = -log1p(-2 * a * (1 + beta) / threshold);
        return (dyh_loop_functions){{beta * l, 0}, {mass2 * (l * l + DYH_PI * DYH_PI), 0}};
    }
    if (a < threshold) {
        const double angle = 2 * atan(beta); /* l = i (pi - angle) */
        return (dyh_loop_functions){{beta * (angle - DYH_PI), 0},
                                    {mass2 * angle * (2 * DYH_PI - angle), 0}};
    }
    const double l = -log1p(2 * a * beta * (1 + beta) / threshold); /* and i pi */
    return (dyh_loop_functions){{beta * l, beta * DYH_PI}, {mass2 * l * l, mass2 * l * 2 * DYH_PI}};
}

/* Around X = 0, for m^2 far below the threshold. In units of 4 M^2, B' = sum of c_n a^n with
 * c_n = c_(n-1) (2n + 2)/(2n + 3), and y a^n integrates to the sum over k of
 * (k + 1) X^k (m^2)^(n-k)/((n + 1)(n + 2)). */
static void expand_below_threshold(dyh_quark_loop *loop)
{
    double c = 1;
    double weights[TERMS];
    for (int n = 0; n < TERMS; n++) {
        c *= (2 * n + 2.0) / (2 * n + 3);
        weights[n] = c / ((n + 1) * (n + 2));
    }
    double sum = 0;
    for (int k = TERMS - 1; k >= 0; k--) {
        sum = weights[k] + sum * (loop->m2 / loop->threshold);
        loop->series[k] = (dyh_complex){(k + 1) * sum, 0};
    }
    double scale = 1 / loop->threshold;
    for (int k = 0; k < TERMS; k++) {
        loop->series[k].re *= scale;
        scale *= served;
    }
    loop->centre = 0;
    loop->reach = served * loop->threshold;
}

/* Around X = m^2. With h = 4 M^2, b = beta l obeys 2 a (a - h) b' = h b - 2 (a - h), which gives
 * its Taylor coefficients b_n; F is the sum of b_n (X - m^2)^(n-1) n/(n + 1). */
static void expand_around_boson(dyh_quark_loop *loop)
{
    const double h = loop->threshold;
    const double above = loop->m2 - h;
    const double reach = served * fmin(loop->m2, fabs(above));
    const double sources[] = {2 * above, 2 * reach};
    dyh_complex before = {0, 0};
    dyh_complex b = loop->at_m2.bubble; /* b_n reach^n */
    for (int n = 0; n < TERMS && reach > 0; n++) {
        const double same = h - 2 * n * (loop->m2 + above);
        const double lower = 2 * (n - 1) * reach;
        const double scale = reach / (2 * (n + 1) * loop->m2 * above);
        const dyh_complex next = {(same * b.re - lower * before.re - (n < 2 ? sources[n] : 0)) *
                                      scale,
                                  (same * b.im - lower * before.im) * scale};
        const double weight = (n + 1) / ((n + 2) * reach);
        loop->series[n] = (dyh_complex){next.re * weight, next.im * weight};
        before = b;
        b = next;
    }
    loop->centre = loop->m2;
    loop->reach = reach;
}

void dyh_quark_loop_init(dyh_quark_loop *loop, double mass, double m2)
{
    loop->threshold = 4 * mass * mass;
    loop->m2 = m2;
    loop->at_m2 = loop_functions(loop->threshold, m2);
    /* The first series must reach far enough beyond m^2 to cover for the second. */
    if (m2 * (1 + served) < served * loop->threshold) {
        expand_below_threshold(loop);
    } else {
        expand_around_boson(loop);
    }
}

dyh_complex dyh_form_factor(const dyh_quark_loop *loop, double x)
{
    if (fabs(x - loop->centre) < loop->reach) {
        const double step = (x - loop->centre) / loop->reach;
        dyh_complex sum = {0, 0};
        for (int k = TERMS - 1; k >= 0; k--) {
            sum.re = sum.re * step + loop->series[k].re;
            sum.im = sum.im * step + loop->series[k].im;
        }
        return sum;
    }
    const dyh_loop_functions at_x = loop_functions(loop->threshold, x);
    const dyh_loop_functions *at_m2 = &loop->at_m2;
    const double gap = x - loop->m2;
    const double scale = -1 / (gap * gap);
    const double re = gap + loop->m2 * (at_x.bubble.re - at_m2->bubble.re) +
                      (at_x.triangle.re - at_m2->triangle.re);
    const double im =
        loop->m2 * (at_x.bubble.im - at_m2->bubble.im) + (at_x.triangle.im - at_m2->triangle.im);
    return (dyh_complex){re * scale, im * scale};
}
