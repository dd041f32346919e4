/* Direct integration: each point and each bin on its own, by nested adaptive quadrature.
 *
 * `process->term` is DYH_TERM_VJET or DYH_TERM_ASYMPTOTIC. The errors cover every integral, inner
 * ones included. Missing the tolerance is not a failure: the errors then say so.
 */
#ifndef DYH_DIRECT_DIRECT_H
#define DYH_DIRECT_DIRECT_H

#include "base/context.h"
#include "process/process.h"

/* d(sigma_i)/(dm dqT dy), which is zero beyond the kinematic edge. Cuts play no part. */
dyhel_status dyh_direct_point(const dyh_context *context, const dyh_process *process,
                              const dyh_variation *variation, double m, double qt, double y,
                              dyh_tolerance tolerance, dyh_estimate *estimate, dyhel_error *error);

/* One bin, within the cuts, which keep qT above zero. */
dyhel_status dyh_direct_bin(const dyh_context *context, const dyh_process *process,
                            const dyh_variation *variation, const dyh_bin *bin,
                            dyh_tolerance tolerance, dyh_estimate *estimate, dyhel_error *error);

#endif
