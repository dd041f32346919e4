/* The phase space of the recoil at one boson mass and qT, for a range of the boson's rapidity.
 *
 * In the plane of a = ln(u1/K) and b = ln(u2/K) (kernels/real.h) it is bounded by a + b = 0, where
 * the recoil has its least mass, and by x1 < 1 and x2 < 1. It is covered with straight lines. One
 * starts at (eta, -eta) and has the coordinate w = a + b.
 *
 *      b  .-----.-------------.       Lines are horizontal in strip 2, and vertical in strip 1 and
 *          \  2 |    core     |       in the core, so that the densities depend on one coordinate
 *           \...|.............|       each. The lines of the fan meet at the pivot, which is the
 *            \ f:             |       corner of the core. Only the fan and the strips reach the
 *              \:   strip 1   |       singular edge w = 0.
 *                \____________|  a
 */
#ifndef DYH_DIRECT_RECOIL_H
#define DYH_DIRECT_RECOIL_H

#include <stdbool.h>

/* An arc has just the starts of its lines. */
typedef enum { DYH_STRIP_1, DYH_STRIP_2, DYH_FAN, DYH_CORE, DYH_ARC } dyh_shape;

/* Lines whose ends move smoothly with eta. It is empty unless eta[0] < eta[1]. */
typedef struct {
    dyh_shape shape;
    double eta[2];
} dyh_recoil_patch;

enum { DYH_RECOIL_PATCHES = 7 };

typedef struct {
    double k;        /* K */
    double log_mt;   /* ln(mT/sqrt(S)) */
    double y[2];     /* the ends of the rapidity range */
    double u_max[2]; /* of u1 and u2, at any of these rapidities */
    double s_max;
    double eta[2]; /* its whole range */
    double pivot[2];
    dyh_recoil_patch patch[DYH_RECOIL_PATCHES];
} dyh_recoil;

/* `k` is sqrt(qT^2 + the least s2), in units of mT. */
dyh_recoil dyh_recoil_make(double k, double log_mt, double y_low, double y_high);

bool dyh_recoil_is_open(const dyh_recoil *recoil);

/* Replaces the patches with arcs that meet where s has this value. */
void dyh_recoil_use_arcs(dyh_recoil *recoil, double s);

/* The relative error of the densities from rounding x. It grows as the phase space closes. */
double dyh_recoil_rounding(const dyh_recoil *recoil);

typedef struct {
    double eta;
    double slope;       /* da/dw */
    double convergence; /* minus its derivative with respect to eta */
    double w[2];        /* its ends */
} dyh_recoil_line;

dyh_recoil_line dyh_recoil_line_at(const dyh_recoil *recoil, dyh_shape shape, double eta);

typedef struct {
    double u[2];
    double excess;   /* s2 above its least value */
    double jacobian; /* du1 du2 = ds2 dDelta = jacobian d(eta) dw */
} dyh_recoil_point;

dyh_recoil_point dyh_recoil_point_at(const dyh_recoil *recoil, const dyh_recoil_line *line,
                                     double w);

#endif
