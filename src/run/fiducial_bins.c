#include "run/fiducial_bins.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/error.h"
#include "card/resummation.h"
#include "leptons/difference.h"
#include "pdf/pdf.h"
#include "run/changes.h"

/* How the present densities are done. Other members of a set first try their difference from the
 * central one. The choice then stays, so that a frozen fit is smooth in all else. */
typedef enum { UNDECIDED, AS_DIFFERENCE, IN_FULL } route;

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
    bool first_met; /* the variation for which the weights were made met the precision */
    route route;
    const dyhel_pdf *central[2]; /* NULL if there will be no differences */
    dyh_difference *difference;  /* NULL until there is a baseline: */
    dyh_variation baseline;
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
                          .prepared = problem->needs.prepared,
                          .central = {problem->needs.central[0], problem->needs.central[1]}};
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
    dyh_difference_free(solver->difference);
    solver->difference = NULL;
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
    solver->route = UNDECIDED;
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
static double factor_between(dyh_boson boson, const dyh_variation *summed,
                             const dyh_variation *wanted)
{
    if (!dyh_same_inputs(wanted, summed, boson != DYH_BOSON_Z) || wanted->mu_r != summed->mu_r ||
        wanted->mu_f != summed->mu_f) {
        return 0;
    }
    double totals[2] = {0};
    for (int k = 0; k < 2; k++) {
        dyh_couplings couplings;
        dyh_couplings_init(&couplings, boson, &(k == 0 ? wanted : summed)->electroweak);
        for (int s = 0; s < dyh_structures(boson); s++) {
            totals[k] += couplings.coupling[s][DYH_UL][DYH_VV];
        }
    }
    return totals[1] > 0 ? totals[0] / totals[1] : 0;
}

static dyhel_status sum_in_full(fiducial_solver *solver, const dyh_context *context,
                                const dyh_variation *variation, dyh_planning planning,
                                dyhel_error *error)
{
    const dyh_source source = dyh_terms_source(solver->terms, variation, planning);
    solver->unadapted |= planning == DYH_PLAN_FROZEN;
    solver->summed_variation = *variation;
    return dyh_fiducial_apply(solver->fiducial, context, &source, error);
}

/* ---- Members as differences ------------------------------------------------------------------ */

static bool is_central(const fiducial_solver *solver, const dyh_variation *variation)
{
    return variation->pdf[0] == solver->central[0] && variation->pdf[1] == solver->central[1];
}

static bool is_member(const fiducial_solver *solver, const dyh_variation *variation)
{
    if (solver->difference == NULL || is_central(solver, variation)) {
        return false;
    }
    const dyh_pdf_info *info = dyh_pdf_describe(variation->pdf[0]);
    return info->is_grid && strcmp(info->set, dyh_pdf_describe(solver->central[0])->set) == 0;
}

/* The present sums, which are those of the central densities, become the baseline. */
static dyhel_status keep_baseline(fiducial_solver *solver, dyhel_error *error)
{
    DYH_TRY(dyh_fiducial_keep_baseline(solver->fiducial, error));
    if (solver->difference == NULL) {
        dyh_terms_request request = solver->request;
        request.box = dyh_fiducial_box_of_differences(solver->fiducial);
        DYH_TRY(dyh_difference_new(&request, &solver->difference, error));
    }
    solver->baseline = solver->summed_variation;
    dyh_difference_set_baseline(solver->difference, &solver->baseline);
    return DYHEL_OK;
}

static dyhel_status sum_as_difference(fiducial_solver *solver, const dyh_context *context,
                                      const dyh_variation *variation, dyh_planning planning,
                                      dyhel_error *error)
{
    const bool outdated =
        factor_between(solver->settings->process.boson, &solver->baseline, variation) == 0;
    const dyh_context first = dyh_context_part(context, 0, outdated ? 0.8 : 0);
    const dyh_context second = dyh_context_part(context, outdated ? 0.8 : 0, 1);
    if (outdated) {
        dyh_variation central = *variation;
        central.pdf[0] = solver->central[0];
        central.pdf[1] = solver->central[1];
        DYH_TRY(sum_in_full(solver, &first, &central, planning, error));
        DYH_TRY(keep_baseline(solver, error));
    }
    const dyh_source source = dyh_difference_source(solver->difference, variation->pdf);
    solver->summed_variation = solver->baseline;
    return dyh_fiducial_apply_difference(solver->fiducial, &second, &source, error);
}

/* ---- Solving --------------------------------------------------------------------------------- */

