/* Gauss-Legendre rules. */
#ifndef DYH_BASE_GAUSS_H
#define DYH_BASE_GAUSS_H

/* The n nodes on [0, 1], ascending, and their weights, to a few units in the last place.
 * Costs O(n^2). */
void dyh_gauss_legendre(int n, double *node, double *weight);

#endif
