#include "run/fiducial_bins.h"

#include <stdlib.h>

#include "base/constants.h"
#include "base/error.h"
#include "card/resummation.h"
#include "leptons/terms.h"
#include "run/changes.h"

typedef struct {
    const dyh_settings *settings;
    dyh_region region;
    dyh_terms_request request;
    bool prepared;          /* the mass may change later */
    dyh_fiducial *fiducial; /* NULL until the first variation */
    dyh_terms *terms;
    bool summed; /* the fiducial holds the sums of the present densities and scales, with: */
    dyh_variation summed_variation;
    bool unadapted; /* the terms were made while frozen */
} fiducial_solver;

static bool applies(const dyh_problem *problem)
{
    return dyh_selection_is_used(&problem->settings->leptons);
}

static void expect_scans(fiducial_solver *solver, dyh_varied varied, const dyh_scan_point *points,
                         size_t count)
{
    const dyh_densities none = {.beam = {NULL, NULL}};
    for (size_t k = 0; k < count; k++) {
        const dyh_change change = {.varied = varied, .scan = points[k]};
        const dyh_variation variation = dyh_change_apply(solver->settings, &change, &none);
        dyh_region_expect(&solver->region, &variation, false);
    }
}

static dyhel_status create(const dyh_problem *problem, const dyh_context *context,
                           const dyh_variation *variation, void **state, dyhel_error *error)
{
    (void)context;
    const dyh_settings *settings = problem->settings;
    const dyh_variation_lists *lists = &settings->variations;
    fiducial_solver *solver = *state = malloc(sizeof *solver);
    if (solver == NULL) {
        return DYH_NO_MEMORY(error);
    }
    *solver =
        (fiducial_solver){.settings = settings,
                          .region = dyh_region_of(&settings->process, &settings->binning,
                                                  settings->precision, problem->needs.equal_beams),
                          .request = {.varied_mu_f = problem->needs.varied_mu_f,
                                      .usual_inputs = variation->electroweak},
                          .prepared = problem->needs.prepared};
    dyh_scan_point perturbative[DYH_PERTURBATIVE_POINTS];
    dyh_region_expect(&solver->region, variation, solver->prepared);
    expect_scans(solver, DYH_VARIED_RESUMMATION, perturbative,
                 lists->perturbative ? dyh_perturbative_points(settings, perturbative) : 0);
    expect_scans(solver, DYH_VARIED_RESUMMATION, lists->parameters, lists->parameter_count);
    expect_scans(solver, DYH_VARIED_ELECTROWEAK, lists->scan, lists->scan_count);
    return DYHEL_OK;
}

static void drop_weights(fiducial_solver *solver)
{
    dyh_terms_free(solver->terms);
    dyh_fiducial_free(solver->fiducial);
    solver->terms = NULL;
    solver->fiducial = NULL;
    solver->summed = false;
}

static void destroy(void *state)
{
    drop_weights(state);
    free(state);
}

static void forget(void *state)
{
    fiducial_solver *solver = state;
    if (solver->terms != NULL) {
        dyh_terms_forget(solver->terms);
    }
    solver->summed = solver->unadapted = false;
}

dyh_fiducial *dyh_fiducial_of(void *state)
{
    return ((fiducial_solver *)state)->fiducial;
}

static dyhel_status make_weights(fiducial_solver *solver, const dyh_context *context,
                                 const dyh_variation *variation, dyhel_error *error)
{
    DYH_TRY(
        dyh_fiducial_new(&solver->region, &solver->settings->leptons, &solver->fiducial, error));
    solver->request.region = &solver->region;
    solver->request.box = dyh_fiducial_box(solver->fiducial);
    solver->request.helicities = dyh_fiducial_helicities(solver->fiducial);
    DYH_TRY(dyh_terms_new(&solver->request, &solver->terms, error));
    const dyh_source source = dyh_terms_source(solver->terms, variation, DYH_PLAN_SETTLE);
    return dyh_fiducial_refine(solver->fiducial, context, &source, error);
}

