/* The convolutions of one beam's densities with the kernels of the asymptotic term. */
#ifndef DYH_ASYMPTOTIC_CONVOLUTION_H
#define DYH_ASYMPTOTIC_CONVOLUTION_H

#include "asymptotic/panels.h"

enum { DYH_MAX_END_NODES = 48 };

typedef struct {
    int panel_nodes;
    /* The cell that starts at z = 1 has powers of ln(1 - z). It takes so many Gauss-Legendre nodes
     * t, at u proportional to this power of t. */
    int end_nodes, end_power;
} dyh_convolution_rule;

typedef struct {
    const dyh_asymptotic_routines *routines;
    const dyh_expansion *expansion;
    const dyh_pdf_slice *slice;
    dyh_panel_tree tree;
    int end_nodes;
    double end_node[DYH_MAX_END_NODES], end_weight[DYH_MAX_END_NODES];
} dyh_convolver;

/* Completes a convolver whose first three members are set. Clear its tree even after a failure. */
dyhel_status dyh_convolver_prepare(dyh_convolver *convolver, const dyh_x_mesh *mesh,
                                   dyh_convolution_rule rule, dyhel_error *error);

/* x f at one x, and the sums, in which the distributions are complete. */
typedef struct {
    double xf[DYH_PDF_ROW];
    dyh_kernel_sums sums;
} dyh_convolutions;

/* `log_x` is within the mesh, and below zero. */
dyhel_status dyh_convolve(const dyh_convolver *convolver, double log_x, dyh_convolutions *result,
                          dyhel_error *error);

#endif
