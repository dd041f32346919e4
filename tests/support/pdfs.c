#include "support/pdfs.h"

#include "pdf/pdf.h"
#include "support/check.h"

enum { POINTS = 300 };

dyhel_pdf *open_pdf(const char *name)
{
    dyhel_error error;
    dyhel_pdf *pdf = NULL;
    assert_ok(dyhel_pdf_open(name, &pdf, &error), &error);
    return pdf;
}

static void check_slice(const dyhel_pdf *pdf, double q, bool conjugate, dyh_isa isa,
                        const double *x)
{
    dyhel_error error;
    double log_x[POINTS];
    double rows[POINTS][DYH_PDF_ROW];
    for (int k = 0; k < POINTS; k++) {
        log_x[k] = log(x[k]);
    }
    dyh_pdf_slice *slice = NULL;
    assert_ok(dyh_pdf_slice_new(pdf, q, conjugate, isa, &slice, &error), &error);
    assert_ok(dyh_pdf_slice_values(slice, POINTS, log_x, rows, &error), &error);
    dyh_pdf_slice_free(slice);
    for (int k = 0; k < POINTS; k++) {
        double xf[DYHEL_PARTONS] = {0};
        if (x[k] < 1) {
            assert_ok(dyhel_pdf_xf(pdf, x[k], q, xf, &error), &error);
        }
        /* Near x = 1 the rounding is that of the neighbouring knots' larger values. */
        double largest = 1e-3;
        for (int p = 0; p < DYHEL_PARTONS; p++) {
            largest = fmax(largest, fabs(xf[p]));
        }
        for (int p = 0; p < DYHEL_PARTONS; p++) {
            assert_close(rows[k][conjugate ? DYHEL_PARTONS - 1 - p : p], xf[p], 1e-12 * largest);
        }
        assert_true(rows[k][DYHEL_PARTONS] == 0);
    }
}

void check_slices(const dyhel_pdf *pdf)
{
    const dyh_pdf_info *info = dyh_pdf_describe(pdf);
    uint64_t seed = 11;
    for (int round = 0; round < test_cases(24, 500); round++) {
        double x[POINTS] = {1, 1.5};
        for (size_t k = 2; k < POINTS; k++) {
            x[k] = k % 2 ? random_logarithmic(&seed, 1e-12, 1)
                         : 1 - random_logarithmic(&seed, 1e-5, 1);
            if (round % 4 == 0 && k - 2 < info->x_knot_count) {
                x[k] = exp(info->log_x_knots[k - 2]);
            }
        }
        const double q = (size_t)round < info->threshold_count
                             ? info->thresholds[round]
                             : random_logarithmic(&seed, 0.3, round % 2 ? 10 : 1e6);
        for (int isa = 0; isa < DYH_ISAS; isa++) {
            if (dyh_isa_available((dyh_isa)isa)) {
                check_slice(pdf, q, round % 3 == 0, (dyh_isa)isa, x);
            }
        }
    }
}
