/* One beam's densities, condensed so that a convolution need not visit every cell of the mesh.
 *
 * The cells are the leaves of a binary tree of panels. A panel has Gauss-Legendre nodes, and at
 * each the integral of the densities times that node's Lagrange polynomial. These integrate the
 * densities, knots and all, against any kernel that is smooth across the panel. A kernel is so if
 * the panel is far from z = 1, and a convolution then takes only a few panels of each size. */
#ifndef DYH_ASYMPTOTIC_PANELS_H
#define DYH_ASYMPTOTIC_PANELS_H

#include "asymptotic/kernels.h"
#include "asymptotic/x_mesh.h"

enum { DYH_MAX_PANEL_NODES = 16 };

typedef struct {
    double low, high; /* in ln x */
    size_t cells;
} dyh_panel;

/* A panel of n cells is followed by its 2 n - 2 descendants, the lower half first. */
typedef struct {
    int order; /* nodes on a panel */
    double node[DYH_MAX_PANEL_NODES], weight[DYH_MAX_PANEL_NODES];
    size_t count;
    dyh_panel *panels;
    double (*rows)[DYH_PDF_ROW]; /* at [panel * order + node], with the unit density */
} dyh_panel_tree;

/* Clear the tree even after a failure. */
dyhel_status dyh_panel_tree_build(const dyh_x_mesh *mesh, const dyh_pdf_slice *slice, int order,
                                  dyh_panel_tree *tree, dyhel_error *error);
void dyh_panel_tree_clear(dyh_panel_tree *tree);

/* The first panel after this one that is not a part of it. */
static inline size_t dyh_panel_after(const dyh_panel_tree *tree, size_t panel)
{
    return panel + 2 * tree->panels[panel].cells - 1;
}

/* Multiplies a row of densities, and the unit density in its spare place, by a weight. */
static inline void dyh_weigh_row(double *row, double weight)
{
#pragma GCC unroll 12
    for (int p = 0; p < DYH_PDF_ROW; p++) {
        row[p] *= weight;
    }
    row[DYH_UNIT_DENSITY] = weight;
}

#endif
