/* What each instruction set's copy of axial_simd.c provides. */
#ifndef DYH_KERNELS_AXIAL_SIMD_H
#define DYH_KERNELS_AXIAL_SIMD_H

#include "kernels/axial.h"

typedef struct {
    /* The loop of one quark, whose axial coupling is `coupling` times the bottom quark's. */
    void (*triangle)(double r, double mass, double coupling, size_t n, const double *u1,
                     dyh_triangle *out);
    void (*top_pair)(double r, double mtop, size_t n, const double *u1, const double *s2,
                     double (*out)[DYH_T_EVEN]);
} dyh_axial_functions;

DYH_ISA_DECLARE(const dyh_axial_functions, dyh_axial_simd);

#endif
