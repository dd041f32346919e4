/* Makes a generated program (kernels/program.h) the body of a function in a *_simd.c file:
 *
 *     static void name(const dyh_vec *restrict in, dyh_vec *restrict out)
 *     {
 *     #include "kernels/generated/name.inc"
 *     }
 */
#ifndef DYH_KERNELS_PROGRAM_VECTOR_H
#define DYH_KERNELS_PROGRAM_VECTOR_H

#include "base/simd.h"
#include "base/simd_log.h"

#define CONSTANT(d, high, low) v##d = dyh_splat(high);
#define SCALE(d, a, high, low) v##d = (double)(high)*v##a;
#define AXPY(d, a, b, high, low) v##d = (double)(high)*v##a + v##b;
#define VARIABLE(d) dyh_vec v##d;
#define INPUT(d, k) v##d = in[k];
#define OUTPUT(k, a) out[k] = v##a;
#define ADD(d, a, b) v##d = v##a + v##b;
#define SUB(d, a, b) v##d = v##a - v##b;
#define MUL(d, a, b) v##d = v##a * v##b;
#define MAX(d, a, b) v##d = dyh_max(v##a, v##b);
#define INVERSE(d, a) v##d = 1 / v##a;
#define SQRT(d, a) v##d = dyh_sqrt(v##a);
#define LOG(d, a) v##d = dyh_log(v##a);
#define LOG1P(d, a) v##d = dyh_log1p(v##a);
#define FMA(d, a, b, c) v##d = v##a * v##b + v##c;
#define FMS(d, a, b, c) v##d = v##a * v##b - v##c;
#define FNMA(d, a, b, c) v##d = v##c - v##a * v##b;
#define IF_NEGATIVE(d, a, b, c) v##d = dyh_select(v##a < 0, v##b, v##c);

#endif
