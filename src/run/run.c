/* dyhel_run and dyhel_point: every variation of a card. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/share.h"
#include "run/changes.h"
#include "run/report.h"
#include "run/solver.h"

typedef struct {
    dyh_context context;
    dyh_settings settings;
    dyh_densities central;
    dyh_solver solver;
    dyh_change *changes;
    size_t change_count;
    dyh_outcome *outcomes, *received;
    dyh_report report;
} run;

static dyh_needs needs_of(const run *job)
{
    dyh_needs needs = {.equal_beams = job->central.beam[0] == job->central.beam[1]};
    for (size_t k = 0; k < job->change_count; k++) {
        needs.varied_mu_f |=
            dyh_change_apply(&job->settings, &job->changes[k], &job->central).mu_f != 1;
        if (job->changes[k].varied == DYH_VARIED_MEMBER) {
            needs.central[0] = job->central.beam[0];
            needs.central[1] = job->central.beam[1];
        }
    }
    return needs;
}

/* Finds bad sets and scales before the work starts. Members share their set's grid. */
static dyhel_status check_changes(run *job, dyhel_error *error)
{
    dyhel_status status = DYHEL_OK;
    for (size_t k = 0; k < job->change_count && status == DYHEL_OK; k++) {
        const dyh_change *change = &job->changes[k];
        if (change->varied == DYH_VARIED_MEMBER) {
            status = dyh_pdf_check_member(job->central.beam[0], change->member, error);
            continue;
        }
        dyh_densities densities;
        status = dyh_densities_vary(&job->central, change, &densities, error);
        if (status == DYHEL_OK) {
            const dyh_variation variation = dyh_change_apply(&job->settings, change, &densities);
            status =
                dyh_check_grids(&job->solver.span, &variation, &job->report.extrapolations, error);
        }
        if (status == DYHEL_OK) {
            status = dyh_report_densities(&job->report, densities.beam, error);
        }
        dyh_densities_close(&densities);
    }
    return status;
}

static dyhel_status prepare(run *job, const dyhel_card *card, const double *point,
                            dyhel_error *error)
{
    dyh_settings *settings = &job->settings;
    DYH_TRY(dyh_settings_from_card(card, point == NULL, settings, error));
    DYH_TRY(dyh_densities_open(settings, &job->central, error));
    const size_t bins =
        point != NULL ? 1 : dyh_selection_all_bins(&settings->leptons, &settings->binning);
    job->report = (dyh_report){.precision = settings->precision, .bins = bins};
    DYH_TRY(
        dyh_changes_list(settings, &job->central, bins, &job->changes, &job->change_count, error));
    DYH_TRY(dyh_solver_init(&job->solver, settings, point, needs_of(job), error));
    job->outcomes = calloc(bins, sizeof *job->outcomes);
    job->received = calloc(bins, sizeof *job->received);
    if (job->outcomes == NULL || job->received == NULL) {
        return DYH_NO_MEMORY(error);
    }
    const dyh_pdf_info *const infos[2] = {dyh_pdf_describe(job->central.beam[0]),
                                          dyh_pdf_describe(job->central.beam[1])};
    DYH_TRY(dyh_result_new(settings, infos, point, job->changes, job->change_count,
                           &job->report.result, error));
    DYH_TRY(check_changes(job, error));
    if (point != NULL &&
        point[DYHEL_AXIS_QT] < dyh_qt_cut(&settings->process, point[DYHEL_AXIS_M])) {
        return dyh_result_add_note(
            job->report.result,
            "the point lies below the card's cut on qT, which applies to bins only", error);
    }
    return DYHEL_OK;
}

