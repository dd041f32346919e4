/* A term from qT = 0 at one point with qT > 0. V+jet comes from direct integration. */
#ifndef DYH_TOTAL_POINT_H
#define DYH_TOTAL_POINT_H

#include "base/context.h"
#include "process/outcome.h"

/* `point` is by dyhel_axis. Missing the precision is not a failure: the errors then say so. */
dyhel_status dyh_total_point(const dyh_context *context, const dyh_process *process,
                             const dyh_variation *variation, const double point[3],
                             double precision, dyh_outcome *outcome, dyhel_error *error);

#endif
