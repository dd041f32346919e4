/* The terms from qT = 0 as a strategy: the total at fixed order or matched, and the resummed term.
 */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/share.h"
#include "run/strategy.h"
#include "total/bins.h"
#include "total/point.h"

typedef struct {
    dyh_problem problem;
    dyh_total_bins *bins; /* NULL for a point */
} state_from_zero;

static bool applies(const dyh_problem *problem)
{
    return dyh_has_born_terms(&problem->settings->process);
}

static double turn_off_end(const dyh_settings *settings)
{
    const dyh_variation_lists *lists = &settings->variations;
    double end = settings->central.resummation.turn_off[DYH_TURN_OFF_POINTS - 1];
    for (size_t k = 0; k < lists->parameter_count; k++) {
        if (dyh_parameter_named(lists->parameters[k].key)->kind == DYH_PARAMETER_OF_TURN_OFF) {
            end = fmax(end, lists->parameters[k].value);
        }
    }
    return end;
}

static dyhel_status create(const dyh_problem *problem, const dyh_context *context,
                           const dyh_variation *variation, void **state, dyhel_error *error)
{
    const dyh_settings *settings = problem->settings;
    state_from_zero *own = *state = calloc(1, sizeof *own);
    if (own == NULL) {
        return DYH_NO_MEMORY(error);
    }
    own->problem = *problem;
    const dyh_total_request request = {.process = settings->process,
                                       .binning = settings->binning,
                                       .precision = dyh_table_precision(settings, variation),
                                       .equal_beams = problem->needs.equal_beams,
                                       .varied_mu_f = problem->needs.varied_mu_f,
                                       .prepared = problem->needs.prepared,
                                       .turn_off_end = turn_off_end(settings),
                                       .usual = *variation};
    return problem->point != NULL
               ? DYHEL_OK
               : dyh_total_bins_new(&request, context->options.threads, &own->bins, error);
}

static void destroy(void *state)
{
    dyh_total_bins_free(((state_from_zero *)state)->bins);
    free(state);
}

static void forget(void *state)
{
    const state_from_zero *own = state;
    if (own->bins != NULL) {
        dyh_total_bins_forget(own->bins);
    }
}

static dyhel_status solve(void *state, const dyh_context *context, const dyh_variation *variation,
                          bool frozen, dyh_outcome *outcomes, dyhel_error *error)
{
    const state_from_zero *own = state;
    const dyh_settings *settings = own->problem.settings;
    if (own->bins != NULL) {
        return dyh_total_bins_solve(own->bins, context, variation, frozen, outcomes, error);
    }
    return dyh_share_status(context,
                            dyh_total_point(context, &settings->process, variation,
                                            own->problem.point, settings->precision, outcomes,
                                            error),
                            error);
}

const dyh_strategy dyh_from_zero = {applies, create, destroy, forget, solve};
