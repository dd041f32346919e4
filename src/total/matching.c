#include "total/matching.h"

#include <math.h>

#include "base/constants.h"

/* How sharply the ratio of NLO to LO is kept above 1/2. */
static const double SHARPNESS = 16;

/* No A_i of a decay can be larger. At the kinematic edge a ratio of interpolated values may be. */
static const double LARGEST_COEFFICIENT = 4;

void dyh_matched_coefficients(const dyh_estimate *first, const dyh_estimate *second,
                              dyh_estimate *coefficients)
{
    *coefficients = (dyh_estimate){0};
    const double leading = first->sigma[DYH_UL];
    if (!(fabs(leading) > 0x1p-500)) {
        return;
    }
    const double inverse = 1 / leading;
    const double k = 1 + second->sigma[DYH_UL] * inverse;
    const double x = SHARPNESS * (k - 0.5);
    const double small = exp(-fabs(x));
    const double g =
        0.5 +
        ((x > 0 ? x : 0) + (small < 1e-5 ? small * (1 - small / 2) : log1p(small))) / SHARPNESS;
    const double per_correction = inverse / g;
    coefficients->sigma[DYH_UL] = g * leading;
    for (int i = DYH_H0; i < DYHEL_HELICITIES; i++) {
        const double a = first->sigma[i] * inverse;
        const double shift = (second->sigma[i] - a * second->sigma[DYH_UL]) * per_correction;
        const double of_first = (first->error[i] + fabs(a) * first->error[DYH_UL]) * fabs(inverse);
        const double error = of_first * fabs(1 - (k - 1) / g) +
                             (second->error[i] + fabs(a) * second->error[DYH_UL] +
                              fabs(shift) * (first->error[DYH_UL] + second->error[DYH_UL])) *
                                 fabs(per_correction);
        coefficients->sigma[i] = fabs(a + shift) < LARGEST_COEFFICIENT
                                     ? a + shift
                                     : copysign(LARGEST_COEFFICIENT, a + shift);
        coefficients->error[i] = error < LARGEST_COEFFICIENT ? error : LARGEST_COEFFICIENT;
    }
}

double dyh_matched_multiplier(double matched, const dyh_estimate *coefficients)
{
    const double plain_up_to = 3;
    const double unit = fabs(coefficients->sigma[DYH_UL]);
    if (fabs(matched) <= plain_up_to * unit) {
        return matched;
    }
    return unit > 0
               ? copysign(unit * (plain_up_to + tanh(fabs(matched) / unit - plain_up_to)), matched)
               : 0;
}

dyh_estimate dyh_matched_point(double turn_off, const dyh_estimate *first,
                               const dyh_estimate *second, const dyh_estimate *remainder,
                               const dyh_estimate *resummed)
{
    dyh_estimate matched = {0};
    dyh_estimate_add(&matched, 1 - turn_off, first);
    dyh_estimate_add(&matched, 1 - turn_off, second);
    if (turn_off == 0) {
        return matched;
    }
    for (int i = DYH_UL; i <= DYH_H4; i += DYH_H4 - DYH_UL) {
        matched.sigma[i] += turn_off * (remainder->sigma[i] + resummed->sigma[i]);
        matched.error[i] += turn_off * (remainder->error[i] + resummed->error[i]);
    }
    dyh_estimate coefficients;
    dyh_matched_coefficients(first, second, &coefficients);
    const double multiplier = dyh_matched_multiplier(matched.sigma[DYH_UL], &coefficients);
    for (int i = DYH_H0; i < DYHEL_HELICITIES; i++) {
        if (i != DYH_H4) {
            matched.sigma[i] += turn_off * coefficients.sigma[i] * multiplier;
            matched.error[i] += turn_off * (coefficients.error[i] * fabs(multiplier) +
                                            fabs(coefficients.sigma[i]) * matched.error[DYH_UL]);
        }
    }
    return matched;
}
