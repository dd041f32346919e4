/* The cells in ln x on which densities and their convolutions are polynomials. */
#ifndef DYH_COLLINEAR_X_CELLS_H
#define DYH_COLLINEAR_X_CELLS_H

#include "base/legendre.h"
#include "base/partition.h"
#include "pdf/pdf.h"

/* A density is a cubic on a source cell, as it is between a grid's knots. A convolution is a
 * quartic on a target cell, and its highest mode is the estimate of its error. */
enum { DYH_SOURCE_NODES = 4, DYH_TARGET_NODES = 5 };

/* What the cells are to cover. */
typedef struct {
    double low[2], high[2]; /* the ln x of each beam */
    double typical;         /* an ln x at which the densities are not yet negligible */
    double scales[2];       /* the lowest and the highest at which they will be read */
    size_t most_knots; /* of a grid, that cells start from; 0 for as many as there is room for */
} dyh_x_span;

typedef struct {
    dyh_partition sources; /* up to x = 1 */
    dyh_partition targets; /* each within one source cell, except across a gap between the beams */
    double *roughness; /* for each target: what the densities lack of being cubics, relatively */
    double typical;
    dyh_legendre source_rule, target_rule;
} dyh_x_cells;

/* Source cells start as those between the knots of both grids, and are halved until the densities
 * are cubics to the relative `tolerance`: that finds the kinks of ForcePositive, and the knots
 * behind callbacks. Each is `pieces` target cells. Clear the cells even after a failure. */
dyhel_status dyh_x_cells_build(dyh_isa isa, const dyhel_pdf *const pdf[2], const dyh_x_span *span,
                               double tolerance, size_t pieces, dyh_x_cells *cells,
                               dyhel_error *error);
void dyh_x_cells_clear(dyh_x_cells *cells);

/* The ln x of all nodes of a partition, cell by cell. */
void dyh_x_nodes(const dyh_partition *partition, const dyh_legendre *rule, double *log_x);

/* x f at one scale and n values of ln x. */
dyhel_status dyh_x_sample(dyh_isa isa, const dyhel_pdf *pdf, double scale, size_t n,
                          const double *log_x, double (*xf)[DYH_PDF_ROW], dyhel_error *error);

/* The sum of a row's magnitudes. Errors are relative to that, plus this share of its value at the
 * typical x, so that densities which have died out need no precision. */
double dyh_row_size(const double *row);
#define DYH_NEGLIGIBLE_DENSITY 1e-4

#endif
