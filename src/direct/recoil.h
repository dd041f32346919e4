/* The phase space of the recoil at one boson mass and qT, for a range of the boson's rapidity.
 *
 * In the plane of u1 and u2 (kernels/real.h) it is bounded by a hyperbola of the least recoil mass,
 * u1 u2 = K^2, and by x1 < 1 and x2 < 1. It is covered with lines of constant u1 - u2. A line
 * starts on the hyperbola at u1 = K e^eta, and has the coordinate w = ln(u1 u2/K^2). At low qT the
 * larger of u1 and u2 hardly changes along a line, so the knots of a PDF grid lie at fixed eta.
 */
#ifndef DYH_DIRECT_RECOIL_H
#define DYH_DIRECT_RECOIL_H

typedef struct {
    double k;        /* K */
    double log_mt;   /* ln(mT/sqrt(S)) */
    double y[2];     /* the ends of the rapidity range */
    double u_max[2]; /* of u1 and u2, at any of these rapidities */
    double s_max;
    double eta[2]; /* the ends of the range of eta; empty unless eta[0] < eta[1] */
} dyh_recoil;

/* `k` is sqrt(qT^2 + the least s2), in units of mT. */
dyh_recoil dyh_recoil_make(double k, double log_mt, double y_low, double y_high);

/* The two values of eta, ascending, at which the far end of a line turns a corner. */
void dyh_recoil_corners(const dyh_recoil *recoil, double eta[2]);

/* The eta > 0 at which lines start with this s, or 0 if all start above it. */
double dyh_recoil_eta_of_s(const dyh_recoil *recoil, double s);

/* The relative error of densities that comes from rounding x. It grows as the phase space closes.
 */
double dyh_recoil_rounding(const dyh_recoil *recoil);

typedef struct {
    double half_difference; /* (u1 - u2)/2 */
    double half_sum;        /* (u1 + u2)/2 at its start */
    double w_max;
} dyh_recoil_line;

dyh_recoil_line dyh_recoil_line_at(const dyh_recoil *recoil, double eta);

typedef struct {
    double u[2];
    double excess;   /* s2 above its least value */
    double jacobian; /* du1 du2 = ds2 dDelta = jacobian d(eta) dw */
} dyh_recoil_point;

dyh_recoil_point dyh_recoil_point_at(const dyh_recoil *recoil, const dyh_recoil_line *line,
                                     double w);

#endif
