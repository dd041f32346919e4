#include "run/event_solver.h"

#include <math.h>

#include "base/error.h"

/* At single points, the ripple of a PDF grid makes a finer aim a waste of time. */
static const double FINEST_PRECISION = 1e-4;

void dyh_event_solver_clear(dyh_event_solver *solver)
{
    dyh_terms_free(solver->terms);
    dyh_event_table_clear(&solver->table);
    *solver = (dyh_event_solver){0};
}

void dyh_event_solver_forget(dyh_event_solver *solver)
{
    if (solver->terms != NULL) {
        dyh_terms_forget(solver->terms);
    }
    solver->current = false;
}

static dyhel_status start(dyh_event_solver *solver, const dyh_settings *settings, dyh_needs needs,
                          dyhel_error *error)
{
    const dyh_process *process = &settings->process;
    if (process->term == DYH_TERM_ASYMPTOTIC || process->term == DYH_TERM_REMAINDER) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "term: events are weighted with vjet, total or resummed; for this term, "
                        "ask for one point at a time");
    }
    dyh_region region =
        dyh_region_of(process, &settings->binning, fmax(settings->precision, FINEST_PRECISION),
                      needs.equal_beams);
    dyh_region_expect(&region, &settings->central, false);
    DYH_TRY(dyh_event_table_init(&solver->table, &region, error));
    const dyh_terms_request request = {.region = &solver->table.region,
                                       .box = solver->table.box,
                                       .helicities = DYHEL_HELICITIES,
                                       .varied_mu_f = needs.varied_mu_f,
                                       .usual_inputs = settings->central.electroweak};
    return dyh_terms_new(&request, &solver->terms, error);
}

dyhel_status dyh_event_solver_solve(dyh_event_solver *solver, const dyh_context *context,
                                    const dyh_settings *settings, dyh_needs needs,
                                    const dyh_event_arrays *events, dyhel_error *error)
{
    solver->current =
        solver->current && dyh_same_inputs(&settings->central, &solver->tabulated, false);
    const dyh_context filling = dyh_context_part(context, 0, solver->current ? 0 : 0.5);
    const dyh_context reading = dyh_context_part(context, solver->current ? 0 : 0.5, 1);
    if (solver->terms != NULL && dyh_is_matched(&settings->process) &&
        settings->central.resummation.turn_off[DYH_TURN_OFF_POINTS - 1] >
            dyh_region_last_kink(&solver->table.region)) {
        dyh_event_solver_clear(solver);
    }
    const bool is_first = solver->terms == NULL;
    dyhel_status status = is_first ? start(solver, settings, needs, error) : DYHEL_OK;
    if (status == DYHEL_OK && !solver->current) {
        /* With one plan for all variations, most of the error cancels in their ratios. */
        const dyh_source source = dyh_terms_source(solver->terms, &settings->central,
                                                   is_first ? DYH_PLAN_SETTLE : DYH_PLAN_FROZEN);
        status = dyh_event_table_fill(&solver->table, &filling, &source, error);
    }
    if (status != DYHEL_OK) {
        dyh_event_solver_clear(solver);
        return status;
    }
    solver->current = true;
    solver->tabulated = settings->central;
    return dyh_event_table_read(&solver->table, &reading, events, error);
}
