/* Quadrature rules in u1 and u2, for a kernel times the polynomials of a basis. */
#ifndef DYH_TABLES_MOMENTS_LINE_RULE_H
#define DYH_TABLES_MOMENTS_LINE_RULE_H

#include <stdbool.h>

#include "tables/gauss_rules.h"
#include "tables/moments/basis.h"

enum { DYH_MAX_LINE_NODES = 6 * DYH_MAX_GAUSS };

typedef struct {
    const dyh_gauss_rules *gauss;
    const dyh_basis *basis;
    double shift;     /* xi = shift + ln(1 + u) */
    double e_folds;   /* the aim is an error of e^(-e_folds) */
    double functions; /* how many of the basis are to be resolved */
    double surplus;   /* a factor on the number of nodes */
} dyh_line_design;

/* Nodes as distances from a starting value of u, which keeps small ones exact. */
typedef struct {
    size_t count;
    double distance[DYH_MAX_LINE_NODES], weight[DYH_MAX_LINE_NODES];
} dyh_line_rule;

/* Appends nodes for u - start in (from, to). The integrand may have a logarithm or a root at
 * `from`, and at `to` if `singular_end`, and no other structure within `scale` of `from`. */
void dyh_line_rule_append(const dyh_line_design *design, double start, double from, double to,
                          double scale, bool singular_end, dyh_line_rule *rule);

#endif
