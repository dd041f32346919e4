#include "asymptotic/kernels.h"

#include "base/constants.h"
#include "kernels/program_vector.h"
#include "pdf/row_simd.h"

enum { COEFFICIENTS = sizeof(dyh_expansion) / sizeof(double) };

static void coefficients_program(const dyh_vec *restrict in, dyh_vec *restrict out){
#include "kernels/generated/asymptotic_coefficients.inc"
}

DYH_INLINE void kernels_program(const dyh_vec *restrict in, dyh_vec *restrict out)
{
#include "kernels/generated/asymptotic_kernels.inc"
}

static void expand(double log_qt, double log_f, double log_r, dyh_expansion *expansion)
{
    const dyh_vec in[] = {dyh_splat(log_qt), dyh_splat(log_f), dyh_splat(log_r)};
    dyh_vec out[COEFFICIENTS];
    coefficients_program(in, out);
    double values[COEFFICIENTS];
    for (int k = 0; k < COEFFICIENTS; k++) {
        values[k] = out[k][0];
    }
    memcpy(expansion, values, sizeof values);
}

/* exp(x) - 1 for x <= 0: a series at x/128, doubled seven times. Below -40 it is -1 anyway. */
DYH_INLINE dyh_vec exp_minus_one(dyh_vec x)
{
    const dyh_vec small = dyh_max(x, dyh_splat(-40)) * 0x1p-7;
    double coefficient = 1.0 / 39916800; /* 1/11! */
    dyh_vec sum = dyh_splat(coefficient);
#pragma GCC unroll 10
    for (int n = 11; n > 1; n--) {
        coefficient *= n;
        sum = sum * small + coefficient;
    }
    sum *= small;
#pragma GCC unroll 7
    for (int k = 0; k < 7; k++) {
        sum *= sum + 2;
    }
    return sum;
}

/* Each step is a long chain of dependent operations. In loops of their own, they overlap. */
static void evaluate(const dyh_expansion *expansion, size_t n, const double *u,
                     dyh_kernel_values values)
{
    enum { VECTORS = DYH_NODE_BATCH / DYH_LANES };
    const size_t count = (n + DYH_LANES - 1) / DYH_LANES;
    dyh_vec log_z[VECTORS];
    dyh_vec w[VECTORS];
    dyh_vec log_w[VECTORS];
    dyh_vec log_plus[VECTORS];
    for (size_t v = 0; v < count; v++) {
        log_z[v] = -dyh_load_some(u + v * DYH_LANES, n - v * DYH_LANES);
        w[v] = -exp_minus_one(log_z[v]);
    }
    for (size_t v = 0; v < count; v++) {
        log_w[v] = dyh_log(w[v]);
        log_plus[v] = dyh_log(2 - w[v]);
    }
    const double *weight = expansion->h2_second;
    for (size_t v = 0; v < count; v++) {
        const dyh_vec in[] = {log_z[v],
                              w[v],
                              log_w[v],
                              log_plus[v],
                              dyh_splat(weight[0]),
                              dyh_splat(weight[1]),
                              dyh_splat(weight[2])};
        dyh_vec out[DYH_SPLITTING_KERNELS];
        kernels_program(in, out);
#pragma GCC unroll 10
        for (int k = 0; k < DYH_SPLITTING_KERNELS; k++) {
            dyh_store(values[k] + v * DYH_LANES, out[k]);
        }
    }
}

/* Adds a few kernels times the nodes' rows to as many rows: as many as stay in registers. */
DYH_INLINE void add_rows(const dyh_z_nodes *nodes, int count, double (*kernel)[DYH_NODE_BATCH],
                         double *const *rows)
{
    dyh_row_part sum[DYH_OPERATORS][DYH_ROW_PARTS] = {0};
    for (size_t n = 0; n < nodes->count; n++) {
#pragma GCC unroll 6
        for (size_t p = 0; p < DYH_ROW_PARTS; p++) {
            const dyh_row_part density = dyh_row_load(nodes->row[n], p);
#pragma GCC unroll 3
            for (int k = 0; k < count; k++) {
                sum[k][p] += kernel[k][n] * density;
            }
        }
    }
#pragma GCC unroll 3
    for (int k = 0; k < count; k++) {
#pragma GCC unroll 6
        for (size_t p = 0; p < DYH_ROW_PARTS; p++) {
            dyh_row_store(rows[k], p, dyh_row_load(rows[k], p) + sum[k][p]);
        }
    }
}

static void add_single_partons(const dyh_z_nodes *nodes, dyh_kernel_values values,
                               dyh_kernel_sums *sums)
{
    double sum[DYH_SPLITTING_KERNELS] = {0};
    for (size_t n = 0; n < nodes->count; n++) {
#pragma GCC unroll 5
        for (int k = DYH_KERNEL_GLUON; k < DYH_SPLITTING_KERNELS; k++) {
            sum[k] +=
                values[k][n] * nodes->row[n][k < DYH_KERNEL_PLUS0 ? DYH_GLUON : DYH_UNIT_DENSITY];
        }
    }
    for (int k = 0; k < DYH_OPERATORS; k++) {
        sums->gluon[k] += sum[DYH_KERNEL_GLUON + k];
    }
    sums->plus0 += sum[DYH_KERNEL_PLUS0];
    sums->plus1 += sum[DYH_KERNEL_PLUS1];
}

static void add(const dyh_expansion *expansion, const dyh_z_nodes *nodes, dyh_kernel_sums *sums)
{
    _Alignas(dyh_vec) dyh_kernel_values values;
    evaluate(expansion, nodes->count, nodes->u, values);
    add_rows(nodes, DYH_OPERATORS, values + DYH_KERNEL_SAME,
             (double *const[]){sums->same[0], sums->same[1], sums->same[2]});
    add_rows(nodes, 2, values + DYH_KERNEL_ANTI, (double *const[]){sums->anti, sums->sea});
    add_single_partons(nodes, values, sums);
}

const dyh_asymptotic_routines DYH_ISA_SYMBOL(dyh_asymptotic_kernels) = {expand, evaluate, add};
