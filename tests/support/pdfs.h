/* Opening a PDF, and the check that its fast path gives the same as its plain one. */
#ifndef TESTS_SUPPORT_PDFS_H
#define TESTS_SUPPORT_PDFS_H

#include "dyhel.h"

/* As dyhel_pdf_open, which must succeed. */
dyhel_pdf *open_pdf(const char *name);

/* Compares slices with dyhel_pdf_xf on every instruction set, for protons and antiprotons, at the
 * knots and at seeded points inside and outside the grid. */
void check_slices(const dyhel_pdf *pdf);

#endif
