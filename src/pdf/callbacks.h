/* Densities and alpha_s from the user's functions, checked and, where needed, one at a time. */
#ifndef DYH_PDF_CALLBACKS_H
#define DYH_PDF_CALLBACKS_H

#include "pdf/pdf.h"

typedef struct dyh_callbacks dyh_callbacks;

dyhel_status dyh_callbacks_new(const dyhel_pdf_callbacks *given, dyh_callbacks **callbacks,
                               dyhel_error *error);
void dyh_callbacks_free(dyh_callbacks *callbacks);

const char *dyh_callbacks_name(const dyh_callbacks *callbacks);

/* For 0 < x[k] < 1. Writes DYHEL_PARTONS values for each. */
dyhel_status dyh_callbacks_xf(dyh_callbacks *callbacks, size_t n, const double *x, double q,
                              double *xf, dyhel_error *error);
/* As dyh_pdf_slice_values. */
dyhel_status dyh_callbacks_rows(dyh_callbacks *callbacks, size_t n, const double *log_x, double q,
                                double (*xf)[DYH_PDF_ROW], dyhel_error *error);
dyhel_status dyh_callbacks_alphas(dyh_callbacks *callbacks, double q, double *alphas,
                                  dyhel_error *error);

#endif
