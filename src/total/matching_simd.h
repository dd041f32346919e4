/* The matched A_i and their fade, for a vector of points. total/matching.h describes them. */
#ifndef DYH_TOTAL_MATCHING_SIMD_H
#define DYH_TOTAL_MATCHING_SIMD_H

#include "base/constants.h"
#include "base/simd_exp.h"

/* No A_i of a decay can be larger. At the kinematic edge a ratio of interpolated values may be. */
#define DYH_LARGEST_COEFFICIENT 4.0

typedef struct {
    dyh_vec of[DYHEL_HELICITIES];
} dyh_helicity_lanes;

/* The inverses of the first power of sigma_UL, and of the A_i's other denominator. */
typedef struct {
    dyh_vec first, second;
} dyh_per_power;

/* That denominator is the first power times the ratio K of V+jet to it, kept above 1/2. */
static inline dyh_per_power dyh_per_power_of(dyh_vec first, dyh_vec second)
{
    const double sharpness = 16;
    const dyh_mask exists = dyh_abs(first) > 0x1p-500;
    const dyh_vec inverse = dyh_select(exists, dyh_splat(1), (dyh_vec){0}) /
                            dyh_max(dyh_abs(first), dyh_splat(0x1p-500));
    const dyh_vec per_first = dyh_select(first < 0, -inverse, inverse);
    const dyh_vec x = sharpness * (0.5 + second * per_first);
    const dyh_vec softened = dyh_max(x, (dyh_vec){0}) + dyh_log1p(dyh_exp(-dyh_abs(x)));
    return (dyh_per_power){per_first, per_first / (0.5 + softened * (1 / sharpness))};
}

static inline dyh_vec dyh_matched_coefficient(const dyh_helicity_lanes *first,
                                              const dyh_helicity_lanes *second, dyh_per_power per,
                                              int helicity)
{
    const dyh_vec leading = first->of[helicity] * per.first;
    const dyh_vec own =
        leading + (second->of[helicity] - leading * second->of[DYH_UL]) * per.second;
    return dyh_max(dyh_min(own, dyh_splat(DYH_LARGEST_COEFFICIENT)),
                   dyh_splat(-DYH_LARGEST_COEFFICIENT));
}

/* The fade begins about where the Born kinematics begin to dwarf V+jet, whose x is larger by mT/m.
 * It has three continuous derivatives, and ends like V+jet, with the fourth power. */
static inline dyh_vec dyh_edge_fade(dyh_vec distance, dyh_vec qt_over_m)
{
    /* Its width in y at low and at high qT, and the (qT/m)^2 at which that is half way. */
    const double narrowest = 0.05;
    const double widest = 0.45;
    const double half_way = 0.1;
    const dyh_vec square = qt_over_m * qt_over_m;
    const dyh_vec width = narrowest + (widest - narrowest) * square / (square + half_way);
    const dyh_vec t = dyh_max(dyh_min(distance / width, dyh_splat(1)), (dyh_vec){0});
    return t * t * t * t * (35 - t * (84 - t * (70 - 20 * t)));
}

#endif
