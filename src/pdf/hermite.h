/* LHAPDF's cubic rule, which serves ln x, ln Q^2 and alpha_s alike: Hermite interpolation in which
 * a knot's slope is the plain mean of the secants on its two sides. A repeated knot joins two
 * pieces, and at the end of a piece the slope is the one secant there is. */
#ifndef DYH_PDF_HERMITE_H
#define DYH_PDF_HERMITE_H

#include <stdbool.h>
#include <stddef.h>

enum { DYH_STENCIL = 4 };

/* An interpolated value is the sum of weight[k] times the value at knot[k]. */
typedef struct {
    size_t knot[DYH_STENCIL];
    double weight[DYH_STENCIL];
} dyh_stencil;

/* The weights, at the fraction t of an interval, of the values and slopes at its two ends. */
typedef struct {
    double low, high, low_slope, high_slope;
} dyh_hermite_basis;

static inline dyh_hermite_basis dyh_hermite_at(double t, double width)
{
    const double rest = 1 - t;
    const double bulge = t * rest;
    const double skew = bulge * (t - rest);
    return (dyh_hermite_basis){rest - skew, t + skew, width * bulge * rest, -width * bulge * t};
}

/* Whether knot i has a neighbour in its own piece below it, and above it. */
bool dyh_knot_below(const double *knots, size_t i);
bool dyh_knot_above(const double *knots, size_t count, size_t i);

/* The slope at knot i is below (f[i] - f[i - 1]) + above (f[i + 1] - f[i]). */
typedef struct {
    double below, above;
} dyh_slope_rule;

dyh_slope_rule dyh_slope_at(const double *knots, size_t count, size_t i);

/* The stencils for a point in interval i. */
dyh_stencil dyh_stencil_cubic(const double *knots, size_t count, size_t i, double at);
dyh_stencil dyh_stencil_linear(const double *knots, size_t i, double at);

#endif
