/* The `toy` densities of tests/data/README.md: smooth, the same at every scale, and in no file. */
#ifndef TESTS_SUPPORT_TOY_H
#define TESTS_SUPPORT_TOY_H

#include "dyhel.h"

#define TOY_ALPHAS 0.118

void toy_xf(double x, double xf[DYHEL_PARTONS]);

/* Release it with dyhel_pdf_free. */
dyhel_pdf *toy_pdf(void);

#endif
