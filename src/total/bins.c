#include "total/bins.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/share.h"
#include "total/angular_bins.h"
#include "total/matching.h"
#include "total/surface_integrals.h"

/* The shares of the precision that V+jet with the remainder aims at, and the table of the terms
 * with Born kinematics. */
static const double FOR_RECOIL = 0.75, FOR_TABLE = 0.08;

/* Each of the errors from the panels, the table and the strips may hold this much of a bin's
 * allowance before it is worth refining. */
static const double WORTH_REFINING = 0.15;

/* Finer tables of the A_i are dear, and are made only for an error that is this share of all. */
static const double LEADING_SHARE = 0.25;

/* A bin's sigma_UL may pass through zero. Its precision is relative to no less than this share of
 * the size of the resummed term, or of the cumulant's terms. */
static const double OF_RESUMMED = DYH_RESUMMED_SHARE, OF_CUMULANT = 0.1;

/* The first variation settles the plan with this much of each allowance, so that others rarely need
 * more. */
static const double SETTLED_MARGIN = 0.9;

/* Narrower strips mean that all is done anew, which is not worth trying for a bin that lacks more
 * than this factor. That happens at the kinematic edge. */
static const double MOST_GAIN = 100;

/* No part aims finer: the ripple of a grid, or else rounding, makes more a waste of time. */
static const double FINEST = 1e-8;

enum { MOST_PANEL_ROUNDS = 7, MOST_LAYOUTS = 3 };

struct dyh_total_bins {
    dyh_total_request request;
    int threads;
    bool is_settled;
    unsigned *halvings; /* of the strips, for each bin in y */
    double table_tolerance;

    dyh_total_layout layout;
    dyh_born_bins born;
    dyh_recoil_bins recoil;
    dyh_angular_bins angular;
    dyh_panels settled[2]; /* those of the first and the last of these parts */
    int settled_level;     /* of the last */

    /* For each bin of the strips. */
    dyh_contribution *of_born, *of_angular;
    double *per_strip;

    dyh_arena scratch[];
};

/* ---- The parts ------------------------------------------------------------------------------- */

static void clear_parts(dyh_total_bins *total)
{
    dyh_angular_bins_clear(&total->angular);
    dyh_recoil_bins_clear(&total->recoil);
    dyh_born_bins_clear(&total->born);
    dyh_total_layout_clear(&total->layout);
    free(total->of_born);
    free(total->of_angular);
    free(total->per_strip);
    total->of_born = total->of_angular = NULL;
    total->per_strip = NULL;
}

static dyhel_status make_parts(dyh_total_bins *total, dyhel_error *error)
{
    clear_parts(total);
    DYH_TRY(dyh_total_layout_init(&total->layout, &total->request, total->halvings, total->threads,
                                  error));
    const size_t count = dyh_binning_count(&total->layout.strips);
    total->of_born = calloc(count, sizeof *total->of_born);
    total->of_angular = calloc(count, sizeof *total->of_angular);
    total->per_strip = calloc(count, sizeof *total->per_strip);
    if (total->of_born == NULL || total->of_angular == NULL || total->per_strip == NULL) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(dyh_born_bins_init(&total->born, &total->layout, total->table_tolerance, error));
    DYH_TRY(dyh_recoil_bins_init(&total->recoil, &total->layout, total->born.cut_over_m,
                                 FOR_RECOIL * total->request.precision, error));
    return dyh_angular_bins_init(&total->angular, &total->born, &total->recoil, error);
}

/* ---- From the strips to the card's bins ------------------------------------------------------ */

/* The bins of the strips that make up one of the card's. */
typedef struct {
    size_t first, step, count;
    size_t y_bin;
} strips_of;

static strips_of find_strips(const dyh_total_bins *total, size_t bin)
{
    const dyh_axis *axes = total->request.binning.axes;
    const size_t qt_bins = axes[DYHEL_AXIS_QT].bins;
    const size_t y_bin = bin / qt_bins % axes[DYHEL_AXIS_Y].bins;
    const dyh_total_layout *layout = &total->layout;
    const size_t *first = layout->first_strip + y_bin;
    if (bin % qt_bins < layout->bins_cut) {
        return (strips_of){.y_bin = y_bin};
    }
    const size_t qt_bin = bin % qt_bins - layout->bins_cut + layout->margin_below;
    return (strips_of){
        dyh_total_layout_bin(layout, bin / qt_bins / axes[DYHEL_AXIS_Y].bins, first[0], qt_bin),
        layout->strips.axes[DYHEL_AXIS_QT].bins, first[1] - first[0], y_bin};
}

static dyh_contribution sum_of(const dyh_contribution *part, strips_of strips)
{
    dyh_contribution sum = {0};
    for (size_t k = 0; k < strips.count; k++) {
        const dyh_contribution *own = &part[strips.first + k * strips.step];
        dyh_estimate_add(&sum.estimate, 1, &own->estimate);
        sum.size += own->size;
        sum.of_panels += own->of_panels;
        sum.of_table += own->of_table;
        sum.of_strips += own->of_strips;
    }
    return sum;
}

static double least_scale(const dyh_total_bins *total, double size)
{
    return (total->request.process.accuracy != DYH_ACCURACY_NONE ? OF_RESUMMED : OF_CUMULANT) *
           size;
}

/* A strip that holds little of its bin needs no more precision than the average one. The margins
 * need none. */
static void share_least_scales(dyh_total_bins *total)
{
    for (size_t k = 0; k < dyh_binning_count(&total->layout.strips); k++) {
        total->per_strip[k] = INFINITY;
    }
    for (size_t bin = 0; bin < dyh_binning_count(&total->request.binning); bin++) {
        const strips_of strips = find_strips(total, bin);
        const double average = sum_of(total->of_born, strips).size / fmax((double)strips.count, 1);
        for (size_t k = 0; k < strips.count; k++) {
            const size_t place = strips.first + k * strips.step;
            total->per_strip[place] = least_scale(total, fmax(total->of_born[place].size, average));
        }
    }
}

