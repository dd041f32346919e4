/* Gauss rules of every order, made once for a run, and the choice of an order. */
#ifndef DYH_TABLES_GAUSS_RULES_H
#define DYH_TABLES_GAUSS_RULES_H

#include <stddef.h>

enum { DYH_MAX_GAUSS = 128, DYH_MAX_CROWDED = 32 };

/* Every rule on [0, 1] up to that order; rule n starts at n (n - 1)/2. The crowded ones have their
 * nodes at the cubes of Gauss's, and weights that also integrate ln x and ln^2 x, times low powers
 * of x, exactly. */
typedef struct {
    double node[DYH_MAX_GAUSS * (DYH_MAX_GAUSS + 1) / 2];
    double weight[DYH_MAX_GAUSS * (DYH_MAX_GAUSS + 1) / 2];
    double crowded_weight[DYH_MAX_CROWDED * (DYH_MAX_CROWDED + 1) / 2];
} dyh_gauss_rules;

void dyh_gauss_rules_init(dyh_gauss_rules *rules);

/* Points `node` and `weight` at the rule of at least this order, within the limit. */
size_t dyh_gauss_rule(const dyh_gauss_rules *rules, double order, const double **node,
                      const double **weight);

/* Likewise, but `weight` is that of the crowded rule, whose nodes are the cubes of `node`. */
size_t dyh_crowded_rule(const dyh_gauss_rules *rules, double order, const double **node,
                        const double **weight);

/* The order that reaches an error of e^(-e_folds) if the integrand's nearest singularity lies on
 * the Bernstein ellipse through (x, y), in units in which the interval is [-1, 1]. */
double dyh_gauss_order(double e_folds, double x, double y);

#endif