/* `step` counts the variations in the order in which they are done. */
static dyhel_status solve(run *job, const dyh_context *context, size_t index, size_t step,
                          dyhel_error *error)
{
    /* The first variation also makes the moments and settles the mesh. */
    const double first = job->solver.strategy == &dyh_one_by_one ? 1 : 5;
    const double total = first + (double)job->change_count - 1;
    const dyh_context part =
        dyh_context_part(context, step == 0 ? 0 : (first + (double)step - 1) / total,
                         (first + (double)step) / total);
    const dyh_change *change = &job->changes[index];
    dyh_densities densities;
    dyhel_status status = dyh_densities_vary(&job->central, change, &densities, error);
    if (status == DYHEL_OK) {
        const dyh_variation variation = dyh_change_apply(&job->settings, change, &densities);
        if (change->varied != DYH_VARIED_ELECTROWEAK) {
            dyh_solver_forget(&job->solver);
        }
        status = dyh_solver_solve(&job->solver, &part, &variation, false, job->outcomes, error);
    }
    dyh_densities_close(&densities);
    return status;
}

/* Each process does one of the variations from `first` on, and then all exchange them. */
static dyhel_status solve_in_turn(run *job, size_t first, size_t end, size_t steps_before,
                                  dyhel_error *error)
{
    const dyh_context *context = &job->context;
    const size_t ranks = (size_t)context->options.ranks;
    const size_t own = first + (size_t)context->options.rank;
    dyh_context alone = *context;
    alone.options.rank = 0;
    alone.options.ranks = 1;
    DYH_TRY(dyh_share_status(
        context, own < end ? solve(job, &alone, own, own + steps_before, error) : DYHEL_OK, error));
    for (size_t k = 0; k < ranks && first + k < end; k++) {
        dyh_outcome *outcomes = first + k == own ? job->outcomes : job->received;
        DYH_TRY(dyh_share_bytes(context, k, outcomes, job->report.bins * sizeof *outcomes, error));
        dyh_report_variation(&job->report, first + k, outcomes);
    }
    return DYHEL_OK;
}

static dyhel_status solve_all(run *job, dyhel_error *error)
{
    /* All processes share the central tables, which the electroweak scans then reuse. */
    const size_t scans = job->settings.variations.scan_count;
    const size_t end = job->change_count - scans;
    for (size_t step = 0; step <= scans; step++) {
        const size_t index = step == 0 ? 0 : end + step - 1;
        DYH_TRY(solve(job, &job->context, index, step, error));
        dyh_report_variation(&job->report, index, job->outcomes);
    }
    for (size_t first = 1; first < end; first += (size_t)job->context.options.ranks) {
        DYH_TRY(solve_in_turn(job, first, end, scans, error));
    }
    DYH_TRY(dyh_context_report(&job->context, 1, error));
    return dyh_report_finish(&job->report, error);
}

static dyhel_status compute(const dyhel_card *card, const double *point,
                            const dyhel_options *options, dyhel_result **result, dyhel_error *error)
{
    run job = {0};
    dyhel_status status = dyh_context_init(&job.context, options, error);
    if (status == DYHEL_OK) {
        status = dyh_share_status(&job.context, prepare(&job, card, point, error), error);
    }
    if (status == DYHEL_OK) {
        status = solve_all(&job, error);
    }
    free(job.outcomes);
    free(job.received);
    free(job.changes);
    dyh_solver_clear(&job.solver);
    dyh_densities_close(&job.central);
    dyh_settings_clear(&job.settings);
    return dyh_report_deliver(&job.report, status, result);
}

dyhel_status dyhel_run(const dyhel_card *card, const dyhel_options *options, dyhel_result **result,
                       dyhel_error *error)
{
    return compute(card, NULL, options, result, error);
}

dyhel_status dyhel_point(const dyhel_card *card, double m, double qt, double y,
                         const dyhel_options *options, dyhel_result **result, dyhel_error *error)
{
    *result = NULL;
    if (!(m > 0 && isfinite(m)) || !isfinite(y)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "point: m must be positive, and m and y finite");
    }
    if (!(qt > 0 && isfinite(qt))) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "point: qT must be positive and finite; at fixed order the cross section "
                        "diverges as qT goes to 0");
    }
    const double point[3] = {[DYHEL_AXIS_M] = m, [DYHEL_AXIS_Y] = y, [DYHEL_AXIS_QT] = qt};
    return compute(card, point, options, result, error);
}