static void assemble(const dyh_total_bins *total, dyh_outcome *outcomes)
{
    for (size_t bin = 0; bin < dyh_binning_count(&total->request.binning); bin++) {
        const strips_of strips = find_strips(total, bin);
        const dyh_contribution born = sum_of(total->of_born, strips);
        const dyh_contribution angular = sum_of(total->of_angular, strips);
        dyh_outcome *outcome = &outcomes[bin];
        *outcome = (dyh_outcome){.estimate = born.estimate};
        dyh_estimate_add(&outcome->estimate, 1, &angular.estimate);
        /* A sliver at the kinematic edge is nothing beside other strips, or the Born terms. */
        bool any_unseen = false;
        for (size_t k = 0; k < strips.count; k++) {
            any_unseen |= dyh_recoil_bins_add(&total->recoil, strips.first + k * strips.step,
                                              &outcome->estimate);
        }
        outcome->scale =
            fmax(dyh_estimate_scale(&outcome->estimate), least_scale(total, born.size));
        outcome->unseen = any_unseen && strips.count == 1 && born.size == 0;
    }
}

/* ---- Refinement ------------------------------------------------------------------------------ */

typedef struct {
    dyh_total_bins *total;
    dyh_context context; /* of one process, and with no span of progress */
    const dyh_variation *variation;
    dyh_planning planning;
    dyh_born_couplings couplings;
    dyh_surface_weights weights;
    dyh_outcome *outcomes;
    dyh_tolerance tolerance;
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

static dyhel_status refine_panels(const job *work, const dyh_contribution *part,
                                  dyh_surfaces *surfaces, bool *changed, dyhel_error *error)
{
    dyh_total_bins *total = work->total;
    bool any = false;
    for (size_t k = 0; k < dyh_binning_count(&total->layout.strips); k++) {
        total->per_strip[k] = INFINITY;
    }
    for (size_t bin = 0; bin < dyh_binning_count(&total->request.binning); bin++) {
        const strips_of strips = find_strips(total, bin);
        const double limit = bearable(work, bin);
        /* It is of no use where the rest alone is too large. */
        const double of_panels = sum_of(part, strips).of_panels;
        const double rest = dyh_estimate_worst_error(&work->outcomes[bin].estimate) -
                            sum_of(total->of_born, strips).of_panels -
                            sum_of(total->of_angular, strips).of_panels;
        const bool asks = of_panels > limit && (rest < limit / WORTH_REFINING ||
                                                (part == total->of_born && of_panels > rest));
        for (size_t k = 0; k < strips.count; k++) {
            total->per_strip[strips.first + k * strips.step] =
                asks ? limit / (double)strips.count : INFINITY;
        }
        any |= asks;
    }
    return any ? dyh_surfaces_refine(&work->context, surfaces, &work->weights, total->per_strip,
                                     changed, error)
               : DYHEL_OK;
}

/* Goes on to finer tables of the A_i, if theirs is the error that makes a bin miss. */
static bool refine_coefficients(const job *work)
{
    dyh_total_bins *total = work->total;
    bool asks = false;
    for (size_t bin = 0; bin < dyh_binning_count(&total->request.binning); bin++) {
        const double own = sum_of(total->of_angular, find_strips(total, bin)).of_table;
        asks |= own > bearable(work, bin) &&
                own > LEADING_SHARE * dyh_estimate_worst_error(&work->outcomes[bin].estimate);
    }
    asks &= total->angular.level + 1 < DYH_COEFFICIENT_LEVELS;
    total->angular.level += asks;
    return asks;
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
    assemble(total, work->outcomes);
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
    share_least_scales(total);
    DYH_TRY(dyh_recoil_bins_solve(&total->recoil, &recoil, work->variation, work->planning,
                                  total->of_born, total->per_strip, error));
    work->context.from = work->context.to = recoil.to;
    dyhel_status status = add_angular(work, error);
    bool changed = work->planning != DYH_PLAN_FROZEN;
    for (int round = 0; round < MOST_PANEL_ROUNDS && changed && status == DYHEL_OK; round++) {
        changed = false;
        status = refine_panels(work, total->of_born, &total->born.surfaces, &changed, error);
        if (status == DYHEL_OK && changed) {
            status = add_born(work, error);
        }
        if (status == DYHEL_OK) {
            status =
                refine_panels(work, total->of_angular, &total->angular.surfaces, &changed, error);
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
    const size_t y_bins = total->request.binning.axes[DYHEL_AXIS_Y].bins;
    const unsigned mark = 1U << 16U;
    bool table = false;
    bool any = false;
    for (size_t bin = 0; bin < dyh_binning_count(&total->request.binning); bin++) {
        const strips_of strips = find_strips(total, bin);
        if (dyh_outcome_excess(&work->outcomes[bin], work->tolerance) > 1) {
            const double limit = 2 * bearable(work, bin);
            if (sum_of(total->of_angular, strips).of_strips > MOST_GAIN * limit) {
                return false;
            }
            table |= sum_of(total->of_born, strips).of_table > limit;
            total->halvings[strips.y_bin] |=
                sum_of(total->of_angular, strips).of_strips > limit ? mark : 0;
        }
    }
    for (size_t k = 0; k < y_bins; k++) {
        if (total->halvings[k] >= mark) {
            total->halvings[k] += 1 - mark;
            any = true;
        }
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
        DYH_TRY(dyh_share_status(context, make_parts(total, error), error));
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
    clear_parts(total);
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
