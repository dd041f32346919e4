/* Interpolation at Chebyshev nodes, along one direction of a table. */
#ifndef DYH_FAST_CHEBYSHEV_H
#define DYH_FAST_CHEBYSHEV_H

#include <stddef.h>

#include "fast/range.h"

enum { DYH_MAX_CHEBYSHEV = 16, DYH_TAIL = 3 };

/* The nodes are on [-1, 1], ascending. */
typedef struct {
    size_t count;
    double node[DYH_MAX_CHEBYSHEV];
    double normal[DYH_MAX_CHEBYSHEV]; /* 1 over the product of the distances to the other nodes */
    double tail[DYH_TAIL]
               [DYH_MAX_CHEBYSHEV]; /* from values to the last coefficients, highest first */
} dyh_chebyshev;

dyh_chebyshev dyh_chebyshev_make(size_t count);

/* The coordinate of node k in the range. */
double dyh_chebyshev_node(const dyh_chebyshev *nodes, dyh_range range, size_t k);

/* The error of interpolating values[0], values[step] ... */
double dyh_chebyshev_error(const dyh_chebyshev *nodes, const double *values, size_t step);

#endif
