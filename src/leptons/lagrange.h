/* Lagrange polynomials through the Gauss nodes of a panel, whose coordinate runs from -1 to 1. */
#ifndef DYH_LEPTONS_LAGRANGE_H
#define DYH_LEPTONS_LAGRANGE_H

/* The nodes of a panel in m or y. They fill one vector of AVX-512. */
enum { DYH_LAGRANGE_NODES = 8 };

/* Entries beyond `count` are zero. */
typedef struct {
    int count;
    double node[DYH_LAGRANGE_NODES], weight[DYH_LAGRANGE_NODES];
    double value[DYH_LAGRANGE_NODES][DYH_LAGRANGE_NODES];        /* [power][polynomial] */
    double integral[DYH_LAGRANGE_NODES + 1][DYH_LAGRANGE_NODES]; /* likewise, from -1 */
    /* Weights that give the last Legendre coefficient of the interpolant, and the one before. */
    double last[2][DYH_LAGRANGE_NODES];
} dyh_lagrange;

void dyh_lagrange_init(dyh_lagrange *basis, int count);

void dyh_lagrange_values(const dyh_lagrange *basis, double x, double values[DYH_LAGRANGE_NODES]);

#endif
