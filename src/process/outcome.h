/* The term that a card asks for, formed from V+jet and the asymptotic term, and its precision. */
#ifndef DYH_PROCESS_OUTCOME_H
#define DYH_PROCESS_OUTCOME_H

#include "process/process.h"

typedef struct {
    dyh_estimate estimate;
    double scale; /* what its precision is relative to */
    bool unseen;  /* the integrator may have missed what it holds, so that the errors say nothing */
} dyh_outcome;

/* Far above qT = m, and at V+jet's kinematic edge, the asymptotic term dwarfs the cross section.
 * The scale of an outcome is that of V+jet, but at least this share of the asymptotic term's. */
#define DYH_ASYMPTOTIC_SHARE 0.3
double dyh_outcome_scale(double of_vjet, double of_asymptotic);

/* Forms the term from its ingredients. */
dyh_outcome dyh_outcome_of(dyh_term term, const dyh_estimate *vjet, const dyh_estimate *asymptotic);

/* The worst error over the error allowed: at most 1 if the tolerance is met, and infinite for an
 * outcome that is unseen. */
double dyh_outcome_excess(const dyh_outcome *outcome, dyh_tolerance tolerance);

/* The error to quote for one helicity, given the worst of its bin and what that is allowed. */
double dyh_with_margin(double error, double worst, double allowed);

/* The tolerance for a set of bins. One that holds under a millionth of their sum is allowed the
 * error of a bin that holds a millionth. */
dyh_tolerance dyh_tolerance_of_bins(double precision, const dyh_outcome *outcomes, size_t count);
dyh_tolerance dyh_tolerance_of_total(double precision, double sum_of_scales);

#endif
