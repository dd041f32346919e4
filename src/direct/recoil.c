#include "direct/recoil.h"

#include <float.h>
#include <math.h>

/* The u1 at which x1 = 1; for u2, reverse y. */
static double u_limit(const dyh_recoil *recoil, double y)
{
    return fmax(expm1(-recoil->log_mt - y), 0);
}

double dyh_recoil_eta_of_s(const dyh_recoil *recoil, double s)
{
    return acosh(fmax((s - 1 - recoil->k * recoil->k) / (2 * recoil->k), 1));
}

dyh_recoil dyh_recoil_make(double k, double log_mt, double y_low, double y_high)
{
    dyh_recoil recoil = {.k = k, .log_mt = log_mt, .s_max = exp(-2 * log_mt)};
    recoil.y[0] = fmax(y_low, log_mt);
    recoil.y[1] = fmin(y_high, -log_mt);
    recoil.u_max[0] = u_limit(&recoil, recoil.y[0]);
    recoil.u_max[1] = u_limit(&recoil, -recoil.y[1]);
    if (recoil.u_max[0] > 0 && recoil.u_max[1] > 0) {
        const double widest = dyh_recoil_eta_of_s(&recoil, recoil.s_max);
        recoil.eta[0] = fmax(log(k / recoil.u_max[1]), -widest);
        recoil.eta[1] = fmin(log(recoil.u_max[0] / k), widest);
    }
    return recoil;
}

void dyh_recoil_corners(const dyh_recoil *recoil, double eta[2])
{
    for (int end = 0; end < 2; end++) {
        const double y = recoil->y[1 - end];
        eta[end] = asinh((u_limit(recoil, y) - u_limit(recoil, -y)) / (2 * recoil->k));
    }
}

double dyh_recoil_rounding(const dyh_recoil *recoil)
{
    /* The densities vanish like this power of 1 - x, or more slowly. */
    const double power = 8;
    const double u1_min = recoil->k * exp(recoil->eta[0]);
    const double u2_min = recoil->k * exp(-recoil->eta[1]);
    const double room =
        fmin(log1p(recoil->u_max[0]) - log1p(u1_min), log1p(recoil->u_max[1]) - log1p(u2_min));
    return fmin(power * DBL_EPSILON * (1 - recoil->log_mt) / fmax(room, DBL_EPSILON), 1);
}

dyh_recoil_line dyh_recoil_line_at(const dyh_recoil *recoil, double eta)
{
    const double u1 = recoil->k * exp(eta);
    const double u2 = recoil->k * exp(-eta);
    /* The step in both u1 and u2 to the nearest of the three limits. */
    const double spare = fmax(recoil->s_max - (1 + u1) * (1 + u2), 0);
    const double middle = 1 + (u1 + u2) / 2;
    const double to_s_max = spare / (middle + sqrt(middle * middle + spare));
    const double to_u_max = fmin(recoil->u_max[0] - u1, recoil->u_max[1] - u2);
    const double step = fmax(fmin(to_s_max, to_u_max), 0);
    return (dyh_recoil_line){.half_difference = (u1 - u2) / 2,
                             .half_sum = (u1 + u2) / 2,
                             .w_max = log1p(step * (u1 + u2 + step) / (recoil->k * recoil->k))};
}

dyh_recoil_point dyh_recoil_point_at(const dyh_recoil *recoil, const dyh_recoil_line *line,
                                     double w)
{
    const double excess = recoil->k * recoil->k * expm1(w);
    const double product = recoil->k * recoil->k + excess;
    const double half_sum = sqrt(line->half_difference * line->half_difference + product);
    const double larger = half_sum + fabs(line->half_difference);
    const double smaller = product / larger;
    const int beam = line->half_difference < 0;
    dyh_recoil_point point = {.excess = excess, .jacobian = product * line->half_sum / half_sum};
    point.u[beam] = larger;
    point.u[1 - beam] = smaller;
    return point;
}
