/* The table of one patch.
 *
 * It holds, at Chebyshev nodes in a and v, d(sigma)/(d ln m d ln qT) of each output over m^2,
 * without couplings and propagators. It is a list of *planes*, each [a][v]: the value of every
 * output, then the error of every output, and then for each cause and structure the largest error
 * that the cause makes in any of the structure's outputs.
 */
#ifndef DYH_FAST_TABLE_H
#define DYH_FAST_TABLE_H

#include "fast/sheet.h"

typedef enum {
    DYH_CAUSE_BASIS,    /* the end of the densities' expansion */
    DYH_CAUSE_SAMPLING, /* the quadrature over y, and the samples of the densities */
    DYH_CAUSE_KERNELS,  /* the quadrature of the moments */
    DYH_CAUSE_A,        /* the interpolation in a */
    DYH_CAUSE_V,        /* the interpolation in v */
    DYH_CAUSES
} dyh_cause;

enum { DYH_MAX_PLANE = DYH_MAX_NODES_A * DYH_MAX_NODES_V };

/* The numbers in one plane, and in the table. */
size_t dyh_plane_size(const dyh_sheet *sheet);
size_t dyh_table_size(const dyh_sheet *sheet);

/* Where the planes of errors start, and those of the causes, which are [cause][structure]. */
size_t dyh_table_errors(const dyh_sheet *sheet);
size_t dyh_table_causes(const dyh_sheet *sheet);

/* Stores one output. The errors from the causes before DYH_CAUSE_A are given, and those of the
 * interpolation are found here. The table starts from zeros. */
void dyh_table_store(const dyh_sheet *sheet, double *table, size_t output, const double *values,
                     double errors[DYH_CAUSES][DYH_MAX_PLANE]);

#endif
