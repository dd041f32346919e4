#include "run/report.h"

#include <math.h>

#include "base/error.h"
#include "result/flags.h"

dyhel_status dyh_report_densities(const dyh_report *report, const dyhel_pdf *const beams[2],
                                  dyhel_error *error)
{
    for (int beam = 0; beam < 2; beam++) {
        const dyh_pdf_info *info = dyh_pdf_describe(beams[beam]);
        for (size_t k = 0; k < info->warning_count; k++) {
            dyhel_error note;
            dyh_error_format(&note, "the PDF set %s %s", info->set, info->warnings[k].message);
            DYH_TRY(dyh_result_add_note(report->result, note.message, error));
        }
    }
    return DYHEL_OK;
}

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
        report->missed += excess > 1;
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

static dyhel_status report_missed_precision(const dyh_report *report, dyhel_error *error)
{
    const dyhel_result *result = report->result;
    const double times = fmin(report->worst_excess, 1e15);
    dyh_buffer note = {0};
    dyh_buffer_printf(&note,
                      "the precision %g was not reached in %zu of %zu values; the error is largest "
                      "at ",
                      report->precision, report->missed,
                      dyhel_result_bins(result) * dyhel_result_variations(result));
    dyh_bin_put_name(result, report->worst_bin, &note);
    dyh_buffer_printf(&note, " of variation %s, where it is %.3g times the target",
                      dyhel_result_variation_name(result, report->worst_variation),
                      ceil(times * 10) / 10);
    dyh_result_mark_imprecise(report->result);
    dyhel_status status =
        note.failed ? DYH_NO_MEMORY(error) : dyh_result_add_note(report->result, note.data, error);
    if (status == DYHEL_OK) {
        status = DYH_FAIL(error, DYHEL_IMPRECISE, "%s", note.data);
    }
    dyh_buffer_clear(&note);
    return status;
}

dyhel_status dyh_report_finish(const dyh_report *report, dyhel_error *error)
{
    DYH_TRY(add_plain_notes(report, error));
    DYH_TRY(dyh_result_warn_of_flags(report->result, error));
    return report->missed > 0 ? report_missed_precision(report, error) : DYHEL_OK;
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
