#include "pdf/alphas.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/sort.h"
#include "pdf/hermite.h"

/* 1/alpha_s is nearly straight in ln Q^2, so these few steps give about ten digits. Their number is
 * fixed so that the result is smooth in Q. */
enum { RUNGE_KUTTA_STEPS = 96 };

static double from_table(const dyh_alphas *alphas, double q)
{
    const double *log_q = alphas->log_q;
    const double *value = alphas->value;
    if (q >= alphas->q[alphas->count - 1]) {
        return value[alphas->count - 1];
    }
    if (q < alphas->q[0]) {
        size_t next = 1;
        while (log_q[next] == log_q[0]) {
            next++;
        }
        return value[0] *
               pow(value[next] / value[0], (log(q) - log_q[0]) / (log_q[next] - log_q[0]));
    }
    const size_t interval = dyh_find_interval(alphas->q, alphas->count, q);
    const dyh_stencil stencil = dyh_stencil_cubic(log_q, alphas->count, interval, log(q));
    double sum = 0;
    for (int k = 0; k < DYH_STENCIL; k++) {
        sum += stencil.weight[k] * value[stencil.knot[k]];
    }
    return sum;
}

/* d(alpha_s)/d(ln Q^2) = -sum of beta[k] alpha_s^(k + 2), in MS-bar. Orders beyond `loops` are 0.
 * The numbers are rounded as in LHAPDF, so as to give its values. */
static void beta_function(int flavours, int loops, double beta[DYH_MAX_LOOPS])
{
    const double n = flavours;
    const double all[DYH_MAX_LOOPS] = {
        0.875352187 - n * 0.053051647,
        0.6459225457 - n * 0.0802126037,
        0.719864327 - n * (0.14090449 - n * 0.00303291339),
        1.172686 - n * (0.2785458 - n * (0.01624467 + n * 6.01247e-5)),
        1.714138 - n * (0.5940794 - n * (0.05607482 - n * (7.380571e-4 + n * 5.87968e-6))),
    };
    for (int k = 0; k < DYH_MAX_LOOPS; k++) {
        beta[k] = k < loops ? all[k] : 0;
    }
}

static int flavours_at(const dyh_alphas *alphas, double q)
{
    int flavours = alphas->fewest_flavours;
    while (flavours < alphas->most_flavours && alphas->threshold[flavours + 1] < q) {
        flavours++;
    }
    return flavours;
}

/* The expansion in 1/ln(Q^2/Lambda^2). */
static double analytic(const dyh_alphas *alphas, double q)
{
    const int flavours = flavours_at(alphas, q);
    if (q <= alphas->lambda[flavours]) {
        return NAN;
    }
    double beta[DYH_MAX_LOOPS];
    beta_function(flavours, alphas->loops, beta);
    const double b1 = beta[1] / beta[0];
    const double b2 = beta[2] / beta[0];
    const double b3 = beta[3] / beta[0];
    const double t = 2 * log(q / alphas->lambda[flavours]);
    const double l = log(t);
    const double term[DYH_MAX_ANALYTIC_LOOPS] = {
        1,
        -b1 * l,
        b1 * b1 * (l * l - l - 1) + b2,
        -b1 * b1 * b1 * (l * l * l - 2.5 * l * l - 2 * l + 0.5) - 3 * b1 * b2 * l + 0.5 * b3,
    };
    double sum = 0;
    for (int k = alphas->loops - 1; k >= 0; k--) {
        sum = (sum + term[k]) / (beta[0] * t);
    }
    return sum;
}

/* d(1/alpha_s)/d(ln Q^2) */
static double inverse_slope(const double beta[DYH_MAX_LOOPS], double inverse)
{
    if (!(inverse > 0)) {
        return NAN;
    }
    double sum = 0;
    for (int k = DYH_MAX_LOOPS - 1; k >= 0; k--) {
        sum = sum / inverse + beta[k];
    }
    return sum;
}

static double run(int flavours, int loops, double value, double from, double to)
{
    double beta[DYH_MAX_LOOPS];
    beta_function(flavours, loops, beta);
    const double step = 2 * log(to / from) / RUNGE_KUTTA_STEPS;
    double inverse = 1 / value;
    for (int k = 0; k < RUNGE_KUTTA_STEPS; k++) {
        const double k1 = inverse_slope(beta, inverse);
        const double k2 = inverse_slope(beta, inverse + step * k1 / 2);
        const double k3 = inverse_slope(beta, inverse + step * k2 / 2);
        const double k4 = inverse_slope(beta, inverse + step * k3);
        inverse += step * (k1 + 2 * (k2 + k3) + k4) / 6;
    }
    return 1 / inverse;
}

/* alpha_s across the threshold of quark `heavy`, upwards or downwards. As in LHAPDF, the mass
 * counts as an MS-bar mass, and n-loop running is matched at n loops, up to four. */
static double decouple(const dyh_alphas *alphas, int heavy, bool upwards, double value)
{
    const double n = heavy - 1;
    const double l = 2 * log(alphas->threshold[heavy] / alphas->mass[heavy]);
    const double down[] = {
        -l / 6,
        11.0 / 72 + l * (-11.0 / 24 + l / 36),
        0.972057 - 0.0846515 * n +
            l * (-1.65799 + 0.116319 * n + l * (0.0920139 - 0.0277778 * n - l / 216)),
        5.17035 - n * (1.00993 + 0.0219784 * n) +
            l * (-8.42914 + n * (1.30983 + 0.0367852 * n) +
                 l * (0.629919 - n * (0.143036 - 0.00371335 * n) +
                      l * (-0.181617 - n * (0.0244985 - 0.00308642 * n) + l / 1296))),
    };
    /* The inverse of that series. */
    const double d1 = down[0];
    const double d2 = down[1];
    const double up[] = {
        -d1,
        2 * d1 * d1 - d2,
        5 * d1 * (d2 - d1 * d1) - down[2],
        d1 * d1 * (14 * d1 * d1 - 21 * d2) + 6 * d1 * down[2] + 3 * d2 * d2 - down[3],
    };
    const int terms = (int)(sizeof down / sizeof *down);
    double sum = 0;
    for (int k = (alphas->loops < terms ? alphas->loops : terms) - 1; k >= 0; k--) {
        sum = (sum + (upwards ? up[k] : down[k])) * value / DYH_PI;
    }
    return value * (1 + sum);
}

static double solve(const dyh_alphas *alphas, double q)
{
    const int flavours = flavours_at(alphas, q);
    double at = alphas->reference_q;
    double value = alphas->reference_value;
    int active = flavours_at(alphas, at);
    while (active != flavours) {
        const bool upwards = active < flavours;
        const int heavy = upwards ? active + 1 : active;
        value = run(active, alphas->loops, value, at, alphas->threshold[heavy]);
        value = decouple(alphas, heavy, upwards, value);
        at = alphas->threshold[heavy];
        active += upwards ? 1 : -1;
    }
    return run(active, alphas->loops, value, at, q);
}

double dyh_alphas_at(const dyh_alphas *alphas, double q)
{
    if (alphas->type == DYH_ALPHAS_TABLE) {
        return from_table(alphas, q);
    }
    if (alphas->loops == 0) {
        return alphas->reference_value;
    }
    return alphas->type == DYH_ALPHAS_ODE ? solve(alphas, q) : analytic(alphas, q);
}

void dyh_alphas_clear(dyh_alphas *alphas)
{
    free(alphas->q);
    free(alphas->log_q);
    free(alphas->value);
}
