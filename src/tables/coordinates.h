/* The tables' coordinates: the logarithm of a hard scale M, a stretched qT/m, and y.
 *
 * The kernels depend on qT/m alone, and the densities on M and y alone, provided that the central
 * scale is M. So M is m for that central scale, and mT otherwise. The asymptotic term is singular
 * at the x of m, which only the start of a basis can resolve, and so has M = m in any case.
 */
#ifndef DYH_TABLES_COORDINATES_H
#define DYH_TABLES_COORDINATES_H

#include "tables/range.h"

typedef enum { DYH_HARD_IS_MT, DYH_HARD_IS_M } dyh_hard_scale;

/* Puts the kernels' branch points, at (qT/m)^2 = -1, as far from the real axis as can be. */
#define DYH_LOG_RATIO_UNIT 1.6

/* The stretched qT/m is linear in ln(qT/m) where the kernels change, around qT = m, and compresses
 * the long logarithmic tails. */
static inline double dyh_stretch(double qt_over_m)
{
    return asinh(log(qt_over_m) / DYH_LOG_RATIO_UNIT);
}

static inline double dyh_unstretch(double stretched)
{
    return exp(DYH_LOG_RATIO_UNIT * sinh(stretched));
}

static inline double dyh_log_mt_over_m(double qt_over_m)
{
    return log1p(qt_over_m * qt_over_m) / 2;
}

static inline double dyh_log_hard_over_m(dyh_hard_scale hard, double qt_over_m)
{
    return hard == DYH_HARD_IS_MT ? dyh_log_mt_over_m(qt_over_m) : 0;
}

static inline double dyh_log_mt_over_hard(dyh_hard_scale hard, double qt_over_m)
{
    return hard == DYH_HARD_IS_M ? dyh_log_mt_over_m(qt_over_m) : 0;
}

/* Where M is m, the kernels start at xi = ln(mT/m). So that a basis can follow, qT/m is cut into
 * zones. Zone k ends at this ratio to the power k + 1. */
#define DYH_ZONE_RATIO 2.2

/* Landmarks in qT/m. Tables are always cut at them. */
#define DYH_LEAST_RATIO 1e-7
#define DYH_VANISHING_RATIO 1e-4  /* below it the remainder is lost in the rounding of its terms */
#define DYH_CANCELLING_RATIO 0.02 /* below it those terms far exceed their difference */
#define DYH_TURNING_RATIO 0.25    /* the logarithms of qT/m give way to powers */
#define DYH_LARGE_RATIO 12.0
#define DYH_TAIL_RATIO 140.0 /* where the LHC runs out for a pair of 50 GeV */
#define DYH_GREATEST_RATIO 1e5

/* In a bin from zero, the remainder is extrapolated below DYH_VANISHING_RATIO, or below this share
 * of the upper edge if that is less. */
#define DYH_EXTRAPOLATED_SHARE 0.1

/* Whether a stretched range is one in which the remainder is a small difference that counts. */
static inline bool dyh_is_cancelling(dyh_range ratio)
{
    return ratio.low >= dyh_stretch(DYH_VANISHING_RATIO) &&
           ratio.high <= dyh_stretch(DYH_CANCELLING_RATIO);
}

#endif
