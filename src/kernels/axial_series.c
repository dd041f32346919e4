#include "kernels/axial_series.h"

#include <math.h>

enum { TERMS = DYH_AXIAL_TERMS };

/* The part of its radius of convergence that a series serves. */
static const double served = 0.25;

/* Around X = 0, for m^2 far below the threshold. In units of 4 M^2, B' = sum of c_n a^n with
 * c_n = c_(n-1) (2n + 2)/(2n + 3), and y a^n integrates to the sum over k of
 * (k + 1) X^k (m^2)^(n-k)/((n + 1)(n + 2)). */
static dyh_axial_series around_zero(double threshold, double m2)
{
    dyh_axial_series series = {.centre = 0, .reach = served * threshold};
    double c = 1;
    double weights[TERMS];
    for (int n = 0; n < TERMS; n++) {
        c *= (2 * n + 2.0) / (2 * n + 3);
        weights[n] = c / ((n + 1) * (n + 2));
    }
    for (int k = TERMS - 2; k >= 0; k--) {
        weights[k] += weights[k + 1] * (m2 / threshold);
    }
    double scale = 1 / threshold;
    for (int k = 0; k < TERMS; k++) {
        series.terms[k].re = (k + 1) * weights[k] * scale;
        scale *= served;
    }
    return series;
}

/* Around X = m^2. With h = 4 M^2, b = beta l obeys 2 a (a - h) b' = h b - 2 (a - h), which gives
 * its Taylor coefficients b_n; F is the sum of b_n (X - m^2)^(n-1) n/(n + 1). */
static dyh_axial_series around_boson(double threshold, double m2, dyh_complex bubble)
{
    const double above = m2 - threshold;
    const double reach = served * fmin(m2, fabs(above));
    const double sources[] = {2 * above, 2 * reach};
    dyh_axial_series series = {.centre = m2, .reach = reach};
    dyh_complex before = {0, 0};
    dyh_complex b = bubble; /* b_n reach^n */
    for (int n = 0; n < TERMS && reach > 0; n++) {
        const double same = threshold - 2 * n * (m2 + above);
        const double lower = 2 * (n - 1) * reach;
        const double scale = reach / (2 * (n + 1) * m2 * above);
        const dyh_complex next = {(same * b.re - lower * before.re - (n < 2 ? sources[n] : 0)) *
                                      scale,
                                  (same * b.im - lower * before.im) * scale};
        const double weight = (n + 1) / ((n + 2) * reach);
        series.terms[n] = (dyh_complex){next.re * weight, next.im * weight};
        before = b;
        b = next;
    }
    return series;
}

dyh_axial_series dyh_axial_series_of(double threshold, double m2, dyh_complex bubble)
{
    /* The series around zero is taken if it reaches as far beyond m^2 as the other one would. */
    return m2 * (1 + served) < served * threshold ? around_zero(threshold, m2)
                                                  : around_boson(threshold, m2, bubble);
}
