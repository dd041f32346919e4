#include "run/one_by_one.h"

#include <math.h>

#include "base/error.h"
#include "base/share.h"
#include "direct/direct.h"

/* If what the bins lack is digits beyond these, direct integration would only take hours to fail
 * too. For the same reason it stops after a batch of bins in which it helps none. */
static const double FINEST_RESCUE = 1e-6;
enum { RESCUE_BATCH = 16 };

/* How the two terms of a remainder share the tolerance. */
static const double FOR_VJET = 0.7, FOR_ASYMPTOTIC = 0.3;

/* Beside the asymptotic term alone, V+jet only sets the scale of the precision. */
static const double ROUGH_VJET = 1e-2;

typedef struct {
    const dyh_settings *settings;
    const double *point;
    const dyh_variation *variation;
    dyh_tolerance tolerance;
} job;

static dyhel_status integrate_term(const dyh_context *context, const job *work, size_t index,
                                   dyh_term term, dyh_tolerance tolerance, dyh_estimate *estimate,
                                   dyhel_error *error)
{
    dyh_process process = work->settings->process;
    process.term = term;
    const double *point = work->point;
    if (point != NULL) {
        return dyh_direct_point(context, &process, work->variation, point[DYHEL_AXIS_M],
                                point[DYHEL_AXIS_QT], point[DYHEL_AXIS_Y], tolerance, estimate,
                                error);
    }
    const dyh_bin bin = dyh_binning_bin(&work->settings->binning, index);
    return dyh_direct_bin(context, &process, work->variation, &bin, tolerance, estimate, error);
}

static dyhel_status integrate_one(const dyh_context *context, const job *work, size_t index,
                                  dyh_outcome *outcome, dyhel_error *error)
{
    const dyh_term term = work->settings->process.term;
    const dyh_tolerance whole = work->tolerance;
    const double share = term == DYH_TERM_VJET ? 1 : FOR_VJET;
    dyh_tolerance own = {term == DYH_TERM_ASYMPTOTIC ? ROUGH_VJET : share * whole.relative,
                         share * whole.absolute};
    dyh_estimate vjet = {0};
    dyh_estimate asymptotic = {0};
    DYH_TRY(integrate_term(context, work, index, DYH_TERM_VJET, own, &vjet, error));
    if (term != DYH_TERM_VJET) {
        const dyh_context last = dyh_context_part(context, 1, 1);
        own = (dyh_tolerance){FOR_ASYMPTOTIC * whole.relative * DYH_ASYMPTOTIC_SHARE,
                              FOR_ASYMPTOTIC * dyh_estimate_allowance(&vjet, whole)};
        DYH_TRY(integrate_term(&last, work, index, DYH_TERM_ASYMPTOTIC, own, &asymptotic, error));
    }
    *outcome = dyh_outcome_of(term, &vjet, &asymptotic);
    return DYHEL_OK;
}

/* Without a list, fills the first `count` outcomes. With one, keeps the better of the old and the
 * new outcome of each listed bin. */
static dyhel_status integrate_list(const dyh_context *context, const job *work, const size_t *list,
                                   size_t count, dyh_outcome *outcomes, dyhel_error *error)
{
    dyhel_status status = DYHEL_OK;
    for (size_t k = 0; k < count && status == DYHEL_OK; k++) {
        const size_t index = list != NULL ? list[k] : k;
        if (!dyh_share_owns(context, k)) {
            continue;
        }
        const dyh_context part =
            dyh_context_part(context, (double)k / (double)count, (double)(k + 1) / (double)count);
        dyh_outcome outcome;
        status = integrate_one(&part, work, index, &outcome, error);
        if (status == DYHEL_OK && (list == NULL || outcomes[index].unseen ||
                                   dyh_estimate_worst_error(&outcome.estimate) <
                                       dyh_estimate_worst_error(&outcomes[index].estimate))) {
            outcomes[index] = outcome;
        }
    }
    DYH_TRY(dyh_share_status(context, status, error));
    for (size_t k = 0; k < count; k++) {
        DYH_TRY(dyh_share_bytes(context, k, &outcomes[list != NULL ? list[k] : k], sizeof *outcomes,
                                error));
    }
    return DYHEL_OK;
}

static bool applies(const dyh_problem *problem)
{
    (void)problem;
    return true;
}

/* The problem is all the state that there is. */
static dyhel_status create(const dyh_problem *problem, const dyh_context *context,
                           const dyh_variation *variation, void **state, dyhel_error *error)
{
    (void)context;
    (void)variation;
    (void)error;
    *state = (void *)problem;
    return DYHEL_OK;
}

static void keep_nothing(void *state)
{
    (void)state;
}

static dyhel_status solve(void *state, const dyh_context *context, const dyh_variation *variation,
                          bool frozen, dyh_outcome *outcomes, dyhel_error *error)
{
    const dyh_problem *problem = state;
    const dyh_settings *settings = problem->settings;
    if (frozen) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "method: direct integration adapts to each set of inputs, and cannot be "
                        "frozen; prepare the fit with the default method");
    }
    const job work = {settings, problem->point, variation, {settings->precision, 0}};
    const size_t count = problem->point != NULL ? 1 : dyh_binning_count(&settings->binning);
    return integrate_list(context, &work, NULL, count, outcomes, error);
}

const dyh_strategy dyh_one_by_one = {applies, create, keep_nothing, keep_nothing, solve};

dyhel_status dyh_rescue_bins(const dyh_context *context, const dyh_settings *settings,
                             const dyh_variation *variation, dyh_outcome *outcomes,
                             dyhel_error *error)
{
    const size_t bins = dyh_binning_count(&settings->binning);
    /* The floor must not rest on a bin whose size the tables do not know. */
    double known = 0;
    for (size_t k = 0; k < bins; k++) {
        const double least = outcomes[k].scale - dyh_estimate_worst_error(&outcomes[k].estimate);
        known += outcomes[k].unseen || least < 0 ? 0 : least;
    }
    const job work = {settings, NULL, variation,
                      dyh_tolerance_of_total(fmax(settings->precision, FINEST_RESCUE), known)};
    size_t hard = 0;
    for (size_t k = 0; k < bins; k++) {
        hard += dyh_outcome_excess(&outcomes[k], work.tolerance) > 1;
    }
    bool helped = true;
    for (size_t done = 0, next = 0; done < hard && helped;) {
        size_t list[RESCUE_BATCH] = {0};
        size_t count = 0;
        for (; next < bins && count < RESCUE_BATCH; next++) {
            list[count] = next;
            count += dyh_outcome_excess(&outcomes[next], work.tolerance) > 1;
        }
        const dyh_context part = dyh_context_part(context, (double)done / (double)hard,
                                                  (double)(done + count) / (double)hard);
        DYH_TRY(integrate_list(&part, &work, list, count, outcomes, error));
        helped = false;
        for (size_t k = 0; k < count; k++) {
            helped |= dyh_outcome_excess(&outcomes[list[k]], work.tolerance) <= 1;
        }
        done += count;
    }
    return DYHEL_OK;
}
