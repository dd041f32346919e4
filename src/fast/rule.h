/* Quadrature rules in u1 and u2, for a kernel times the polynomials of a basis. */
#ifndef DYH_FAST_RULE_H
#define DYH_FAST_RULE_H

#include <stdbool.h>

#include "fast/basis.h"

enum { DYH_MAX_GAUSS = 128, DYH_MAX_CROWDED = 32, DYH_MAX_RULE = 6 * DYH_MAX_GAUSS };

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

/* The order that reaches an error of e^(-digits) if the integrand's nearest singularity lies on
 * the Bernstein ellipse through (x, y), in units in which the interval is [-1, 1]. */
double dyh_gauss_order(double digits, double x, double y);

typedef struct {
    const dyh_gauss_rules *gauss;
    const dyh_basis *basis;
    double shift;     /* xi = shift + ln(1 + u) */
    double digits;    /* the aim is an error of e^(-digits) */
    double functions; /* how many of the basis are to be resolved */
    double surplus;   /* a factor on the number of nodes */
} dyh_rule_design;

/* Nodes as distances from a starting value of u, which keeps small ones exact. */
typedef struct {
    size_t count;
    double distance[DYH_MAX_RULE], weight[DYH_MAX_RULE];
} dyh_line_rule;

/* Appends nodes for u - start in (from, to). The integrand may have a logarithm or a root at
 * `from`, and at `to` if `singular_end`, and no other structure within `scale` of `from`. */
void dyh_rule_append(const dyh_rule_design *design, double start, double from, double to,
                     double scale, bool singular_end, dyh_line_rule *rule);

#endif
