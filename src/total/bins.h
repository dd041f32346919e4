/* The bins of a term from qT = 0: the sum of its parts, and their refinement. */
#ifndef DYH_TOTAL_BINS_H
#define DYH_TOTAL_BINS_H

#include "base/context.h"
#include "process/outcome.h"
#include "total/layout.h"

typedef struct dyh_total_bins dyh_total_bins;

/* The request is copied. Later contexts may have at most `threads` threads. */
dyhel_status dyh_total_bins_new(const dyh_total_request *request, int threads,
                                dyh_total_bins **total, dyhel_error *error);
void dyh_total_bins_free(dyh_total_bins *total);

/* To be called whenever the densities, mu_r or mu_f change. Other changes need no notice. */
void dyh_total_bins_forget(dyh_total_bins *total);

/* The first call settles the plan. Later ones start from that, so that none depends on those
 * between; if `frozen` they keep the present plan, and are smooth in the inputs. Missing the
 * precision is not a failure: the errors then say so. All processes of the context take part. */
dyhel_status dyh_total_bins_solve(dyh_total_bins *total, const dyh_context *context,
                                  const dyh_variation *variation, bool frozen,
                                  dyh_outcome *outcomes, dyhel_error *error);

#endif
