#include "process/estimate.h"

#include <math.h>

#include "base/constants.h"

double dyh_scale_of(double sigma_ul, double leading)
{
    return fabs(sigma_ul) > fabs(leading) ? fabs(sigma_ul) : fabs(leading);
}

double dyh_estimate_scale(const dyh_estimate *estimate)
{
    return dyh_scale_of(estimate->sigma[DYH_UL], estimate->leading);
}

double dyh_estimate_allowance(const dyh_estimate *estimate, dyh_tolerance tolerance)
{
    return fmax(tolerance.relative * dyh_estimate_scale(estimate), tolerance.absolute);
}

double dyh_estimate_worst_error(const dyh_estimate *estimate)
{
    double worst = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        worst = estimate->error[i] > worst ? estimate->error[i] : worst;
    }
    return worst;
}

void dyh_estimate_add(dyh_estimate *sum, double factor, const dyh_estimate *term)
{
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        sum->sigma[i] += factor * term->sigma[i];
        sum->error[i] += fabs(factor) * term->error[i];
    }
    sum->leading += factor * term->leading;
}
