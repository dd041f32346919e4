/* The vector arithmetic on blocks of weights and cross sections, for each instruction set.
 * A row is DYH_LAGRANGE_NODES numbers: one for each node of a panel, most often of that in m. */
#ifndef DYH_LEPTONS_BLOCKS_H
#define DYH_LEPTONS_BLOCKS_H

#include <stddef.h>
#include <stdint.h>

#include "base/isa.h"
#include "dyhel.h"
#include "leptons/lagrange.h"

/* The fields of a cross section are its helicities, then a bound on its error from each cause. */
typedef enum {
    DYH_CAUSE_SOURCE, /* the samples themselves */
    DYH_CAUSE_MASS,   /* interpolation in m */
    DYH_CAUSE_RAPIDITY,
    DYH_ERROR_CAUSES
} dyh_error_cause;

enum { DYH_MAX_FIELDS = DYHEL_HELICITIES + DYH_ERROR_CAUSES };

/* Where the causes need not be told apart, one field holds their sum, or none does. */
typedef struct {
    size_t helicities, count;
} dyh_fields;

static inline dyh_fields dyh_fields_with(int helicities, size_t errors)
{
    return (dyh_fields){(size_t)helicities, (size_t)helicities + errors};
}

typedef struct {
    const double *numbers, *row;
} dyh_outer_product;

/* An accepted range of y, within one panel. */
typedef struct {
    uint32_t panel;
    bool reflected; /* it is for the opposite cos(theta) */
    double integrals[DYH_LAGRANGE_NODES];
} dyh_rapidity_weights;

/* A tile is all pairs of so many blocks of weights and so many of cross sections. */
enum { DYH_TILE_WEIGHTS = 4, DYH_TILE_SIGMAS = 6 };

/* In each column, weights[column][w] meets block `column` of sigma + s sigma_stride. The sum over
 * the columns, times row q of `factors`, is added to sums + w strides[0] + s strides[1] +
 * q strides[2], as far as `counts` go. */
typedef struct {
    dyh_fields fields;
    size_t columns, sigma_stride, counts[3], strides[3];
    const double *const *weights;
    const double *sigma, *factors;
    double *sums;
} dyh_tile;

typedef struct {
    /* The integrals of the Lagrange polynomials over x, times `factor`. Limits beyond the panel
     * stand for its ends. */
    void (*integrate)(const dyh_lagrange *basis, double low, double high, double factor,
                      double *row);

    /* Row j of `out` += the sum over the terms of numbers[j] times their row, for j < rows, which
     * is a multiple of 24. */
    void (*add_outers)(size_t count, const dyh_outer_product *terms, size_t rows, double *out);

    /* out[j][l] += left[j] right[l], for j < count and l within `rows` rows. */
    void (*add_outer)(size_t count, const double *left, size_t rows, const double *right,
                      double *out);

    /* out[l] += the sum over k < DYH_LAGRANGE_NODES of factor[k] terms[k][l], l within `rows`. */
    void (*add_combination)(const double *factor, size_t rows, const double *terms, double *out);

    /* Row j of `out` += the sum over k < DYH_LAGRANGE_NODES of row k of `basis`, times
     * samples[k stride + j], for j < count. */
    void (*add_interpolation)(const double *basis, const double *samples, size_t stride,
                              size_t count, double *out);

    /* Row c of `sum` += the sum over the nodes k in y of weights[c][k] sigma[k][c], row by row.
     * `weights` has the helicities, and lends that of UL to the errors in `sigma`. */
    void (*contract)(dyh_fields fields, const double *weights, const double *sigma, double *sum);

    /* The same for one field of a tile. */
    void (*contract_tile)(const dyh_tile *tile, size_t field);

    /* Sets the fields of `out` to the integrals of sigma[panel][node][field] over these ranges. */
    void (*integrate_ranges)(size_t fields, size_t count, const dyh_rapidity_weights *ranges,
                             const double *sigma, double *out);

    /* Each of `rows` rows of `out` += that of `terms` times the row `factor`. */
    void (*add_scaled)(const double *factor, size_t rows, const double *terms, double *out);
    /* Row j of `out` = the sum over k < DYH_LAGRANGE_NODES of factors[k] terms[j][k], row by row.
     */
    void (*sum_products)(const double *factors, size_t count, const double *terms, double *out);
} dyh_block_arithmetic;

DYH_ISA_DECLARE(const dyh_block_arithmetic, dyh_block_ops);

#endif
