/* The generated parts of the asymptotic term, in the notation of formulas/asymptotic.txt. */
#ifndef DYH_ASYMPTOTIC_KERNELS_H
#define DYH_ASYMPTOTIC_KERNELS_H

#include "pdf/pdf.h"

/* What acts on one beam's densities. SECOND is the sum of P1, P0P0 and C1P0 with their
 * coefficients. */
enum { DYH_OP_P0, DYH_OP_C1, DYH_OP_SECOND, DYH_OPERATORS };

/* The outputs of the program asymptotic_coefficients, in its order. */
typedef struct {
    double h1_born, h1_p0;
    double h2_born, h2_p0, h2_c1, h2_second[3], h2_p0_p0, h2_c1_p0;
    /* Of each operator's kernel from a quark to itself. */
    double delta[DYH_OPERATORS], plus0[DYH_OPERATORS], plus1[DYH_OPERATORS];
} dyh_expansion;

/* A row's spare place holds the density that is 1 at every x, for the plus distributions. */
enum { DYH_UNIT_DENSITY = DYHEL_PARTONS };

/* Integrals over z of each kernel times x f(x/z), with the plus distributions as plain functions.
 * Rows are by the parton that comes from the beam. */
typedef struct {
    double same[DYH_OPERATORS][DYH_PDF_ROW];
    double anti[DYH_PDF_ROW], sea[DYH_PDF_ROW]; /* of SECOND */
    double gluon[DYH_OPERATORS];
    double plus0, plus1; /* of the unit density */
} dyh_kernel_sums;

enum { DYH_NODE_BATCH = 128 };

/* The outputs of the program asymptotic_kernels: each kernel times dz/du, where u = ln(1/z). SAME
 * and GLUON have one for each operator, and the last two are the bare plus distributions. */
enum {
    DYH_KERNEL_SAME,
    DYH_KERNEL_ANTI = DYH_KERNEL_SAME + DYH_OPERATORS,
    DYH_KERNEL_SEA,
    DYH_KERNEL_GLUON,
    DYH_KERNEL_PLUS0 = DYH_KERNEL_GLUON + DYH_OPERATORS,
    DYH_KERNEL_PLUS1,
    DYH_SPLITTING_KERNELS
};

typedef double dyh_kernel_values[DYH_SPLITTING_KERNELS][DYH_NODE_BATCH];

/* Quadrature nodes in u, each with a row of densities times its weight. */
typedef struct {
    size_t count;
    double u[DYH_NODE_BATCH];
    const double *row[DYH_NODE_BATCH];
} dyh_z_nodes;

typedef struct {
    /* The logarithms are of m^2 over qT^2, muF^2 and muR^2. */
    void (*expand)(double log_qt, double log_f, double log_r, dyh_expansion *expansion);
    /* At up to DYH_NODE_BATCH values of u. */
    void (*evaluate)(const dyh_expansion *expansion, size_t n, const double *u,
                     dyh_kernel_values values);
    void (*add)(const dyh_expansion *expansion, const dyh_z_nodes *nodes, dyh_kernel_sums *sums);
} dyh_asymptotic_routines;

DYH_ISA_DECLARE(const dyh_asymptotic_routines, dyh_asymptotic_kernels);

#endif
