#include "run/one_by_one.h"

#include <math.h>

#include "base/error.h"
#include "base/share.h"
#include "direct/direct.h"

/* If more bins than this fall short, or if what they lack is digits beyond these, direct
 * integration would only take hours to fail too. */
enum { MAX_RESCUES = 256 };
static const double FINEST_RESCUE = 1e-6;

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

dyhel_status dyh_integrate_each(const dyh_context *context, const dyh_settings *settings,
                                const double *point, const dyh_variation *variation,
                                dyh_outcome *outcomes, dyhel_error *error)
{
    const job work = {settings, point, variation, {settings->precision, 0}};
    const size_t count = point != NULL ? 1 : dyh_binning_count(&settings->binning);
    return integrate_list(context, &work, NULL, count, outcomes, error);
}

dyhel_status dyh_rescue_bins(const dyh_context *context, const dyh_settings *settings,
                             const dyh_variation *variation, dyh_outcome *outcomes,
                             dyhel_error *error)
{
    const size_t bins = dyh_binning_count(&settings->binning);
    const job work = {
        settings, NULL, variation,
        dyh_tolerance_of_bins(fmax(settings->precision, FINEST_RESCUE), outcomes, bins)};
    size_t list[MAX_RESCUES];
    size_t count = 0;
    for (size_t k = 0; k < bins; k++) {
        if (dyh_outcome_excess(&outcomes[k], work.tolerance) > 1) {
            if (count == MAX_RESCUES) {
                return DYHEL_OK;
            }
            list[count++] = k;
        }
    }
    return integrate_list(context, &work, list, count, outcomes, error);
}
