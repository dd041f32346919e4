#include "total/bins.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/share.h"
#include "total/parts.h"
#include "total/surface_integrals.h"

/* The share of the precision that the table of the terms with Born kinematics aims at. */
static const double FOR_TABLE = 0.08;

/* Each of the errors from the panels, the table and the strips may hold this much of a bin's
 * allowance before it is worth refining. */
static const double WORTH_REFINING = 0.15;

/* Halving the angular panels goes on while it gains this factor. */
static const double LEAST_GAIN = 2;

/* The first variation settles the plan with this much of each allowance, so that others rarely need
 * more. */
static const double SETTLED_MARGIN = 0.9;

/* Narrower strips mean that all is done anew, which is not worth trying for a bin that lacks more
 * than this factor. That happens where the A_i have a pole. */
static const double MOST_GAIN = 100;

/* No part aims finer: the ripple of a grid, or else rounding, makes more a waste of time. */
static const double FINEST = 1e-8;

enum { MOST_PANEL_ROUNDS = 7, MOST_LAYOUTS = 3 };

typedef struct {
    dyh_total_bins *total;
    dyh_context context; /* of one process, and with no span of progress */
    const dyh_variation *variation;
    dyh_planning planning;
    dyh_born_couplings couplings;
    dyh_surface_weights weights;
    dyh_outcome *outcomes;
    dyh_tolerance tolerance;
    /* The angular panels' excess at their last halving, and whether a halving has gained little. */
    double excess_of_panels;
    bool is_vain;
} job;

/* The error from one source above which a bin asks for refinement. */
static double bearable(const job *work, size_t bin)
{
    const dyh_outcome *outcome = &work->outcomes[bin];
    const double allowed =
        fmax(work->tolerance.relative * outcome->scale, work->tolerance.absolute);
    const double error = dyh_estimate_worst_error(&outcome->estimate);
    const double margin = work->planning == DYH_PLAN_SETTLE ? SETTLED_MARGIN : 1;
    return error > margin * allowed ? WORTH_REFINING * allowed : INFINITY;
}

/* Sets what each strip allows to a part's panels. Returns their errors over that, summed over the
 * bins that ask for narrower ones. */
static double ask_for_panels(const job *work, const dyh_contribution *part)
{
    dyh_total_bins *total = work->total;
    double excess = 0;
    for (size_t k = 0; k < dyh_binning_count(&total->layout.strips); k++) {
        total->per_strip[k] = INFINITY;
    }
    for (size_t bin = 0; bin < dyh_binning_count(&total->request.binning); bin++) {
        const dyh_bin_strips strips = dyh_total_strips_of(total, bin);
        const double limit = bearable(work, bin);
        const dyh_contribution born = dyh_contribution_of(total->of_born, strips);
        const dyh_contribution angular = dyh_contribution_of(total->of_angular, strips);
        const dyh_contribution own = part == total->of_born ? born : angular;
        const double rest = dyh_estimate_worst_error(&work->outcomes[bin].estimate) -
                            born.of_panels - angular.of_panels - angular.of_table;
        /* It is of no use where what no round refines is too large alone, or where the panels see
         * only the noise of the part's tables. */
        const bool asks =
            own.of_panels > fmax(limit, own.of_table) &&
            (rest < limit / WORTH_REFINING || (part == total->of_born && own.of_panels > rest));
        for (size_t k = 0; asks && k < strips.count; k++) {
            total->per_strip[strips.first + k * strips.step] = limit / (double)strips.count;
        }
        excess += asks ? own.of_panels / limit : 0;
    }
    return excess;
}

static dyhel_status refine_born(const job *work, bool *changed, dyhel_error *error)
{
    dyh_total_bins *total = work->total;
    return ask_for_panels(work, total->of_born) > 0
               ? dyh_surfaces_refine(&work->context, &total->born.surfaces, &work->weights,
                                     total->per_strip, changed, error)
               : DYHEL_OK;
}

/* Where densities change sign the A_i have poles, which no panels resolve. */
static dyhel_status refine_angular(job *work, bool *changed, dyhel_error *error)
{
    dyh_total_bins *total = work->total;
    const double excess = ask_for_panels(work, total->of_angular);
    work->is_vain |= work->excess_of_panels > 0 && excess * LEAST_GAIN > work->excess_of_panels;
    work->excess_of_panels = excess;
    return excess > 0 && !work->is_vain
               ? dyh_surfaces_refine(&work->context, &total->angular.surfaces, &work->weights,
                                     total->per_strip, changed, error)
               : DYHEL_OK;
}

