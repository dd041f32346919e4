/* Generated programs, and their form as tables.
 *
 * A file in kernels/generated/ is a list of macros that work on numbered slots. Whoever includes
 * it says what they mean: kernels/program_vector.h makes them straight-line vector code, and
 * kernels/program_table.h the rows of a table, which can be run in any arithmetic.
 *
 *     CONSTANT(d, high, low)  d = high + low         VARIABLE(d)      declares d
 *     INPUT(d, k)             d = in[k]              OUTPUT(k, a)     out[k] = a
 *     ADD, SUB, MUL, MAX (d, a, b)                   INVERSE, ABS, SQRT, LOG, LOG1P (d, a)
 *     FMA(d, a, b, c)         d = a b + c            FMS: a b - c     FNMA: c - a b
 *     IF_NEGATIVE(d, a, b, c) d = a < 0 ? b : c
 */
#ifndef DYH_KERNELS_PROGRAM_H
#define DYH_KERNELS_PROGRAM_H

#include <stdint.h>

typedef enum {
    DYH_OP_END,
    DYH_OP_CONSTANT,
    DYH_OP_INPUT,
    DYH_OP_OUTPUT,
    DYH_OP_ADD,
    DYH_OP_SUB,
    DYH_OP_MUL,
    DYH_OP_MAX,
    DYH_OP_INVERSE,
    DYH_OP_ABS,
    DYH_OP_SQRT,
    DYH_OP_LOG,
    DYH_OP_LOG1P,
    DYH_OP_FMA,
    DYH_OP_FMS,
    DYH_OP_FNMA,
    DYH_OP_IF_NEGATIVE
} dyh_operation;

typedef struct {
    uint16_t operation, d;
    union {
        struct {
            uint16_t a, b, c;
        };
        double constant[2];
    };
} dyh_step;

/* Room for the slots of any program that is run from a table. */
enum { DYH_SLOTS = 2048 };

#endif
