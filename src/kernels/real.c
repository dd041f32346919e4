#include "kernels/real.h"

#include "kernels/real_programs.h"

size_t dyh_real_kernels(dyh_isa isa, double r, size_t n, const double *u1, const double *s2,
                        double rounding, dyh_real *out)
{
    return DYH_ISA_SELECT(isa, dyh_real_evaluate)(r, n, u1, s2, rounding, out);
}