/* Goes on to finer tables of the A_i, if that can bring a bin within the precision. */
static bool refine_coefficients(job *work)
{
    dyh_total_bins *total = work->total;
    bool asks = false;
    for (size_t bin = 0; bin < dyh_binning_count(&total->request.binning); bin++) {
        const dyh_contribution own =
            dyh_contribution_of(total->of_angular, dyh_total_strips_of(total, bin));
        const double limit = bearable(work, bin);
        asks |=
            own.of_table > fmax(limit, own.of_strips) && own.of_table * LEAST_GAIN > own.of_panels;
    }
    if (!asks || total->angular.level + 1 == DYH_COEFFICIENT_LEVELS ||
        (work->is_vain && total->angular.level > total->settled_level)) {
        return false;
    }
    total->angular.level++;
    work->excess_of_panels = 0;
    return true;
}

static dyhel_status add_born(const job *work, dyhel_error *error)
{
    dyh_total_bins *total = work->total;
    memset(total->of_born, 0, dyh_binning_count(&total->layout.strips) * sizeof *total->of_born);
    return dyh_born_bins_add(&total->born, &work->context, work->variation, work->planning,
                             &work->weights, total->of_born, error);
}

static dyhel_status add_angular(job *work, dyhel_error *error)
{
    dyh_total_bins *total = work->total;
    memset(total->of_angular, 0,
           dyh_binning_count(&total->layout.strips) * sizeof *total->of_angular);
    DYH_TRY(dyh_angular_bins_add(&total->angular, &work->context, work->variation, &work->weights,
                                 total->of_angular, error));
    dyh_total_assemble(total, work->outcomes);
    work->tolerance = dyh_tolerance_of_bins(fmax(total->request.precision, FINEST), work->outcomes,
                                            dyh_binning_count(&total->request.binning));
    return DYHEL_OK;
}

static dyhel_status converge(job *work, const dyh_context *context, dyhel_error *error)
{
    dyh_total_bins *total = work->total;
    const dyh_context recoil = dyh_context_part(context, 0, 0.9);
    /* But for the tables of V+jet, each process does the same work on its own. */
    work->context = dyh_context_part(context, 0, 0);
    work->context.options.rank = 0;
    work->context.options.ranks = 1;
    DYH_TRY(dyh_share_status(context, add_born(work, error), error));
    dyh_total_share_scales(total);
    DYH_TRY(dyh_recoil_bins_solve(&total->recoil, &recoil, work->variation, work->planning,
                                  total->of_born, total->per_strip, error));
    work->context.from = work->context.to = recoil.to;
    dyhel_status status = add_angular(work, error);
    bool changed = work->planning != DYH_PLAN_FROZEN;
    work->excess_of_panels = 0;
    work->is_vain = false;
    for (int round = 0; round < MOST_PANEL_ROUNDS && changed && status == DYHEL_OK; round++) {
        changed = false;
        status = refine_born(work, &changed, error);
        if (status == DYHEL_OK && changed) {
            status = add_born(work, error);
        }
        if (status == DYHEL_OK) {
            status = refine_angular(work, &changed, error);
        }
        changed = changed || refine_coefficients(work);
        if (status == DYHEL_OK && changed) {
            status = add_angular(work, error);
        }
    }
    return dyh_share_status(context, status, error);
}

/* Narrows the strips or the table's tolerance, if that would help a bin that misses the precision.
 */
static bool refine_layout(const job *work)
{
    dyh_total_bins *total = work->total;
    const size_t bins = dyh_binning_count(&total->request.binning);
    double *wanted = total->per_strip; /* for each bin in y, the most that its strips lack */
    bool table = false;
    bool any = false;
    memset(wanted, 0, total->request.binning.axes[DYHEL_AXIS_Y].bins * sizeof *wanted);
    for (size_t bin = 0; bin < bins; bin++) {
        const dyh_bin_strips strips = dyh_total_strips_of(total, bin);
        if (dyh_outcome_excess(&work->outcomes[bin], work->tolerance) > 1) {
            const double limit = bearable(work, bin);
            wanted[strips.y_bin] =
                fmax(wanted[strips.y_bin],
                     dyh_contribution_of(total->of_angular, strips).of_strips / (2 * limit));
            if (wanted[strips.y_bin] > MOST_GAIN) {
                return false;
            }
            table |= dyh_contribution_of(total->of_born, strips).of_table > limit;
        }
    }
    for (size_t k = 0; k < total->request.binning.axes[DYHEL_AXIS_Y].bins; k++) {
        total->halvings[k] += wanted[k] > 1;
        any |= wanted[k] > 1;
    }
    total->table_tolerance /= table ? 8 : 1;
    return any || table;
}