/* A fit also samples its baseline at once, so that the first member is as quick as the others. */
static dyhel_status start(fiducial_solver *solver, const dyh_context *context,
                          const dyh_variation *variation, dyhel_error *error)
{
    const dyh_context making = dyh_context_part(context, 0, 0.9);
    const dyh_context summing = dyh_context_part(context, 0.9, 0.95);
    const dyh_context preparing = dyh_context_part(context, 0.95, 1);
    DYH_TRY(make_weights(solver, &making, variation, error));
    DYH_TRY(sum_in_full(solver, &summing, variation, DYH_PLAN_SETTLE, error));
    if (!is_central(solver, variation) || !dyh_fiducial_suits_differences(solver->fiducial)) {
        return DYHEL_OK;
    }
    DYH_TRY(keep_baseline(solver, error));
    return solver->prepared
               ? sum_as_difference(solver, &preparing, variation, DYH_PLAN_SETTLE, error)
               : DYHEL_OK;
}

static dyhel_status solve_once(fiducial_solver *solver, const dyh_context *context,
                               const dyh_variation *variation, bool frozen, dyh_outcome *outcomes,
                               dyhel_error *error)
{
    const dyh_boson boson = solver->settings->process.boson;
    const dyh_planning planning = frozen ? DYH_PLAN_FROZEN : DYH_PLAN_ADAPT;
    if (solver->fiducial == NULL) {
        solver->route = IN_FULL;
        const dyhel_status status = start(solver, context, variation, error);
        if (status != DYHEL_OK) {
            drop_weights(solver);
            return status;
        }
    } else if (!solver->summed ||
               factor_between(boson, &solver->summed_variation, variation) == 0) {
        solver->summed = false;
        DYH_TRY((solver->route == AS_DIFFERENCE ? sum_as_difference : sum_in_full)(
            solver, context, variation, planning, error));
    }
    solver->summed = true;
    dyh_couplings couplings;
    dyh_couplings_init(&couplings, boson, &variation->electroweak);
    const double factor = factor_between(boson, &solver->summed_variation, variation);
    dyh_fiducial_read(solver->fiducial, &couplings.resonance, factor != 0 ? factor : 1, outcomes);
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

/* A difference that misses is done in full, and frozen terms that miss are adapted. */
static dyhel_status solve_with_weights(fiducial_solver *solver, const dyh_context *context,
                                       const dyh_variation *variation, bool frozen,
                                       dyh_outcome *outcomes, dyhel_error *error)
{
    const bool may_change = !frozen || solver->route == UNDECIDED;
    if (solver->route == UNDECIDED) {
        solver->route = is_member(solver, variation) ? AS_DIFFERENCE : IN_FULL;
    }
    DYH_TRY(solve_once(solver, context, variation, frozen, outcomes, error));
    const bool can_improve =
        (may_change && solver->route == AS_DIFFERENCE) || (!frozen && solver->unadapted);
    if (!can_improve || meets_precision(solver->settings, outcomes)) {
        return DYHEL_OK;
    }
    forget(solver);
    solver->route = IN_FULL;
    return solve_once(solver, context, variation, frozen, outcomes, error);
}

/* With weights of its own, which no other variation sees. */
static dyhel_status solve_apart(const fiducial_solver *solver, const dyh_context *context,
                                const dyh_variation *variation, dyh_outcome *outcomes,
                                dyhel_error *error)
{
    fiducial_solver own = {
        .settings = solver->settings, .region = solver->region, .request = solver->request};
    own.region.pole_count = own.region.kink_count = 0;
    dyh_region_expect(&own.region, variation, false);
    const dyhel_status status = solve_once(&own, context, variation, false, outcomes, error);
    drop_weights(&own);
    return status;
}

/* Weights that served the first variation may miss for another. A fit then goes on with new ones.
 */
static dyhel_status solve(void *state, const dyh_context *context, const dyh_variation *variation,
                          bool frozen, dyh_outcome *outcomes, dyhel_error *error)
{
    fiducial_solver *solver = state;
    const bool is_first = solver->fiducial == NULL;
    DYH_TRY(solve_with_weights(solver, context, variation, frozen, outcomes, error));
    const bool met = (frozen && !is_first) || meets_precision(solver->settings, outcomes);
    solver->first_met = is_first ? met : solver->first_met;
    const bool moved = solver->prepared && !dyh_region_covers(&solver->region, variation);
    if (frozen || met || !(solver->first_met || moved)) {
        return DYHEL_OK;
    }
    if (!solver->prepared) {
        return solve_apart(solver, context, variation, outcomes, error);
    }
    drop_weights(solver);
    solver->region.pole_count = solver->region.kink_count = 0;
    dyh_region_expect(&solver->region, variation, true);
    DYH_TRY(solve_once(solver, context, variation, frozen, outcomes, error));
    solver->first_met = meets_precision(solver->settings, outcomes);
    return DYHEL_OK;
}

const dyh_strategy dyh_fiducial_bins = {applies, create, destroy, forget, solve};
