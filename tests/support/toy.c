#include "support/toy.h"

#include "base/constants.h"
#include "support/check.h"

void toy_xf(double x, double xf[DYHEL_PARTONS])
{
    const double rise = pow(x, -0.1);
    const double rest = 1 - x;
    const double cube = rest * rest * rest;
    const double valence = x * rise * rise * cube;
    double *of = xf + DYH_GLUON; /* by PDG code */
    of[-1] = 0.2 * rise * cube * cube;
    of[-2] = rest * of[-1];
    const double sea = of[-1] + of[-2];
    of[0] = 1.7 * rise * rise * cube * rest * rest;
    of[1] = of[-1] + 3 * valence * rest;
    of[2] = of[-2] + 5 * valence;
    of[3] = 0.25 * sea;
    of[-3] = 0.2 * sea;
    of[4] = of[-4] = 0.1 * sea;
    of[5] = of[-5] = 0.05 * sea;
}

static int densities(void *user, size_t n, const double *x, double q, double *xf)
{
    (void)user;
    (void)q;
    for (size_t k = 0; k < n; k++) {
        toy_xf(x[k], xf + k * DYHEL_PARTONS);
    }
    return 0;
}

static int coupling(void *user, double q, double *alphas)
{
    (void)user;
    (void)q;
    *alphas = TOY_ALPHAS;
    return 0;
}

dyhel_pdf *toy_pdf(void)
{
    return toy_pdf_with(densities);
}

dyhel_pdf *toy_pdf_with(int (*xf)(void *user, size_t n, const double *x, double q, double *xf))
{
    dyhel_pdf_callbacks callbacks = DYHEL_PDF_CALLBACKS_INIT;
    callbacks.xf = xf;
    callbacks.alphas = coupling;
    callbacks.name = "toy";
    callbacks.thread_safe = 1;
    dyhel_pdf *pdf = NULL;
    dyhel_error error;
    assert_ok(dyhel_pdf_from_callbacks(&callbacks, &pdf, &error), &error);
    return pdf;
}