static dyhel_status settle(job *work, const dyh_context *context, dyhel_error *error)
{
    dyh_total_bins *total = work->total;
    work->planning = DYH_PLAN_SETTLE;
    for (int round = 0; round < MOST_LAYOUTS && (round == 0 || refine_layout(work)); round++) {
        const dyh_context part =
            dyh_context_part(context, round == 0 ? 0 : 0.9, round == 0 ? 1 : 0.9);
        DYH_TRY(dyh_share_status(context, dyh_total_parts_make(total, error), error));
        DYH_TRY(converge(work, &part, error));
    }
    dyh_panels_copy(&total->settled[0], &total->born.surfaces.panels);
    dyh_panels_copy(&total->settled[1], &total->angular.surfaces.panels);
    DYH_TRY(dyh_panels_status(&total->settled[0], error));
    DYH_TRY(dyh_panels_status(&total->settled[1], error));
    total->settled_level = total->angular.level;
    total->is_settled = true;
    return DYHEL_OK;
}

static void add_margins(const dyh_total_bins *total, dyh_outcome *outcomes)
{
    for (size_t bin = 0; bin < dyh_binning_count(&total->request.binning); bin++) {
        dyh_estimate *estimate = &outcomes[bin].estimate;
        const double worst = dyh_estimate_worst_error(estimate);
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            estimate->error[i] = dyh_with_margin(estimate->error[i], worst,
                                                 total->request.precision * outcomes[bin].scale);
        }
    }
}

dyhel_status dyh_total_bins_solve(dyh_total_bins *total, const dyh_context *context,
                                  const dyh_variation *variation, bool frozen,
                                  dyh_outcome *outcomes, dyhel_error *error)
{
    const bool matched = dyh_is_matched(&total->request.process);
    const double *turn_off = variation->resummation.turn_off;
    job work = {.total = total,
                .variation = variation,
                .planning = frozen ? DYH_PLAN_FROZEN : DYH_PLAN_ADAPT,
                .outcomes = outcomes};
    dyh_born_couplings_init(&work.couplings, &total->request.process, &variation->electroweak);
    work.weights =
        (dyh_surface_weights){&work.couplings, matched ? turn_off : NULL, total->scratch};
    if (total->is_settled && !frozen) {
        dyh_panels_copy(&total->born.surfaces.panels, &total->settled[0]);
        dyh_panels_copy(&total->angular.surfaces.panels, &total->settled[1]);
        total->angular.level = total->settled_level;
    }
    DYH_TRY(total->is_settled ? converge(&work, context, error) : settle(&work, context, error));
    add_margins(total, outcomes);
    return DYHEL_OK;
}

dyhel_status dyh_total_bins_new(const dyh_total_request *request, int threads,
                                dyh_total_bins **total, dyhel_error *error)
{
    *total = calloc(1, sizeof **total + (size_t)threads * sizeof(dyh_arena));
    unsigned *halvings = calloc(request->binning.axes[DYHEL_AXIS_Y].bins, sizeof *halvings);
    if (*total == NULL || halvings == NULL) {
        free(*total);
        free(halvings);
        *total = NULL;
        return DYH_NO_MEMORY(error);
    }
    (*total)->request = *request;
    (*total)->threads = threads;
    (*total)->halvings = halvings;
    /* The terms of a cumulant that has a wide bin hardly cancel, and no ratio is formed of it. */
    const bool resums = request->process.accuracy != DYH_ACCURACY_NONE;
    (*total)->table_tolerance = (resums ? 1 : 3) * FOR_TABLE * fmax(request->precision, FINEST);
    return DYHEL_OK;
}

void dyh_total_bins_free(dyh_total_bins *total)
{
    if (total == NULL) {
        return;
    }
    dyh_total_parts_clear(total);
    dyh_panels_clear(&total->settled[0]);
    dyh_panels_clear(&total->settled[1]);
    for (int k = 0; k < total->threads; k++) {
        dyh_arena_clear(&total->scratch[k]);
    }
    free(total->halvings);
    free(total);
}

void dyh_total_bins_forget(dyh_total_bins *total)
{
    if (total->born.terms != NULL) {
        dyh_born_terms_forget(total->born.terms);
    }
    if (total->recoil.integrator != NULL) {
        dyh_integrator_forget(total->recoil.integrator);
    }
    dyh_angular_bins_forget(&total->angular);
}
