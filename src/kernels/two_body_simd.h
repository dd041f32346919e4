/* What each instruction set's copy of two_body_simd.c provides. */
#ifndef DYH_KERNELS_TWO_BODY_SIMD_H
#define DYH_KERNELS_TWO_BODY_SIMD_H

#include "kernels/two_body.h"

typedef struct {
    void (*kernels)(double r, size_t n, const double *u1, dyh_two_body *out);

    /* (16 pi^2 H - delta)/born, with H at the scale mu. */
    void (*hard_shift)(double r, double u1, double mu, double shift[DYH_BORN_CLASSES]);
} dyh_two_body_functions;

DYH_ISA_DECLARE(const dyh_two_body_functions, dyh_two_body_simd);

#endif
