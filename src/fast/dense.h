/* The dense linear algebra in which the tables spend their time, for each instruction set.
 * The shapes are small and fixed, which is where a general BLAS loses most to its set-up. */
#ifndef DYH_FAST_DENSE_H
#define DYH_FAST_DENSE_H

#include <stddef.h>
#include <stdint.h>

#include "base/isa.h"

/* Element (i, j) is at data[i * stride + j]. */
typedef struct {
    const double *data;
    size_t stride;
} dyh_dense_rows;

typedef struct {
    double *data;
    size_t stride;
} dyh_dense_target;

/* Asks for base[ahead] to be brought near. It may lie beyond the array, hence the integers. */
static inline void dyh_prefetch(const double *base, size_t ahead)
{
    __builtin_prefetch((const void *)((uintptr_t)base + ahead * sizeof *base), 0, 2);
}

typedef struct {
    /* c(i, j) = sum over k < depth of a(k, i) b(k, j). `columns` is a multiple of 8. */
    void (*product)(size_t rows, size_t columns, size_t depth, dyh_dense_rows a, dyh_dense_rows b,
                    dyh_dense_target c);

    /* tile[8 k + j] = sum over d < depth of left[d stride + j] right[d stride + k]. */
    void (*tile)(size_t depth, const double *left, const double *right, size_t stride,
                 double *tile);

    /* c(i, j) += factor[i] times the sum over k < depth of a(i, k) b(j, k). `columns` is a
     * multiple of 4 and `depth` of 8. A NULL `factor` is 1. */
    void (*dots)(size_t rows, size_t columns, size_t depth, const double *factor, dyh_dense_rows a,
                 dyh_dense_rows b, dyh_dense_target c);

    /* out[j] = sum over k < terms of factor[k] source[k][j], for j < length, a multiple
     * of 8. */
    void (*combine)(size_t terms, const double *factor, const double *const *source, size_t length,
                    double *out);
} dyh_dense;

DYH_ISA_DECLARE(const dyh_dense, dyh_dense_ops);

#endif
