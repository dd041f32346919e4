/* The matched result at one (m, qT, y), from its pieces with their couplings. docs/low-qt.md has
 * the formulae. */
#ifndef DYH_TOTAL_MATCHING_H
#define DYH_TOTAL_MATCHING_H

#include "process/estimate.h"

/* Far forward and at high qT, a matched sigma_UL is a small difference and may pass through zero.
 * Its precision is relative to no less than this share of the resummed term times the turn-off. */
#define DYH_RESUMMED_SHARE 0.8

/* The coefficients A_i of V+jet, from its two powers of alpha_s: their plain ratio where the second
 * power is no negative correction, and free of that ratio's pole at low qT. Beyond the kinematic
 * edge they are zero. `second` is all zeros for a total at NLO. The errors come out as those of the
 * A_i, and the place of sigma_UL holds their denominator. */
void dyh_matched_coefficients(const dyh_estimate *first, const dyh_estimate *second,
                              dyh_estimate *coefficients);

/* What the A_i multiply: the matched sigma_UL, as long as that is within a factor 3 of the sigma_UL
 * that they are relative to. It is more only at the kinematic edge, where V+jet ends and the
 * resummed term does not. The factor then levels off at 4, so that the sigma_i go smoothly to zero.
 */
double dyh_matched_multiplier(double matched, const dyh_estimate *coefficients);

/* All in one frame. `turn_off` is dyh_turn_off at the point. Of the remainder and the resummed term
 * only sigma_UL and sigma_4 are read. */
dyh_estimate dyh_matched_point(double turn_off, const dyh_estimate *first,
                               const dyh_estimate *second, const dyh_estimate *remainder,
                               const dyh_estimate *resummed);

#endif
