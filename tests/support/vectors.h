/* The vector arithmetic of each instruction set, for tests that are compiled only once. */
#ifndef TESTS_SUPPORT_VECTORS_H
#define TESTS_SUPPORT_VECTORS_H

#include <stddef.h>

#include "base/isa.h"
#include "kernels/program.h"

typedef struct {
    double (*log)(double x);
    double (*log1p)(double x);
    /* Runs a program in double-double at some points, whose values follow one another. */
    void (*run)(const dyh_step *program, size_t points, size_t inputs, const double *in,
                size_t outputs, double *high, double *low);
} vector_functions;

DYH_ISA_DECLARE(const vector_functions, vectors);

#endif
