/* Outcomes by direct integration, shared out between the processes of the context. */
#ifndef DYH_RUN_ONE_BY_ONE_H
#define DYH_RUN_ONE_BY_ONE_H

#include "base/context.h"
#include "card/settings.h"
#include "process/outcome.h"

/* `point` is by dyhel_axis, or NULL for every bin of the settings. */
dyhel_status dyh_integrate_each(const dyh_context *context, const dyh_settings *settings,
                                const double *point, const dyh_variation *variation,
                                dyh_outcome *outcomes, dyhel_error *error);

/* Improves those bins of `outcomes` that the tables could not resolve. */
dyhel_status dyh_rescue_bins(const dyh_context *context, const dyh_settings *settings,
                             const dyh_variation *variation, dyh_outcome *outcomes,
                             dyhel_error *error);

#endif
