/* Every kernel as a matrix that takes x f at the source nodes to its convolution at the target
 * nodes. The matrices know no densities, so all scales and all members of a set share them. */
#ifndef DYH_COLLINEAR_MATRICES_H
#define DYH_COLLINEAR_MATRICES_H

#include "base/context.h"
#include "collinear/formulas.h"
#include "collinear/x_cells.h"

/* The rows of one target cell. A convolution reads no smaller x, so they start at its own source
 * cell: weight[(kernel * DYH_TARGET_NODES + node) * depth + source - first]. */
typedef struct {
    size_t first, depth; /* in source nodes */
    double *weight;
} dyh_cell_matrix;

typedef struct {
    dyh_x_cells cells;
    int convolutions;        /* the first so many are needed */
    dyh_cell_matrix *matrix; /* for each target cell; NULL without convolutions */
} dyh_matrices;

/* Completes matrices whose cells are built, for terms through this power of alpha_s. */
dyhel_status dyh_matrices_fill(const dyh_context *context, int power, dyh_matrices *matrices,
                               dyhel_error *error);
void dyh_matrices_clear(dyh_matrices *matrices);

#endif
