/* The generated parts of the terms with Born kinematics, in the notation of
 * formulas/resummation.txt. Each struct holds the outputs of one program, in their order. */
#ifndef DYH_COLLINEAR_FORMULAS_H
#define DYH_COLLINEAR_FORMULAS_H

#include "base/isa.h"

/* What a term does to the densities: nothing, a convolution in one beam, or one in each. */
enum {
    DYH_WITH_NOTHING,
    DYH_WITH_P0,
    DYH_WITH_C1,
    DYH_WITH_P1, /* from here on they start at the second order */
    DYH_WITH_P0P0,
    DYH_WITH_C1P0,
    DYH_WITH_C2,
    DYH_ONE_BEAM_TERMS,
    DYH_WITH_P0_P0 = DYH_ONE_BEAM_TERMS,
    DYH_WITH_C1_P0,
    DYH_WITH_C1_C1,
    DYH_COLLINEAR_TERMS
};

/* Convolution k is that of the term DYH_WITH_P0 + k. */
enum { DYH_CONVOLUTIONS = DYH_ONE_BEAM_TERMS - 1, DYH_FIRST_ORDER_CONVOLUTIONS = 2 };

/* The kernels that make a quark of itself and of the gluon, for each convolution; of every quark
 * and antiquark, for those of the second order; and of its antiquark, for P1 and C2. The two bare
 * plus distributions follow. */
enum {
    DYH_SAME_KERNELS = 0,
    DYH_GLUON_KERNELS = DYH_SAME_KERNELS + DYH_CONVOLUTIONS,
    DYH_SEA_KERNELS = DYH_GLUON_KERNELS + DYH_CONVOLUTIONS,
    DYH_ANTI_KERNELS = DYH_SEA_KERNELS + DYH_CONVOLUTIONS - DYH_FIRST_ORDER_CONVOLUTIONS,
    DYH_COLLINEAR_KERNELS = DYH_ANTI_KERNELS + 2,
    DYH_BARE_PLUS0 = DYH_COLLINEAR_KERNELS,
    DYH_BARE_PLUS1,
    DYH_KERNEL_OUTPUTS
};

typedef struct {
    double beta[4], cusp[4], noncusp[3]; /* from the lowest order on */
    double axial_log, axial_constant;
    /* Of each convolution's kernel from a quark to itself. */
    double delta[DYH_CONVOLUTIONS], plus0[DYH_CONVOLUTIONS], plus1[DYH_CONVOLUTIONS];
} dyh_collinear_constants;

/* The coefficients of a and a^2. */
typedef struct {
    double cumulant[2][DYH_COLLINEAR_TERMS], asymptotic[2][DYH_COLLINEAR_TERMS];
} dyh_cumulant_coefficients;

typedef struct {
    double hard[2], kernel[3], beam[2][DYH_COLLINEAR_TERMS];
} dyh_resummation_coefficients;

typedef struct {
    dyh_collinear_constants (*constants)(void);
    /* The logarithms are of m^2 over qT^2 (or the cut's square), muF^2 and muR^2. */
    dyh_cumulant_coefficients (*cumulant)(double log_qt, double log_f, double log_r);
    /* They are ln(m^2/mu_H^2) and ln(mu_b^2/mu_star^2). */
    dyh_resummation_coefficients (*resummation)(double log_hard, double log_beam);
    /* Each kernel times dz/du at n values of u = ln(1/z). Kernel k goes to values[k * stride + j];
     * `stride` is a multiple of 8 and at least n. */
    void (*kernels)(size_t n, const double *u, double *values, size_t stride);
} dyh_collinear_formulas;

DYH_ISA_DECLARE(const dyh_collinear_formulas, dyh_formulas);

#endif
