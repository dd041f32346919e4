#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/error.h"
#include "pdf/object.h"
#include "pdf/spline.h"

enum { CACHE_LINE = 64 };

struct dyh_pdf_slice {
    const dyhel_pdf *pdf;
    double q;
    bool conjugate;
    dyh_grid_scale scale;
    /* NULL where the densities are no cubic spline, and each point takes the general route. */
    const dyh_spline_routines *spline;
    dyh_pdf_row floor;
    _Alignas(CACHE_LINE) dyh_spline_knot knots[];
};

static void conjugate_row(double *row)
{
    for (int flavour = 1; flavour <= DYH_FLAVOURS; flavour++) {
        const double quark = row[DYH_GLUON + flavour];
        row[DYH_GLUON + flavour] = row[DYH_GLUON - flavour];
        row[DYH_GLUON - flavour] = quark;
    }
}

static void fill_spline(dyh_pdf_slice *slice)
{
    const dyh_grid *grid = &slice->pdf->member.grid;
    slice->spline->collapse(grid, &slice->scale.cut[0].in_q, slice->knots);
    memcpy(slice->floor, grid->floor, sizeof slice->floor);
    if (slice->conjugate) {
        conjugate_row(slice->floor);
        for (size_t i = 0; i < grid->x_count; i++) {
            conjugate_row(slice->knots[i].value);
            conjugate_row(slice->knots[i].slope);
        }
    }
}

dyhel_status dyh_pdf_slice_new(const dyhel_pdf *pdf, double q, bool conjugate, dyh_isa isa,
                               dyh_pdf_slice **slice, dyhel_error *error)
{
    *slice = NULL;
    DYH_TRY(dyh_pdf_check_scale(q, error));
    dyh_grid_scale scale = {0};
    size_t knots = 0;
    if (pdf->callbacks == NULL) {
        DYH_TRY(dyh_grid_at_scale(&pdf->member.grid, q, &scale, error));
        if (scale.place == DYH_SCALE_INSIDE && !scale.cut[0].linear_in_x &&
            !pdf->member.grid.without_logarithms) {
            knots = pdf->member.grid.x_count;
        }
    }
    dyh_pdf_slice *made = aligned_alloc(CACHE_LINE, sizeof *made + knots * sizeof *made->knots);
    if (made == NULL) {
        return DYH_NO_MEMORY(error);
    }
    *made = (dyh_pdf_slice){.pdf = pdf, .q = q, .conjugate = conjugate, .scale = scale};
    if (knots > 0) {
        made->spline = DYH_ISA_SELECT(isa, dyh_spline);
        fill_spline(made);
    }
    *slice = made;
    return DYHEL_OK;
}

void dyh_pdf_slice_free(dyh_pdf_slice *slice)
{
    free(slice);
}

static dyhel_status grid_values(const dyh_pdf_slice *slice, size_t n, const double *log_x,
                                dyh_pdf_row *xf, dyhel_error *error)
{
    const dyh_grid *grid = &slice->pdf->member.grid;
    const double *floor = grid->floored ? slice->floor : NULL;
    for (size_t k = 0; k < n; k++) {
        if (slice->spline != NULL) {
            k += slice->spline->evaluate(grid, slice->knots, floor, n - k, log_x + k, xf + k);
            if (k == n) {
                break;
            }
        }
        DYH_TRY(dyh_grid_values(grid, &slice->scale, log_x[k], xf[k], error));
        if (slice->conjugate) {
            conjugate_row(xf[k]);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_pdf_slice_values(const dyh_pdf_slice *slice, size_t n, const double *log_x,
                                  double (*xf)[DYH_PDF_ROW], dyhel_error *error)
{
    if (slice->pdf->callbacks == NULL) {
        return grid_values(slice, n, log_x, xf, error);
    }
    DYH_TRY(dyh_callbacks_rows(slice->pdf->callbacks, n, log_x, slice->q, xf, error));
    for (size_t k = 0; slice->conjugate && k < n; k++) {
        conjugate_row(xf[k]);
    }
    return DYHEL_OK;
}
