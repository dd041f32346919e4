/* The form factor of the axial triangle with a quark of mass M in the loop (formulas/triangle.txt),
 *
 *     F(X) = int_0^1 dy y B'(m^2 + y (X - m^2)),   B(a) = -int_0^1 dz ln(M^2 - z (1 - z) a - i0),
 *
 * where X is the virtuality of the inner gluon. Its closed form cancels to second order as X comes
 * close to m^2, and also as both become small against 4 M^2. Taylor series take over there.
 */
#ifndef DYH_KERNELS_AXIAL_FORM_FACTOR_H
#define DYH_KERNELS_AXIAL_FORM_FACTOR_H

typedef struct {
    double re, im;
} dyh_complex;

/* Enough for a quarter of the radius of convergence. */
enum { DYH_FORM_FACTOR_TERMS = 26 };

/* B, up to a constant, and the part of its primitive that is not a B. */
typedef struct {
    dyh_complex bubble, triangle;
} dyh_loop_functions;

/* All that does not depend on X. */
typedef struct {
    double threshold, m2; /* 4 M^2 and m^2 */
    dyh_loop_functions at_m2;

    /* Where |X - centre| < reach, F is a polynomial in (X - centre)/reach. */
    double centre, reach;
    dyh_complex series[DYH_FORM_FACTOR_TERMS];
} dyh_quark_loop;

/* The mass may be zero. */
void dyh_quark_loop_init(dyh_quark_loop *loop, double mass, double m2);

/* For X > m^2 or X < 0. */
dyh_complex dyh_form_factor(const dyh_quark_loop *loop, double x);

#endif
