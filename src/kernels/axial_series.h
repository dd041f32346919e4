/* Taylor series of the triangle's form factor, which kernels/axial_form_factor.h defines. */
#ifndef DYH_KERNELS_AXIAL_SERIES_H
#define DYH_KERNELS_AXIAL_SERIES_H

typedef struct {
    double re, im;
} dyh_complex;

/* Enough for a quarter of the radius of convergence. */
enum { DYH_AXIAL_TERMS = 26 };

/* Where |X - centre| < reach, F is a polynomial in (X - centre)/reach. */
typedef struct {
    double centre, reach;
    dyh_complex terms[DYH_AXIAL_TERMS];
} dyh_axial_series;

/* The series that covers all X at which the closed form cancels. `threshold` is 4 M^2, which may
 * be zero, and `bubble` is beta l at m^2. */
dyh_axial_series dyh_axial_series_of(double threshold, double m2, dyh_complex bubble);

#endif
