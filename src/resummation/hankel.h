/* The transform from b to qT, as weights on the values of W(b).
 *
 * W is a polynomial on each panel of b, and its products with the Bessel function are integrated
 * to rounding, however fast that oscillates. So the nodes in b need to resolve only W, and the
 * weights serve every mass, rapidity and member. Beyond the last node W counts as constant: that
 * constant is a delta function at qT = 0. */
#ifndef DYH_RESUMMATION_HANKEL_H
#define DYH_RESUMMATION_HANKEL_H

#include "collinear/loops.h"

/* A panel is one block of mixtures. */
enum { DYH_PANEL_NODES = DYH_MIXTURES, DYH_HANKEL_RULES = 3 };

/* Panels for transforms up to `highest_qt`. They end where mu_b crosses a grid's knot, since W has
 * a kink or a jump there. */
void dyh_hankel_panels(const dyhel_pdf *const pdf[2], double kappa_b, double q0, double highest_qt,
                       bool is_precise, dyh_partition *panels);

typedef struct {
    dyh_legendre panel, rule[DYH_HANKEL_RULES];
    /* The panel's Lagrange polynomials at the nodes of each rule. */
    double basis[DYH_HANKEL_RULES][DYH_MAX_LEGENDRE_NODES][DYH_PANEL_NODES];
} dyh_hankel;

void dyh_hankel_init(dyh_hankel *hankel);

/* The weights for d(sigma)/dqT or, if `below`, for its integral from 0 to qT, at
 * weight[node * stride]. bound[panel * stride] is the most that a Legendre mode of size 1 on that
 * panel can contribute. */
void dyh_hankel_weights(const dyh_hankel *hankel, const dyh_partition *panels, double qt,
                        bool below, size_t stride, double *weight, double *bound);

#endif
