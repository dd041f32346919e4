/* The real emission, integrated over the direction of the recoiling pair.
 *
 * All kernels use units of mT and the variables r = qT/m, s2, and
 *     u1 = KT e^(+Delta) = x1 sqrt(S) e^(-y) - 1,   u2 = KT e^(-Delta) = (s2 + qT^2)/u1,
 * in which s = (1 + u1)(1 + u2), t = -(qT^2 + u1) and u = -(qT^2 + u2). The real kernels have no
 * dimension; the two-body ones are to be multiplied by mT^2.
 */
#ifndef DYH_KERNELS_REAL_H
#define DYH_KERNELS_REAL_H

#include <stddef.h>

#include "base/isa.h"
#include "kernels/classes.h"

/* 8 pi R = finite + residue ln(mT^2/muF^2). */
typedef struct {
    double finite[DYH_REAL_CLASSES][DYH_T_EVEN];
    double residue[DYH_REAL_CLASSES][DYH_T_EVEN];
} dyh_real;

/* Evaluates n points with u1 > 0 and s2 > 0. The rounding error of each class stays below
 * `rounding` times the size of the kernels there, which is the largest UL entry, and at low qT also
 * well below the entry of sigma_2. Points that double precision cannot serve are done in
 * double-double, at about 20 times the cost. A point's value does not depend on the other points.
 * Returns the number of points that may still fall short of `rounding`. */
size_t dyh_real_kernels(dyh_isa isa, double r, size_t n, const double *u1, const double *s2,
                        double rounding, dyh_real *out);

#endif
