/* Makes a generated program (kernels/program.h) the rows of a table:
 *
 *     const dyh_step name[] = {
 *     #include "kernels/generated/name.inc"
 *         {.operation = DYH_OP_END}};
 */
#ifndef DYH_KERNELS_PROGRAM_TABLE_H
#define DYH_KERNELS_PROGRAM_TABLE_H

#include "kernels/program.h"

#define DYH_ROW(name, d, a, b, c) {DYH_OP_##name, d, a, b, c, 0, 0},

#define CONSTANT(d, high, low) {DYH_OP_CONSTANT, d, 0, 0, 0, high, low},
#define SCALE(d, a, high, low) {DYH_OP_SCALE, d, a, 0, 0, high, low},
#define AXPY(d, a, b, high, low) {DYH_OP_AXPY, d, a, b, 0, high, low},
#define VARIABLE(d)
#define INPUT(d, k) DYH_ROW(INPUT, d, k, 0, 0)
#define OUTPUT(k, a) DYH_ROW(OUTPUT, k, a, 0, 0)
#define ADD(d, a, b) DYH_ROW(ADD, d, a, b, 0)
#define SUB(d, a, b) DYH_ROW(SUB, d, a, b, 0)
#define MUL(d, a, b) DYH_ROW(MUL, d, a, b, 0)
#define MAX(d, a, b) DYH_ROW(MAX, d, a, b, 0)
#define INVERSE(d, a) DYH_ROW(INVERSE, d, a, 0, 0)
#define SQRT(d, a) DYH_ROW(SQRT, d, a, 0, 0)
#define LOG(d, a) DYH_ROW(LOG, d, a, 0, 0)
#define LOG1P(d, a) DYH_ROW(LOG1P, d, a, 0, 0)
#define FMA(d, a, b, c) DYH_ROW(FMA, d, a, b, c)
#define FMS(d, a, b, c) DYH_ROW(FMS, d, a, b, c)
#define FNMA(d, a, b, c) DYH_ROW(FNMA, d, a, b, c)
#define IF_NEGATIVE(d, a, b, c) DYH_ROW(IF_NEGATIVE, d, a, b, c)

#endif
