/* Parton densities inside the library: what is known of a set, and fast values at one scale. */
#ifndef DYH_PDF_PDF_H
#define DYH_PDF_PDF_H

#include <stdbool.h>

#include "base/isa.h"
#include "dyhel.h"

#define DYH_ONE_SIGMA_PER_CENT 68.268949213708585

typedef struct {
    const char *set;            /* its name, without path or member */
    bool is_grid;               /* or else it is callbacks */
    int member, members;        /* 0 and 1 for callbacks */
    const char *error_type;     /* LHAPDF's ErrorType in lower case, or "" */
    double confidence_level;    /* per cent; 0 if the set gives no valid one */
    bool demonstration;         /* the bundled set */
    double x_min, q_min, q_max; /* of the grid; 0, 0 and infinity for callbacks */
    /* Scales at which the densities or alpha_s may jump or bend sharply, ascending. */
    const double *thresholds;
    size_t threshold_count;
    /* ln x at which the second derivative may jump, ascending. None for callbacks. */
    const double *log_x_knots;
    size_t x_knot_count;
    /* Likewise the scales in GeV. One at which two subgrids meet is there twice or more. */
    const double *q_knots;
    size_t q_knot_count;
    /* What users should know of the set. Each reads on from "the PDF set NAME ". */
    const dyhel_error *warnings;
    size_t warning_count;
} dyh_pdf_info;

const dyh_pdf_info *dyh_pdf_describe(const dyhel_pdf *pdf);

/* Fails as dyh_pdf_open_member would if that member is missing, but reads nothing. */
dyhel_status dyh_pdf_check_member(const dyhel_pdf *pdf, int member, dyhel_error *error);

/* Opens another member of the set that `pdf` came from. */
dyhel_status dyh_pdf_open_member(const dyhel_pdf *pdf, int member, dyhel_pdf **other,
                                 dyhel_error *error);

/* The densities of one beam at one scale, where a grid is a cubic spline in ln x. */
typedef struct dyh_pdf_slice dyh_pdf_slice;

/* Values come in rows of this length: the DYHEL_PARTONS, then a zero. */
enum { DYH_PDF_ROW = 12 };

/* `conjugate` swaps quarks with antiquarks, for an antiproton. `pdf` must outlive the slice. */
dyhel_status dyh_pdf_slice_new(const dyhel_pdf *pdf, double q, bool conjugate, dyh_isa isa,
                               dyh_pdf_slice **slice, dyhel_error *error);
void dyh_pdf_slice_free(dyh_pdf_slice *slice);

/* x f at each ln x, and zero where ln x >= 0. Several threads may use one slice. */
dyhel_status dyh_pdf_slice_values(const dyh_pdf_slice *slice, size_t n, const double *log_x,
                                  double (*xf)[DYH_PDF_ROW], dyhel_error *error);

#endif
