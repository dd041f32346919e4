/* The integral over a bin in qT at one mass, as weights on the nodes of a table. */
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

/* Adds to the two planes of weights. Returns whether the portion of the bin meets the rectangle. */
bool dyh_weigh_ratios(const dyh_layout *layout, const dyh_dense *dense,
                      const dyh_rectangle *rectangle, dyh_smoothness smoothness,
                      const dyh_subtraction *subtraction, dyh_portion portion, size_t qt_bin,
                      double log_m, double *const planes[DYH_FIGURES]);

#endif
