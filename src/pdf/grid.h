/* The table of x f of one member, and LHAPDF's rules inside and outside it. */
#ifndef DYH_PDF_GRID_H
#define DYH_PDF_GRID_H

#include <stdint.h>

#include "pdf/hermite.h"
#include "pdf/pdf.h"

/* The knots are limited so that an interval's number fits a bucket. */
enum { DYH_MAX_KNOTS = 10000, DYH_GRID_BUCKETS = 4096 };

typedef double dyh_pdf_row[DYH_PDF_ROW];

typedef enum {
    DYH_OUTSIDE_CONTINUATION,
    DYH_OUTSIDE_NEAREST,
    DYH_OUTSIDE_ERROR,
} dyh_extrapolator;

typedef struct {
    size_t x_count, q_count;
    double *log_x;
    double *q, *log_q; /* of all subgrids, so that a knot where two meet is there twice */
    dyh_pdf_row *xf;   /* at [iq * x_count + ix] */
    double x_min;

    bool present[DYHEL_PARTONS]; /* has a column */

    bool bilinear;           /* in place of bicubic */
    bool without_logarithms; /* the variables are x and Q^2 themselves */
    dyh_extrapolator extrapolator;
    bool floored; /* by ForcePositive */
    dyh_pdf_row floor;

    /* What dyh_grid_index works out for the slices. */
    dyh_slope_rule *slope;
    double *inverse_width;
    double buckets_per_log_x;
    uint16_t bucket[DYH_GRID_BUCKETS + 1]; /* no point of a bucket is in an earlier interval */
} dyh_grid;

/* The rule for one scale inside the grid. */
typedef struct {
    dyh_stencil in_q;
    bool linear_in_x;
} dyh_grid_cut;

typedef enum { DYH_SCALE_INSIDE, DYH_SCALE_BELOW, DYH_SCALE_ABOVE } dyh_scale_place;

/* The rule for any scale. Outside the grid it continues from two cuts. */
typedef struct {
    dyh_scale_place place;
    dyh_grid_cut cut[2];
    double distance; /* below: Q^2/Q_min^2; above: from cut 0 towards cut 1, as a fraction */
} dyh_grid_scale;

/* Completes a grid whose knots and values have been filled in. */
dyhel_status dyh_grid_index(dyh_grid *grid, dyhel_error *error);
void dyh_grid_clear(dyh_grid *grid);

/* These two fail only outside the grid, if it forbids that or has no finite continuation. */
dyhel_status dyh_grid_at_scale(const dyh_grid *grid, double q, dyh_grid_scale *scale,
                               dyhel_error *error);
dyhel_status dyh_grid_values(const dyh_grid *grid, const dyh_grid_scale *scale, double log_x,
                             dyh_pdf_row xf, dyhel_error *error);

#endif
