/* Boson bins of V+jet, the asymptotic term or the remainder, from the table integrator. */
#ifndef DYH_RUN_TABULATED_BINS_H
#define DYH_RUN_TABULATED_BINS_H

#include "run/strategy.h"

/* The `solve` of dyh_tabulated_bins, without its resort to direct integration. */
dyhel_status dyh_tabulate_bins(void *state, const dyh_context *context,
                               const dyh_variation *variation, bool frozen, dyh_outcome *outcomes,
                               dyhel_error *error);

#endif
