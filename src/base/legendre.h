/* Polynomials on [0, 1] that are given by their values at the nodes of a Gauss-Legendre rule. */
#ifndef DYH_BASE_LEGENDRE_H
#define DYH_BASE_LEGENDRE_H

#include <stddef.h>

enum { DYH_MAX_LEGENDRE_NODES = 24 };

typedef struct {
    int count;
    double node[DYH_MAX_LEGENDRE_NODES], weight[DYH_MAX_LEGENDRE_NODES];
    /* The coefficient of P_k(2 t - 1) is the sum over j of to_mode[k][j] times the value at j. */
    double to_mode[DYH_MAX_LEGENDRE_NODES][DYH_MAX_LEGENDRE_NODES];
    double lagrange_scale[DYH_MAX_LEGENDRE_NODES];
} dyh_legendre;

/* P_0(x) to P_(count - 1)(x), for x from -1 to 1. */
static inline void dyh_legendre_values(size_t count, double x, double *values)
{
    values[0] = 1;
    for (size_t k = 1; k < count; k++) {
        const double before = k > 1 ? values[k - 2] : 0;
        values[k] = x * values[k - 1] + (1 - 1 / (double)k) * (x * values[k - 1] - before);
    }
}

void dyh_legendre_init(dyh_legendre *rule, int count);

/* The Lagrange polynomial of each node, at t. */
void dyh_legendre_basis(const dyh_legendre *rule, double t, double *basis);

/* What the next mode, which is missing, is taken to be at most. One mode may vanish by accident, so
 * the one below the highest counts too, but for less, since the modes fall. */
static inline double dyh_legendre_tail(double highest, double second)
{
    return __builtin_fabs(highest) + 0.25 * __builtin_fabs(second);
}

#endif
