/* The asymptotic term: qT resummation expanded to O(alpha_s) and O(alpha_s^2). It is built from
 * resummation coefficients and splitting functions and uses none of the V+jet kernels. */
#ifndef DYH_ASYMPTOTIC_ASYMPTOTIC_H
#define DYH_ASYMPTOTIC_ASYMPTOTIC_H

#include "base/isa.h"
#include "process/process.h"

/* d(sigma)/(dm dqT dy) in the fixed frame, in pb/GeV^2 once multiplied by each structure's coupling
 * and propagator products (electroweak/weights.h). Only sigma_UL and sigma_4 are not zero. */
typedef struct {
    double sigma[DYH_MAX_STRUCTURES][DYHEL_HELICITIES]; /* at the process's order */
    double error[DYH_MAX_STRUCTURES][DYHEL_HELICITIES];
    double leading[DYH_MAX_STRUCTURES]; /* sigma_UL at O(alpha_s) */
} dyh_asymptotic;

/* Evaluates n rapidities at one m and qT, aiming at an error of `precision` times the leading
 * order. The term is zero where m e^|y| >= sqrt(S). The points of a call share much of the work.
 * Missing the precision is not a failure: the errors then say so. */
dyhel_status dyh_asymptotic_points(dyh_isa isa, const dyh_process *process,
                                   const dyh_variation *variation, double m, double qt, size_t n,
                                   const double *y, double precision, dyh_asymptotic *out,
                                   dyhel_error *error);

#endif
