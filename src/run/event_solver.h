/* The table from which a fit gives the cross sections of events. It is made when first asked for. */
#ifndef DYH_RUN_EVENT_SOLVER_H
#define DYH_RUN_EVENT_SOLVER_H

#include "card/settings.h"
#include "leptons/event_table.h"
#include "leptons/terms.h"

/* Start from all zeros. */
typedef struct {
    dyh_event_table table;
    dyh_terms *terms;
    bool current;
} dyh_event_solver;

void dyh_event_solver_clear(dyh_event_solver *solver);

/* To be called whenever an input changes, with whether the densities or the scales did. */
void dyh_event_solver_forget(dyh_event_solver *solver, bool densities);

/* For the settings' central variation. The settings are borrowed, and the same at every call. */
dyhel_status dyh_event_solver_solve(dyh_event_solver *solver, const dyh_context *context,
                                    const dyh_settings *settings, bool equal_beams,
                                    const dyh_event_arrays *events, dyhel_error *error);

#endif
