/* The integral of sections over the m and qT of a bin, for rapidities of one sign. */
#ifndef DYH_DIRECT_HALF_BIN_H
#define DYH_DIRECT_HALF_BIN_H

#include "base/context.h"
#include "direct/job.h"

/* The job that was asked for, and its leading order, with which the bin is surveyed. */
typedef struct {
    dyh_job *full, *leading;
} dyh_bin_jobs;

/* For y[0] < y < y[1], in the fixed frame. */
dyhel_status dyh_half_bin_integrate(const dyh_context *context, const dyh_bin_jobs *jobs,
                                    const dyh_bin *bin, const double y[2], dyh_tolerance tolerance,
                                    dyh_estimate *estimate, dyhel_error *error);

#endif
