/* The matched result at one (m, qT, y), from its pieces with their couplings. docs/low-qt.md has
 * the formulae.
 *
 * The seven helicities that are not resummed get the A_i of V+jet: the plain ratio where its second
 * power of alpha_s is no negative correction, and free of that ratio's pole at low qT. At its
 * kinematic edge V+jet ends, and has no A_i, while the resummed term goes on. So what matching adds
 * to those seven fades out there. */
#ifndef DYH_TOTAL_MATCHING_H
#define DYH_TOTAL_MATCHING_H

#include "base/isa.h"
#include "process/process.h"

typedef struct {
    double qt_over_m, turn_off;
    double distance; /* in y, from the kinematic edge */
} dyh_matching_place;

static inline dyh_matching_place dyh_matching_place_of(double sqrt_s, const double *turn_off,
                                                       double m, double qt_over_m, double y)
{
    return (dyh_matching_place){qt_over_m, dyh_turn_off(turn_off, qt_over_m),
                                dyh_edge_rapidity(sqrt_s, m, m * qt_over_m) - __builtin_fabs(y)};
}

/* All in one frame. `first` and `second` are V+jet's powers, and the latter is all zeros for a
 * total at NLO. Of the remainder and the resummed term only sigma_UL and sigma_4 are read. */
typedef dyh_estimate dyh_matcher(dyh_matching_place place, const dyh_estimate *first,
                                 const dyh_estimate *second, const dyh_estimate *remainder,
                                 const dyh_estimate *resummed);

DYH_ISA_DECLARE(dyh_matcher, dyh_match);

#endif
