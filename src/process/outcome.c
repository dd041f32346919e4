#include "process/outcome.h"

#include <math.h>

static const double FLOOR_SHARE = 1e-6;

/* An estimate can be small by accident, or because a helicity changes sign. A margin of up to this
 * factor guards against that wherever it takes no refinement: on all errors while they stay within
 * the tolerance, and on all but the largest in any case. */
static const double MARGIN = 3;

/* The margin leaves this much of the tolerance free. */
static const double QUOTED_SHARE = 0.9;

/* No error is quoted further below the largest of its bin. */
static const double WORST_OVER_LEAST = 300;

double dyh_with_margin(double error, double worst, double allowed)
{
    if (!(error > 0)) {
        return error;
    }
    const double room = QUOTED_SHARE * allowed;
    const double common = room > MARGIN * worst ? MARGIN : (room > worst ? room / worst : 1);
    const double own = MARGIN * error + worst / WORST_OVER_LEAST;
    return common * (own < worst ? own : worst);
}

double dyh_outcome_scale(double of_vjet, double of_asymptotic)
{
    return dyh_scale_of(of_vjet, DYH_ASYMPTOTIC_SHARE * of_asymptotic);
}

dyh_outcome dyh_outcome_of(dyh_term term, const dyh_estimate *vjet, const dyh_estimate *asymptotic)
{
    dyh_outcome outcome = {.scale = dyh_estimate_scale(vjet)};
    if (term != DYH_TERM_ASYMPTOTIC) {
        outcome.estimate = *vjet;
    }
    if (term != DYH_TERM_VJET) {
        dyh_estimate_add(&outcome.estimate, term == DYH_TERM_REMAINDER ? -1 : 1, asymptotic);
        outcome.scale = dyh_outcome_scale(outcome.scale, dyh_estimate_scale(asymptotic));
    }
    return outcome;
}

double dyh_outcome_excess(const dyh_outcome *outcome, dyh_tolerance tolerance)
{
    if (outcome->unseen) {
        return INFINITY;
    }
    const double worst = dyh_estimate_worst_error(&outcome->estimate);
    return worst == 0 ? 0 : worst / fmax(tolerance.relative * outcome->scale, tolerance.absolute);
}

dyh_tolerance dyh_tolerance_of_bins(double precision, const dyh_outcome *outcomes, size_t count)
{
    double total = 0;
    for (size_t k = 0; k < count; k++) {
        total += outcomes[k].scale;
    }
    return dyh_tolerance_of_total(precision, total);
}

dyh_tolerance dyh_tolerance_of_total(double precision, double sum_of_scales)
{
    return (dyh_tolerance){precision, precision * FLOOR_SHARE * sum_of_scales};
}
