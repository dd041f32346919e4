#include "run/tabulated_bins.h"

#include <stdlib.h>

#include "base/error.h"
#include "run/one_by_one.h"
#include "tables/integrator.h"

/* After the nine helicities come the sigma_UL that the precision is relative to. */
enum { VJET_LEADING = DYHEL_HELICITIES, VJET, ASYMPTOTIC_LEADING, ASYMPTOTIC, COMPONENTS };

typedef struct {
    const dyh_settings *settings;
    size_t bins, components;
    dyh_integrator *integrator;
    dyh_bin_integrals integrals;
} tabulation;

static bool applies(const dyh_problem *problem)
{
    return problem->point == NULL && problem->settings->method == DYH_METHOD_FAST;
}

static void destroy(void *state)
{
    tabulation *own = state;
    dyh_integrator_free(own->integrator);
    dyh_bin_integrals_clear(&own->integrals);
    free(own);
}

static dyhel_status create(const dyh_problem *problem, const dyh_context *context,
                           const dyh_variation *variation, void **state, dyhel_error *error)
{
    const dyh_settings *settings = problem->settings;
    const dyh_process *process = &settings->process;
    dyh_table_request request = {
        .process = *process,
        .binning = settings->binning,
        .components = {[VJET_LEADING] = {DYH_TERM_VJET, DYH_ORDER_LO, DYH_UL, true, false},
                       [VJET] = {DYH_TERM_VJET, process->order, DYH_UL, true, false},
                       [ASYMPTOTIC_LEADING] = {DYH_TERM_ASYMPTOTIC, DYH_ORDER_LO, DYH_UL, true,
                                               false},
                       [ASYMPTOTIC] = {DYH_TERM_ASYMPTOTIC, process->order, DYH_UL, true, false}},
        .component_count = process->term == DYH_TERM_VJET ? VJET : COMPONENTS,
        .precision = dyh_table_precision(settings, variation),
        .equal_beams = problem->needs.equal_beams,
        .varied_mu_f = problem->needs.varied_mu_f,
        .prepared = problem->needs.prepared,
        .usual_inputs = variation->electroweak};
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        request.components[i] = (dyh_component){process->term, process->order, i, false, false};
    }
    tabulation *own = *state = calloc(1, sizeof *own);
    if (own == NULL) {
        return DYH_NO_MEMORY(error);
    }
    *own = (tabulation){.settings = settings,
                        .bins = dyh_binning_count(&settings->binning),
                        .components = request.component_count};
    DYH_TRY(dyh_integrator_new(&request, context->options.threads, &own->integrator, error));
    return dyh_bin_integrals_init(&own->integrals, &request, error);
}

static void forget(void *state)
{
    dyh_integrator_forget(((tabulation *)state)->integrator);
}

static double scale_of(const void *user, size_t bin, const double *values)
{
    (void)bin;
    const dyh_term term = ((const tabulation *)user)->settings->process.term;
    const bool alone = term == DYH_TERM_VJET;
    return dyh_outcome_scale(dyh_scale_of(values[alone ? DYH_UL : VJET], values[VJET_LEADING]),
                             alone ? 0
                                   : dyh_scale_of(values[ASYMPTOTIC], values[ASYMPTOTIC_LEADING]));
}

dyhel_status dyh_tabulate_bins(void *state, const dyh_context *context,
                               const dyh_variation *variation, bool frozen, dyh_outcome *outcomes,
                               dyhel_error *error)
{
    const tabulation *own = state;
    const dyh_term term = own->settings->process.term;
    const dyh_bin_goal goal = {.scale = scale_of, .user = own};
    DYH_TRY((frozen ? dyh_integrator_evaluate : dyh_integrator_converge)(
        own->integrator, context, variation, &goal, own->integrals, error));
    for (size_t bin = 0; bin < own->bins; bin++) {
        const double *values = own->integrals.value + bin * own->components;
        dyh_outcome *outcome = &outcomes[bin];
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            outcome->estimate.sigma[i] = values[i];
            outcome->estimate.error[i] = own->integrals.error[bin * own->components + (size_t)i];
        }
        outcome->estimate.leading = term != DYH_TERM_ASYMPTOTIC ? values[VJET_LEADING] : 0;
        if (term != DYH_TERM_VJET) {
            outcome->estimate.leading +=
                (term == DYH_TERM_REMAINDER ? -1 : 1) * values[ASYMPTOTIC_LEADING];
        }
        outcome->scale = scale_of(own, bin, values);
        outcome->unseen = own->integrals.unseen[bin];
    }
    return DYHEL_OK;
}

static dyhel_status solve(void *state, const dyh_context *context, const dyh_variation *variation,
                          bool frozen, dyh_outcome *outcomes, dyhel_error *error)
{
    const tabulation *own = state;
    const dyh_context tables = dyh_context_part(context, 0, 0.9);
    const dyh_context rest = dyh_context_part(context, 0.9, 1);
    DYH_TRY(dyh_tabulate_bins(state, &tables, variation, frozen, outcomes, error));
    return frozen ? DYHEL_OK : dyh_rescue_bins(&rest, own->settings, variation, outcomes, error);
}

const dyh_strategy dyh_tabulated_bins = {applies, create, destroy, forget, solve};
