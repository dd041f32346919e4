/* Polynomials on [0, 1] that are given by their values at the nodes of a Gauss-Legendre rule. */
#ifndef DYH_BASE_LEGENDRE_H
#define DYH_BASE_LEGENDRE_H

enum { DYH_MAX_LEGENDRE_NODES = 24 };

typedef struct {
    int count;
    double node[DYH_MAX_LEGENDRE_NODES], weight[DYH_MAX_LEGENDRE_NODES];
    /* The coefficient of P_k(2 t - 1) is the sum over j of to_mode[k][j] times the value at j. */
    double to_mode[DYH_MAX_LEGENDRE_NODES][DYH_MAX_LEGENDRE_NODES];
    double lagrange_scale[DYH_MAX_LEGENDRE_NODES];
} dyh_legendre;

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
