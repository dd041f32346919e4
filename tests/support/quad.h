/* Generated programs in quadruple precision, as the yardstick for rounding errors. */
#ifndef TESTS_SUPPORT_QUAD_H
#define TESTS_SUPPORT_QUAD_H

#include <float.h>

#include "kernels/program.h"
#include "kernels/real.h"

#if LDBL_MANT_DIG >= 113
typedef long double quad;
#else
__extension__ typedef __float128 quad;
#endif

quad quad_abs(quad x);

void quad_run(const dyh_step *program, const quad *in, quad *out);

/* One point of dyh_real_kernels, rounded only at the end. */
void quad_real_kernels(double r, double u1, double s2, dyh_real *out);

/* What `rounding` in dyh_real_kernels is relative to, and the largest difference of two results. */
double real_kernel_size(const dyh_real *kernels);
double real_kernel_distance(const dyh_real *a, const dyh_real *b);

#endif
