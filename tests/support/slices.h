/* The check that a PDF's fast path gives the same as its plain one. */
#ifndef TESTS_SUPPORT_SLICES_H
#define TESTS_SUPPORT_SLICES_H

#include "dyhel.h"

/* Compares slices with dyhel_pdf_xf on every instruction set, for protons and antiprotons, at the
 * knots and at seeded points inside and outside the grid. */
void check_slices(const dyhel_pdf *pdf);

#endif
