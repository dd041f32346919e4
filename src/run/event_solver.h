/* The table from which a fit gives the cross sections of events. It is made when first asked for.
 */
#ifndef DYH_RUN_EVENT_SOLVER_H
#define DYH_RUN_EVENT_SOLVER_H

#include "leptons/event_table.h"
#include "leptons/terms.h"
#include "run/strategy.h"

/* Start from all zeros. */
typedef struct {
    dyh_event_table table;
    dyh_terms *terms;
    bool current; /* the table is that of the present densities and scales, with: */
    dyh_variation tabulated;
} dyh_event_solver;

void dyh_event_solver_clear(dyh_event_solver *solver);

/* To be called whenever the densities or the scales change. */
void dyh_event_solver_forget(dyh_event_solver *solver);

/* For the settings' central variation. The settings are borrowed, and the same at every call. */
dyhel_status dyh_event_solver_solve(dyh_event_solver *solver, const dyh_context *context,
                                    const dyh_settings *settings, dyh_needs needs,
                                    const dyh_event_arrays *events, dyhel_error *error);

#endif
