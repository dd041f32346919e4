/* A grid collapsed to one scale inside it: the fast path of a slice. */
#ifndef DYH_PDF_SPLINE_H
#define DYH_PDF_SPLINE_H

#include "pdf/grid.h"

typedef struct {
    dyh_pdf_row value, slope;
} dyh_spline_knot;

typedef struct {
    /* Fills in the grid's x_count knots. */
    void (*collapse)(const dyh_grid *grid, const dyh_stencil *in_q, dyh_spline_knot *knots);
    /* Evaluates points up to the first with x < 1 that is outside the grid, and returns how many.
     * `floor` is a row, or NULL for none. */
    size_t (*evaluate)(const dyh_grid *grid, const dyh_spline_knot *knots, const double *floor,
                       size_t n, const double *log_x, dyh_pdf_row *xf);
} dyh_spline_routines;

DYH_ISA_DECLARE(const dyh_spline_routines, dyh_spline);

#endif
