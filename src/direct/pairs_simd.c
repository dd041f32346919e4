#include "base/simd.h"
#include "direct/pairs.h"

/* The sum over a and b of xf1[a] matrix[a][b] xf2[b]. */
DYH_INLINE dyh_vec bilinear(const dyh_vec matrix[DYH_PAIRS], const double *xf1, const double *xf2)
{
    dyh_vec with_b[DYHEL_PARTONS] = {{0}};
    for (int a = 0; a < DYHEL_PARTONS; a++) {
        const dyh_vec density = dyh_splat(xf1[a]);
#pragma GCC unroll 11
        for (int b = 0; b < DYHEL_PARTONS; b++) {
            with_b[b] = dyh_fma(density, matrix[a * DYHEL_PARTONS + b], with_b[b]);
        }
    }
    dyh_vec sum = {0};
#pragma GCC unroll 11
    for (int b = 0; b < DYHEL_PARTONS; b++) {
        sum = dyh_fma(with_b[b], dyh_splat(xf2[b]), sum);
    }
    return sum;
}

void DYH_ISA_SYMBOL(dyh_sum_pairs)(const dyh_pair_sum *sum, dyh_row *kernel, int n,
                                   double (*xf1)[DYH_PDF_ROW], double (*xf2)[DYH_PDF_ROW],
                                   dyh_row *out)
{
    const dyh_pair_terms *terms = sum->terms;
    for (int column = 0; column < sum->columns; column += DYH_LANES) {
        dyh_vec matrix[DYH_PAIRS] = {{0}};
        for (dyh_class c = sum->first; c < sum->end; c++) {
            const dyh_vec of_class = dyh_load(&kernel[c][column]);
            for (int t = terms->first[c]; t < terms->first[c + 1]; t++) {
                dyh_vec *entry = &matrix[terms->term[t].pair];
                *entry = dyh_fma(of_class, dyh_load(&sum->weight[t][column]), *entry);
            }
        }
        for (int k = 0; k < n; k++) {
            dyh_store(&out[k][column], bilinear(matrix, xf1[k], xf2[k]));
        }
    }
}
