/* Generated programs, and their form as tables.
 *
 * A file in kernels/generated/ is a list of macros that work on numbered slots. Whoever includes
 * it says what they mean: kernels/program_vector.h makes them straight-line vector code, and
 * kernels/program_table.h the rows of a table, which can be run in any arithmetic.
 *
 *     VARIABLE(d)                declares d         CONSTANT(d, high, low)   d = c = high + low
 *     INPUT(d, k)                d = in[k]          SCALE(d, a, high, low)   d = c a
 *     OUTPUT(k, a)               out[k] = a         AXPY(d, a, b, high, low) d = c a + b
 *     ADD, SUB, MUL, MAX (d, a, b)                  INVERSE, SQRT, LOG, LOG1P (d, a)
 *     FMA(d, a, b, c)            d = a b + c        FMS: a b - c             FNMA: c - a b
 *     IF_NEGATIVE(d, a, b, c)    d = a < 0 ? b : c
 */
#ifndef DYH_KERNELS_PROGRAM_H
#define DYH_KERNELS_PROGRAM_H

#include <stdint.h>

typedef enum {
    DYH_OP_END,
    DYH_OP_CONSTANT,
    DYH_OP_INPUT,
    DYH_OP_OUTPUT,
    DYH_OP_SCALE,
    DYH_OP_AXPY,
    DYH_OP_ADD,
    DYH_OP_SUB,
    DYH_OP_MUL,
    DYH_OP_MAX,
    DYH_OP_INVERSE,
    DYH_OP_SQRT,
    DYH_OP_LOG,
    DYH_OP_LOG1P,
    DYH_OP_FMA,
    DYH_OP_FMS,
    DYH_OP_FNMA,
    DYH_OP_IF_NEGATIVE
} dyh_operation;

/* One macro. The k of INPUT is in `a`, and that of OUTPUT in `d`. */
typedef struct {
    uint16_t operation, d, a, b, c;
    double high, low;
} dyh_step;

/* Room for the slots of any program that is run from a table. */
enum { DYH_SLOTS = 512 };

#endif
