/* Outcomes by direct integration, shared out between the processes of the context. */
#ifndef DYH_RUN_ONE_BY_ONE_H
#define DYH_RUN_ONE_BY_ONE_H

#include "run/strategy.h"

/* Improves those bins of `outcomes` that the tables could not resolve. */
dyhel_status dyh_rescue_bins(const dyh_context *context, const dyh_settings *settings,
                             const dyh_variation *variation, dyh_outcome *outcomes,
                             dyhel_error *error);

#endif
