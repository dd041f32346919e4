/* The `toy` densities of tests/data/README.md: smooth, the same at every scale, and in no file. */
#ifndef TESTS_SUPPORT_TOY_H
#define TESTS_SUPPORT_TOY_H

#include "dyhel.h"

#define TOY_ALPHAS 0.118

void toy_xf(double x, double xf[DYHEL_PARTONS]);

/* Release these with dyhel_pdf_free. The second has other densities, with the same alpha_s. */
dyhel_pdf *toy_pdf(void);
dyhel_pdf *toy_pdf_with(int (*xf)(void *user, size_t n, const double *x, double q, double *xf));

#endif
