/* The dense linear algebra in which the tables spend their time, for each instruction set.
 * The shapes are small and fixed, which is where a general BLAS loses most to its set-up. */
#ifndef DYH_TABLES_DENSE_H
#define DYH_TABLES_DENSE_H

#include <stddef.h>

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

typedef struct {
    /* c(i, j) = sum over k < depth of a(k, i) b(k, j). `columns` is a multiple of 8. */
    void (*product)(size_t rows, size_t columns, size_t depth, dyh_dense_rows a, dyh_dense_rows b,
                    dyh_dense_target c);

    /* tile[8 k + j] = sum over d < depth of weight[d] left(d, j) right(d, k). */
    void (*tile)(size_t depth, const double *weight, dyh_dense_rows left, dyh_dense_rows right,
                 double *tile);

    /* c(i, j) += sum over k < depth of a(i, k) b(j, k). `columns` is a multiple of 4 and `depth`
     * of 8. */
    void (*dots)(size_t rows, size_t columns, size_t depth, dyh_dense_rows a, dyh_dense_rows b,
                 dyh_dense_target c);

    /* c[j] += factor a[j] b[j], for j < length, a multiple of 8. */
    void (*accumulate)(size_t length, double factor, const double *a, const double *b, double *c);

    /* out[j] = sum over k < terms of factor[k] source[k][j], for j < length, a multiple
     * of 8. */
    void (*combine)(size_t terms, const double *factor, const double *const *source, size_t length,
                    double *out);
} dyh_dense;

/* The next multiple of 8. */
static inline size_t dyh_dense_padded(size_t count)
{
    return (count + 7) / 8 * 8;
}

DYH_ISA_DECLARE(const dyh_dense, dyh_dense_ops);

#endif
