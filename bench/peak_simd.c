#include "base/simd.h"
#include "bench.h"

double DYH_ISA_SYMBOL(bench_peak)(long rounds, double *sink)
{
    /* Enough independent chains to fill both arithmetic units, and few enough for the registers. */
    enum { CHAINS = 14 };
    dyh_vec chain[CHAINS];
    for (int k = 0; k < CHAINS; k++) {
        chain[k] = dyh_splat(*sink + k);
    }
    for (long round = 0; round < rounds; round++) {
#pragma GCC unroll 14
        for (int k = 0; k < CHAINS; k++) {
            chain[k] = chain[k] * 0.999 + 0.25;
        }
    }
    for (int k = 0; k < CHAINS; k++) {
        *sink += chain[k][0];
    }
    return 2.0 * DYH_LANES * CHAINS * (double)rounds;
}
