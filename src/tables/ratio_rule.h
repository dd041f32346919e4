/* How fine the rules must be that integrate a table over a bin. */
#ifndef DYH_TABLES_RATIO_RULE_H
#define DYH_TABLES_RATIO_RULE_H

#include "tables/table.h"

/* What the segments that share their weights have in common. */
typedef struct {
    const dyh_family *family;
    dyh_range log_hard, ratio;
    size_t hard_nodes;
    double resolution; /* of the element */
} dyh_rectangle;

/* The e-folds at which the rules over a bin aim. They have no estimate of their own. */
double dyh_rule_e_folds(const dyh_family *family);

/* The relative error that they are charged for that. */
double dyh_rule_error(const dyh_family *family);

/* A function that the rectangle's nodes resolve is analytic this far from the real axis, in units
 * of half the range: of ln M, and of the stretched qT/m. Each is times the width of its range. */
typedef struct {
    double in_hard, in_ratio;
} dyh_smoothness;

dyh_smoothness dyh_smoothness_of(const dyh_rectangle *rectangle);

/* The width of a range of qT/m: stretched, in ln(M/m) and in ln(qT/m); and the distance of the last
 * from qT = m. */
typedef struct {
    double stretched, in_hard, in_log, gap;
} dyh_ratio_extent;

/* The order of the Gauss rule in the stretched qT/m. */
double dyh_ratio_order(const dyh_family *family, dyh_smoothness smoothness,
                       dyh_ratio_extent extent);

#endif
