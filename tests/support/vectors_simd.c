#include "vectors.h"

#include "base/simd_log.h"
#include "kernels/double_double.h"

static double one_log(double x)
{
    return dyh_log(dyh_splat(x))[DYH_LANES - 1];
}

static double one_log1p(double x)
{
    return dyh_log1p(dyh_splat(x))[DYH_LANES - 1];
}

static void run(const dyh_step *program, size_t points, size_t inputs, const double *in,
                size_t outputs, double *high, double *low)
{
    for (size_t first = 0; first < points; first += DYH_LANES) {
        const size_t lanes = points - first < DYH_LANES ? points - first : DYH_LANES;
        dyh_dd wide_in[DYH_SLOTS];
        dyh_dd wide_out[DYH_SLOTS];
        for (size_t k = 0; k < inputs; k++) {
            wide_in[k] = (dyh_dd){.high = dyh_splat(in[first * inputs + k])};
            for (size_t lane = 0; lane < lanes; lane++) {
                wide_in[k].high[lane] = in[(first + lane) * inputs + k];
            }
        }
        DYH_ISA_SYMBOL(dyh_dd_run)(program, wide_in, wide_out);
        for (size_t lane = 0; lane < lanes; lane++) {
            for (size_t k = 0; k < outputs; k++) {
                high[(first + lane) * outputs + k] = wide_out[k].high[lane];
                low[(first + lane) * outputs + k] = wide_out[k].low[lane];
            }
        }
    }
}

const vector_functions DYH_ISA_SYMBOL(vectors) = {one_log, one_log1p, run};
