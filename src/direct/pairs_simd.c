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

void DYH_ISA_SYMBOL(dyh_sum_pairs)(const dyh_pair_table *table, const double *weight,
                                   dyh_helicity_row *kernel, int n, double (*xf1)[DYH_PDF_ROW],
                                   double (*xf2)[DYH_PDF_ROW], dyh_helicity_row *out)
{
    const int length = dyh_pair_row_length(table);
    for (int column = 0; column < table->columns; column += DYH_LANES) {
        dyh_vec of_group[DYH_PAIRS];
        for (int group = 0; group < table->groups; group++) {
            dyh_vec sum = {0};
            for (int t = table->first[group]; t < table->first[group + 1]; t++) {
                sum = dyh_fma(dyh_load(&kernel[table->term[t].class][column]),
                              dyh_load(&weight[t * length + column]), sum);
            }
            of_group[group] = sum;
        }
        dyh_vec matrix[DYH_PAIRS];
        for (int pair = 0; pair < DYH_PAIRS; pair++) {
            matrix[pair] = of_group[table->group_of[pair]];
        }
        for (int k = 0; k < n; k++) {
            dyh_store(&out[k][column], bilinear(matrix, xf1[k], xf2[k]));
        }
    }
}
