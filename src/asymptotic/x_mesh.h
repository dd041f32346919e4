/* A division of ln x into cells on which the densities are smooth. */
#ifndef DYH_ASYMPTOTIC_X_MESH_H
#define DYH_ASYMPTOTIC_X_MESH_H

#include "pdf/pdf.h"

typedef struct {
    double *edges; /* cells + 1, ascending; the last is 0 */
    size_t cells;
    double roughness; /* by how much, relatively, the densities on a cell are no polynomials */
} dyh_x_mesh;

/* Covers `low` < ln x < 0, for convolutions that start between `low` and `high`. The cells start
 * as those between a grid's knots, and are halved until the densities on each are polynomials to
 * the relative `tolerance`: that finds the kinks of ForcePositive, and the knots behind callbacks.
 * Release the edges with free(), even after a failure. */
dyhel_status dyh_x_mesh_build(const dyh_pdf_info *info, const dyh_pdf_slice *slice, double low,
                              double high, double tolerance, dyh_x_mesh *mesh, dyhel_error *error);

#endif
