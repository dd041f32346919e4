/* Vectors of double-double numbers, for *_simd.c files: about 31 digits as an unevaluated sum of
 * two doubles, built on the exact sum of Knuth and the exact product of Dekker.
 *
 * Sums and products are accurate relative to the size of their terms, not of their result, and
 * leave the low part as it comes. That is the error model of plain floating point once the terms
 * carry rounding errors, and it halves the work. Outputs have a correctly rounded high part.
 */
#ifndef DYH_KERNELS_DOUBLE_DOUBLE_H
#define DYH_KERNELS_DOUBLE_DOUBLE_H

#include "base/isa.h"
#include "base/simd.h"
#include "kernels/program.h"

typedef struct {
    dyh_vec high, low;
} dyh_dd;

/* Runs a program (kernels/program.h) from its table. */
void DYH_ISA_SYMBOL(dyh_dd_run)(const dyh_step *program, const dyh_dd *in, dyh_dd *out);

#endif
