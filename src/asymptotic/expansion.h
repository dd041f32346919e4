/* The asymptotic term as a form in the two beams' densities, which both integrators evaluate. */
#ifndef DYH_ASYMPTOTIC_EXPANSION_H
#define DYH_ASYMPTOTIC_EXPANSION_H

#include "asymptotic/kernels.h"
#include "kernels/classes.h"

/* The Born term d(sigma)/(dm dy), in pb, is this times m times x1 f x2 f. */
double dyh_born_normalisation(void);

/* The first order, in pb, is this times alpha_s m/qT times its terms, each with x1 f and x2 f. A
 * further order has a further alpha_s/(2 pi). */
double dyh_asymptotic_normalisation(void);

/* sigma_4 over sigma_UL, for a left-handed quark from beam 1: (1 + cos(theta))^2 has twice as much
 * of cos(theta) as of 1 + cos^2(theta). */
#define DYH_BORN_A4 2.0

/* What a beam's parton is to the quark or antiquark that it becomes. The sea is any of them. */
typedef enum {
    DYH_PARENT_SAME,
    DYH_PARENT_GLUON,
    DYH_PARENT_SEA,
    DYH_PARENT_ANTI,
    DYH_PARENTS
} dyh_parent;

/* One way for the beams' partons to become an annihilating pair. Summed over those pairs, it has
 * the flavour weight of a class times these factors. */
typedef struct {
    dyh_parent parent[2];
    double in_ul, in_sigma_4;
} dyh_born_route;

/* Its factors are zero if the class has no singular part. */
dyh_born_route dyh_born_route_of(dyh_class class);

/* What completes an operator's kernel from a quark to itself, times the density at z = 1. `plus0`
 * and `plus1` are the sums of the two bare distributions by the rule that the kernel went through,
 * which ends at u = `end`. So the errors of that rule cancel near z = 1. */
double dyh_local_term(const dyh_expansion *expansion, int op, double end, double plus0,
                      double plus1);

/* The density of a quark or antiquark, bare and after each operator. */
typedef struct {
    double bare, after[DYH_OPERATORS];
} dyh_dressed;

enum {
    DYH_FIRST_BORN,
    DYH_FIRST_P0,
    DYH_SECOND_BORN, /* from here on the terms are of the second order */
    DYH_SECOND_LINEAR,
    DYH_SECOND_OWN,
    DYH_SECOND_BOTH,
    DYH_HALF_TERMS
};

/* One beam's half of the terms of an annihilating pair. The other has `own` and `other` swapped. */
void dyh_half_terms(const dyh_expansion *h, const dyh_dressed *own, const dyh_dressed *other,
                    double term[DYH_HALF_TERMS]);

#endif
