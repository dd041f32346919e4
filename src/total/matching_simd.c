/* A point takes one lane. */
#include "total/matching_simd.h"

#include "total/matching.h"

static void find_coefficients(const dyh_estimate *first, const dyh_estimate *second,
                              dyh_estimate *coefficients)
{
    dyh_helicity_lanes powers[2];
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        powers[0].of[i] = dyh_splat(first->sigma[i]);
        powers[1].of[i] = dyh_splat(second->sigma[i]);
    }
    const dyh_per_power per = dyh_per_power_of(powers[0].of[DYH_UL], powers[1].of[DYH_UL]);
    const double left_of_first = fabs(per.first[0] * (1 - second->sigma[DYH_UL] * per.second[0]));
    for (int i = DYH_H0; i < DYHEL_HELICITIES; i++) {
        const double own = dyh_matched_coefficient(&powers[0], &powers[1], per, i)[0];
        const double leading = first->sigma[i] * per.first[0];
        const double error =
            (first->error[i] + fabs(leading) * first->error[DYH_UL]) * left_of_first +
            (second->error[i] + fabs(leading) * second->error[DYH_UL] +
             fabs(own - leading) * (first->error[DYH_UL] + second->error[DYH_UL])) *
                fabs(per.second[0]);
        coefficients->sigma[i] = own;
        coefficients->error[i] = error < DYH_LARGEST_COEFFICIENT ? error : DYH_LARGEST_COEFFICIENT;
    }
}

dyh_estimate DYH_ISA_SYMBOL(dyh_match)(dyh_matching_place place, const dyh_estimate *first,
                                       const dyh_estimate *second, const dyh_estimate *remainder,
                                       const dyh_estimate *resummed)
{
    const double turn_off = place.turn_off;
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
    find_coefficients(first, second, &coefficients);
    const double fade = dyh_edge_fade(dyh_splat(place.distance), dyh_splat(place.qt_over_m))[0];
    const double unpolarised = matched.sigma[DYH_UL];
    for (int i = DYH_H0; i < DYHEL_HELICITIES; i++) {
        if (i != DYH_H4) {
            matched.sigma[i] += turn_off * (fade * coefficients.sigma[i] * unpolarised +
                                            (1 - fade) * (first->sigma[i] + second->sigma[i]));
            matched.error[i] +=
                turn_off * (fade * (coefficients.error[i] * fabs(unpolarised) +
                                    fabs(coefficients.sigma[i]) * matched.error[DYH_UL]) +
                            (1 - fade) * (first->error[i] + second->error[i]));
        }
    }
    return matched;
}
