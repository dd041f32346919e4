#include "direct/recoil.h"

#include <float.h>
#include <math.h>

/* The w of the pivot, if there is room for more than the fan. */
static const double PIVOT_W = 1.5;

/* The u1 at which x1 = 1; for u2, reverse y. */
static double u_limit(const dyh_recoil *recoil, double y)
{
    return fmax(expm1(-recoil->log_mt - y), 0);
}

/* The eta > 0 at which lines start with this s, or 0 if all start above it. */
static double eta_of_s(const dyh_recoil *recoil, double s)
{
    return acosh(fmax((s - 1 - recoil->k * recoil->k) / (2 * recoil->k), 1));
}

/* The largest a (beam 0) or b (beam 1) when the other of the two has the value `other`. */
static double farthest(const dyh_recoil *recoil, int beam, double other)
{
    double u = recoil->u_max[beam];
    if (recoil->y[0] < recoil->y[1]) {
        u = fmin(u, recoil->s_max / (1 + recoil->k * exp(other)) - 1);
    }
    return u > 0 ? log(u / recoil->k) : -other;
}

static double clamp(double x, double low, double high)
{
    return fmin(fmax(x, low), high);
}

static void place_pivot(dyh_recoil *recoil)
{
    const double *eta = recoil->eta;
    double half = (eta[1] - eta[0] < 1.5 * PIVOT_W ? eta[1] - eta[0] : PIVOT_W) / 2;
    const double centre = clamp(0, eta[0] + half, eta[1] - half);
    if (recoil->y[0] < recoil->y[1]) {
        /* sqrt(u1 u2) where s = s_max at this Delta. */
        const double spare = recoil->s_max - 1;
        const double reach = spare / (cosh(centre) + sqrt(cosh(centre) * cosh(centre) + spare));
        half = clamp(log(reach / recoil->k), 0, half);
    }
    recoil->pivot[0] = half + centre;
    recoil->pivot[1] = half - centre;
}

/* A difference in a or b that is more than rounding. */
static bool exceeds(double high, double low)
{
    return high - low > 16 * DBL_EPSILON * (1 + fabs(high));
}

static dyh_recoil_patch make_patch(dyh_shape shape, double from, double to)
{
    return (dyh_recoil_patch){shape, {from, exceeds(to, from) ? to : from}};
}

/* Each strip and the core are cut where the far end of their lines turns onto s = s_max. */
static void lay_patches(dyh_recoil *recoil)
{
    const double *eta = recoil->eta;
    const double *pivot = recoil->pivot;
    const double right = clamp(farthest(recoil, 0, pivot[1]), pivot[0], eta[1]);
    const double top = clamp(farthest(recoil, 1, pivot[0]), pivot[1], -eta[0]);
    const double core_end = exceeds(top, pivot[1]) ? right : pivot[0];
    const double u_turn = u_limit(recoil, recoil->y[1]);
    const double turn = u_turn > 0 ? clamp(log(u_turn / recoil->k), pivot[0], core_end) : pivot[0];
    recoil->patch[0] = make_patch(DYH_STRIP_2, eta[0], -top);
    recoil->patch[1] = make_patch(DYH_STRIP_2, -top, -pivot[1]);
    recoil->patch[2] = make_patch(DYH_FAN, -pivot[1], pivot[0]);
    recoil->patch[3] = make_patch(DYH_STRIP_1, pivot[0], right);
    recoil->patch[4] = make_patch(DYH_STRIP_1, right, eta[1]);
    recoil->patch[5] = make_patch(DYH_CORE, pivot[0], turn);
    recoil->patch[6] = make_patch(DYH_CORE, turn, core_end);
}

dyh_recoil dyh_recoil_make(double k, double log_mt, double y_low, double y_high)
{
    dyh_recoil recoil = {.k = k, .log_mt = log_mt, .s_max = exp(-2 * log_mt)};
    recoil.y[0] = fmax(y_low, log_mt);
    recoil.y[1] = fmin(y_high, -log_mt);
    recoil.u_max[0] = u_limit(&recoil, recoil.y[0]);
    recoil.u_max[1] = u_limit(&recoil, -recoil.y[1]);
    if (recoil.u_max[0] > 0 && recoil.u_max[1] > 0) {
        const double widest = y_low < y_high ? eta_of_s(&recoil, recoil.s_max) : INFINITY;
        recoil.eta[0] = fmax(log(k / recoil.u_max[1]), -widest);
        recoil.eta[1] = fmin(log(recoil.u_max[0] / k), widest);
    }
    if (dyh_recoil_is_open(&recoil)) {
        place_pivot(&recoil);
        lay_patches(&recoil);
    }
    return recoil;
}

bool dyh_recoil_is_open(const dyh_recoil *recoil)
{
    return recoil->eta[0] < recoil->eta[1];
}

void dyh_recoil_use_arcs(dyh_recoil *recoil, double s)
{
    const double *eta = recoil->eta;
    const double place = eta_of_s(recoil, s);
    const double ends[] = {eta[0], clamp(-place, eta[0], eta[1]), clamp(place, eta[0], eta[1]),
                           eta[1]};
    for (int p = 0; p < DYH_RECOIL_PATCHES; p++) {
        recoil->patch[p] =
            p < 3 ? make_patch(DYH_ARC, ends[p], ends[p + 1]) : (dyh_recoil_patch){0};
    }
}

double dyh_recoil_rounding(const dyh_recoil *recoil)
{
    /* The densities vanish like this power of 1 - x, or more slowly. */
    const double power = 8;
    const double k = recoil->k;
    const double *eta = recoil->eta;
    const double least_s = 1 + k * k + 2 * k * cosh(clamp(0, eta[0], eta[1]));
    double room = log(recoil->s_max / least_s);
    room = fmin(room, log1p(recoil->u_max[0]) - log1p(k * exp(eta[0])));
    room = fmin(room, log1p(recoil->u_max[1]) - log1p(k * exp(-eta[1])));
    return power * DBL_EPSILON * (1 - recoil->log_mt) / fmax(room, DBL_EPSILON);
}

dyh_recoil_line dyh_recoil_line_at(const dyh_recoil *recoil, dyh_shape shape, double eta)
{
    const double *pivot = recoil->pivot;
    const double fan = pivot[0] + pivot[1];
    switch (shape) {
    case DYH_STRIP_1:
        return (dyh_recoil_line){eta, 0, 0, {0, fmin(pivot[1], farthest(recoil, 1, eta)) + eta}};
    case DYH_STRIP_2:
        return (dyh_recoil_line){eta, 1, 0, {0, fmin(pivot[0], farthest(recoil, 0, -eta)) - eta}};
    case DYH_FAN:
        return (dyh_recoil_line){eta, (pivot[0] - eta) / fan, 1 / fan, {0, fan}};
    case DYH_CORE:
        return (dyh_recoil_line){eta, 0, 0, {pivot[1] + eta, farthest(recoil, 1, eta) + eta}};
    default:
        return (dyh_recoil_line){eta, 0, 0, {0, INFINITY}};
    }
}

dyh_recoil_point dyh_recoil_point_at(const dyh_recoil *recoil, const dyh_recoil_line *line,
                                     double w)
{
    const double u1 = recoil->k * exp(line->eta + line->slope * w);
    const double excess = recoil->k * recoil->k * expm1(w);
    const double product = recoil->k * recoil->k + excess;
    return (dyh_recoil_point){{u1, product / u1}, excess, product * (1 - line->convergence * w)};
}
