/* The fixed-order cross section below a cut in qT, without the power corrections in that cut.
 *
 * Its derivative in the cut is the asymptotic term at the process's own scales. For a scale that
 * depends on qT it is the cumulant at the scale m and a cut that goes to zero, plus the integral of
 * the asymptotic term from there. */
#ifndef DYH_COLLINEAR_CUMULANT_H
#define DYH_COLLINEAR_CUMULANT_H

#include "collinear/born_job.h"

/* With the scale mT the cut must not exceed this qT/m. The densities are a parabola in ln mT there,
 * to 5e-8 of the Born term. */
#define DYH_LARGEST_CUT_OVER_M 0.25

/* Fills the job's table. */
dyhel_status dyh_cumulant_fill(const dyh_born_job *job, dyhel_error *error);

#endif
