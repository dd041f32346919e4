/* Terms in which the Z couples axially to a closed quark line: the triangles and their real
 * partner Z t tbar. Variables and units are those of kernels/real.h; `mtop` too is in units of mT.
 */
#ifndef DYH_KERNELS_AXIAL_H
#define DYH_KERNELS_AXIAL_H

#include <stddef.h>

#include "base/isa.h"
#include "kernels/classes.h"

/* Additions to the hard term H, at [class - DYH_TRIANGLE_QQBAR]. */
typedef struct {
    double hard[DYH_TRIANGLE_CLASSES][DYHEL_HELICITIES];
} dyh_triangle;

/* The massless bottom loop, which is all that remains as the top mass grows. */
void dyh_bottom_triangle_kernels(dyh_isa isa, double r, size_t n, const double *u1,
                                 dyh_triangle *out);

/* The top loop, with the sign of its coupling included: the exact triangle is the sum of both.
 * It has square-root thresholds at s = 4 mtop^2 and m = 2 mtop. */
void dyh_top_triangle_kernels(dyh_isa isa, double r, double mtop, size_t n, const double *u1,
                              dyh_triangle *out);

/* The addition of q qbar -> Z t tbar to 8 pi R of class DYH_IP, likewise with its sign. It is zero
 * up to s2 = 4 mtop^2, and also needs s2 > 0. */
void dyh_top_pair_kernels(dyh_isa isa, double r, double mtop, size_t n, const double *u1,
                          const double *s2, double (*out)[DYH_T_EVEN]);

#endif