/* A W whose CKM matrix stays has the same sums, but for its propagator and this factor; a Z only if
 * all inputs stay. It is 0 if the sums do not serve. */
static double factor_from_sums(const fiducial_solver *solver, const dyh_variation *variation,
                               const dyh_couplings *couplings)
{
    const dyh_boson boson = solver->settings->process.boson;
    if (!solver->summed ||
        !dyh_same_inputs(variation, &solver->summed_variation, boson != DYH_BOSON_Z)) {
        return 0;
    }
    dyh_couplings summed;
    dyh_couplings_init(&summed, boson, &solver->summed_variation.electroweak);
    double totals[2] = {0};
    for (int s = 0; s < dyh_structures(boson); s++) {
        totals[0] += couplings->coupling[s][DYH_UL][DYH_VV];
        totals[1] += summed.coupling[s][DYH_UL][DYH_VV];
    }
    return totals[1] > 0 ? totals[0] / totals[1] : 0;
}

static dyhel_status solve_once(fiducial_solver *solver, const dyh_context *context,
                               const dyh_variation *variation, bool frozen, dyh_outcome *outcomes,
                               dyhel_error *error)
{
    const bool is_first = solver->fiducial == NULL;
    const dyh_context making = dyh_context_part(context, 0, 0.95);
    const dyh_context summing = dyh_context_part(context, is_first ? 0.95 : 0, 1);
    const dyhel_status status =
        is_first ? make_weights(solver, &making, variation, error) : DYHEL_OK;
    if (status != DYHEL_OK) {
        drop_weights(solver);
        return status;
    }
    dyh_couplings couplings;
    dyh_couplings_init(&couplings, solver->settings->process.boson, &variation->electroweak);
    double factor = factor_from_sums(solver, variation, &couplings);
    if (factor == 0) {
        const dyh_planning later = frozen ? DYH_PLAN_FROZEN : DYH_PLAN_ADAPT;
        const dyh_source source =
            dyh_terms_source(solver->terms, variation, is_first ? DYH_PLAN_SETTLE : later);
        solver->summed = false;
        DYH_TRY(dyh_fiducial_apply(solver->fiducial, &summing, &source, error));
        solver->summed = true;
        solver->unadapted |= frozen;
        solver->summed_variation = *variation;
        factor = 1;
    }
    dyh_fiducial_read(solver->fiducial, &couplings.resonance, factor, outcomes);
    return DYHEL_OK;
}

static bool meets_precision(const dyh_settings *settings, const dyh_outcome *outcomes)
{
    const size_t bins = dyh_selection_all_bins(&settings->leptons, &settings->binning);
    const dyh_tolerance tolerance = dyh_tolerance_of_bins(settings->precision, outcomes, bins);
    for (size_t k = 0; k < bins; k++) {
        if (dyh_outcome_excess(&outcomes[k], tolerance) > 1) {
            return false;
        }
    }
    return true;
}

/* A fit whose resonance has moved too far for the nodes gets new weights. */
static dyhel_status solve(void *state, const dyh_context *context, const dyh_variation *variation,
                          bool frozen, dyh_outcome *outcomes, dyhel_error *error)
{
    fiducial_solver *solver = state;
    DYH_TRY(solve_once(solver, context, variation, frozen, outcomes, error));
    if (!frozen && solver->unadapted && !meets_precision(solver->settings, outcomes)) {
        forget(solver);
        DYH_TRY(solve_once(solver, context, variation, frozen, outcomes, error));
    }
    if (frozen || !solver->prepared || dyh_region_covers(&solver->region, variation) ||
        meets_precision(solver->settings, outcomes)) {
        return DYHEL_OK;
    }
    drop_weights(solver);
    solver->region.pole_count = solver->region.kink_count = 0;
    dyh_region_expect(&solver->region, variation, true);
    return solve_once(solver, context, variation, frozen, outcomes, error);
}

const dyh_strategy dyh_fiducial_bins = {applies, create, destroy, forget, solve};
