/* Interpolation at Chebyshev nodes, along one direction of a table. */
#ifndef DYH_TABLES_CHEBYSHEV_H
#define DYH_TABLES_CHEBYSHEV_H

#include "tables/range.h"

enum { DYH_MAX_CHEBYSHEV = 18, DYH_TAIL = 4 };

/* The nodes are on [-1, 1], ascending. */
typedef struct {
    size_t count;
    double node[DYH_MAX_CHEBYSHEV];
    double normal[DYH_MAX_CHEBYSHEV]; /* 1 over the product of the distances to the other nodes */
    double mean[DYH_MAX_CHEBYSHEV];   /* from values to the polynomial's mean */
    /* From values to the last coefficients, highest first. */
    double tail[DYH_TAIL][DYH_MAX_CHEBYSHEV];
} dyh_chebyshev;

dyh_chebyshev dyh_chebyshev_make(size_t count);

/* The coordinate of node k in the range. */
double dyh_chebyshev_node(const dyh_chebyshev *nodes, dyh_range range, size_t k);

/* The weight of each node in the value at x, and its weight in the error there. The latter are the
 * squares, scaled to a sum of 1, which blend the errors of the nearest nodes. */
void dyh_chebyshev_weights(const dyh_chebyshev *nodes, dyh_range range, double x, double *in_value,
                           double *in_error);

#endif
