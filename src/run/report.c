#include "run/report.h"

#include <math.h>

#include "base/error.h"
#include "text/number.h"

void dyh_report_variation(dyh_report *report, size_t variation, const dyh_outcome *outcomes)
{
    const dyh_tolerance tolerance =
        dyh_tolerance_of_bins(report->precision, outcomes, report->bins);
    for (size_t bin = 0; bin < report->bins; bin++) {
        dyh_result_store(report->result, variation, bin, &outcomes[bin].estimate);
        for (int i = 0; variation == 0 && i < DYHEL_HELICITIES; i++) {
            report->any_central |= outcomes[bin].estimate.sigma[i] != 0;
        }
        const double excess = dyh_outcome_excess(&outcomes[bin], tolerance);
        if (excess > 1) {
            report->missed++;
        } else if (variation == 0 &&
                   dyh_outcome_excess(&outcomes[bin], (dyh_tolerance){report->precision, 0}) > 1) {
            report->on_floor++;
        }
        if (excess > report->worst_excess) {
            report->worst_excess = excess;
            report->worst_variation = variation;
            report->worst_bin = bin;
        }
    }
}

static dyhel_status add_plain_notes(const dyh_report *report, dyhel_error *error)
{
    const struct {
        bool applies;
        const char *text;
    } notes[] = {
        {report->extrapolations.low_scale,
         "some scales lie below the PDF grid, where the densities and alpha_s are extrapolated"},
        {report->extrapolations.high_scale,
         "some scales lie above the PDF grid, where the densities and alpha_s are extrapolated"},
        {report->extrapolations.small_x,
         "some momentum fractions lie below the PDF grid, where the densities are extrapolated"},
        {!report->any_central, "every cross section is zero: the kinematic limit, the cuts, or the "
                               "choice of channel and order leaves nothing"},
    };
    for (size_t k = 0; k < sizeof notes / sizeof notes[0]; k++) {
        if (notes[k].applies) {
            DYH_TRY(dyh_result_add_note(report->result, notes[k].text, error));
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_report_finish(const dyh_report *report, dyhel_error *error)
{
    dyhel_error note;
    DYH_TRY(add_plain_notes(report, error));
    if (report->on_floor > 0) {
        dyh_error_format(&note,
                         "bins that hold under a millionth of the total meet an absolute floor "
                         "instead of the precision (%zu here); see their errors",
                         report->on_floor);
        DYH_TRY(dyh_result_add_note(report->result, note.message, error));
    }
    if (report->missed == 0) {
        return DYHEL_OK;
    }
    dyh_error_format(
        &note,
        "the precision %s was not reached in %zu of %zu values; the error is largest in "
        "bin %zu of variation %s, at %s times the target",
        dyh_number_format(report->precision).text, report->missed,
        report->bins * dyhel_result_variations(report->result), report->worst_bin,
        dyhel_result_variation_name(report->result, report->worst_variation),
        dyh_number_format(ceil(fmin(report->worst_excess, 1e15) * 10) / 10).text);
    DYH_TRY(dyh_result_add_note(report->result, note.message, error));
    dyh_result_mark_imprecise(report->result);
    return DYH_FAIL(error, DYHEL_IMPRECISE, "%s", note.message);
}

dyhel_status dyh_report_deliver(dyh_report *report, dyhel_status status, dyhel_result **result)
{
    if (status == DYHEL_OK || status == DYHEL_IMPRECISE) {
        *result = report->result;
    } else {
        dyhel_result_free(report->result);
        *result = NULL;
    }
    report->result = NULL;
    return status;
}
