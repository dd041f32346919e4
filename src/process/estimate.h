/* Cross sections with their integration errors, and when those are small enough. */
#ifndef DYH_PROCESS_ESTIMATE_H
#define DYH_PROCESS_ESTIMATE_H

#include "dyhel.h"

/* The cross sections of one bin or point, in the process's sign convention. */
typedef struct {
    double sigma[DYHEL_HELICITIES];
    double error[DYHEL_HELICITIES];
    double leading; /* sigma_UL at O(alpha_s), whatever the order asked for */
} dyh_estimate;

/* Direct integration carries `leading` as a tenth helicity. */
enum { DYH_LEADING = DYHEL_HELICITIES };

/* An error is small enough below `relative` times dyh_estimate_scale, or below `absolute`. */
typedef struct {
    double relative, absolute;
} dyh_tolerance;

/* What `precision` is relative to: |sigma_UL| or its leading order, whichever is larger. */
double dyh_estimate_scale(const dyh_estimate *estimate);
double dyh_scale_of(double sigma_ul, double leading);

/* The error that the tolerance allows this estimate. */
double dyh_estimate_allowance(const dyh_estimate *estimate, dyh_tolerance tolerance);

double dyh_estimate_worst_error(const dyh_estimate *estimate);

/* Adds `factor` times `term` to `sum`. Errors add in magnitude. */
void dyh_estimate_add(dyh_estimate *sum, double factor, const dyh_estimate *term);

#endif
