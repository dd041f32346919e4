/* A row of densities as vectors, for *_simd.c files. A row of twelve is three whole vectors of
 * four but no whole number of eights, so these are at most four wide. */
#ifndef DYH_PDF_ROW_SIMD_H
#define DYH_PDF_ROW_SIMD_H

#include <string.h>

#include "pdf/pdf.h"

enum { DYH_ROW_LANES = DYH_LANES > 4 ? DYH_LANES / 2 : DYH_LANES };
enum { DYH_ROW_PARTS = DYH_PDF_ROW / DYH_ROW_LANES };

typedef double dyh_row_part __attribute__((vector_size(DYH_ROW_LANES * sizeof(double))));

static inline dyh_row_part dyh_row_load(const double *row, size_t part)
{
    dyh_row_part value;
    memcpy(&value, row + part * DYH_ROW_LANES, sizeof value);
    return value;
}

static inline void dyh_row_store(double *row, size_t part, dyh_row_part value)
{
    memcpy(row + part * DYH_ROW_LANES, &value, sizeof value);
}

#endif
