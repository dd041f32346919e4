/* The empty result of a calculation, with the record of its settings. */
#include "result/data.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"

static dyhel_status record_process(dyh_record *record, const dyh_process *process,
                                   dyhel_error *error)
{
    static const char *const bosons[] = {
        [DYH_BOSON_Z] = "Z", [DYH_BOSON_WPLUS] = "W+", [DYH_BOSON_WMINUS] = "W-"};
    static const char *const beams[2][2] = {{"p p", "p pbar"}, {"pbar p", "pbar pbar"}};
    static const char *const orders[] = {[DYH_ORDER_LO] = "LO",
                                         [DYH_ORDER_NLO] = "NLO",
                                         [DYH_ORDER_CORRECTION] = "NLO correction",
                                         [DYH_ORDER_NNLO] = "NNLO"};
    static const char *const accuracies[] = {[DYH_ACCURACY_NONE] = "",
                                             [DYH_ACCURACY_NLL] = "NLL",
                                             [DYH_ACCURACY_NNLL] = "NNLL",
                                             [DYH_ACCURACY_N3LL] = "N3LL"};
    static const char *const terms[] = {[DYH_TERM_VJET] = "",
                                        [DYH_TERM_ASYMPTOTIC] = ", asymptotic term",
                                        [DYH_TERM_REMAINDER] = ", remainder",
                                        [DYH_TERM_TOTAL] = ", total",
                                        [DYH_TERM_RESUMMED] = ", resummed term"};
    static const char *const channels[] = {[DYH_CHANNEL_ALL] = "",
                                           [DYH_CHANNEL_QQBAR] = ", qqbar channel",
                                           [DYH_CHANNEL_QG] = ", qg channel",
                                           [DYH_CHANNEL_GG] = ", gg channel",
                                           [DYH_CHANNEL_QQ] = ", qq channel"};
    char calculation[64];
    (void)snprintf(calculation, sizeof calculation, "%s%s%s%s%s",
                   process->term == DYH_TERM_RESUMMED ? "" : orders[process->order],
                   dyh_is_matched(process) ? "+" : "", accuracies[process->accuracy],
                   terms[process->term], channels[process->channel]);
    dyh_record_set_number(record, DYH_FIELD_SQRT_S, process->sqrt_s);
    DYH_TRY(dyh_record_set(record, DYH_FIELD_BOSON, bosons[process->boson], error));
    DYH_TRY(dyh_record_set(record, DYH_FIELD_BEAMS,
                           beams[process->antiparticle[0]][process->antiparticle[1]], error));
    DYH_TRY(dyh_record_set(record, DYH_FIELD_CALCULATION, calculation, error));
    return dyh_record_set(record, DYH_FIELD_CONVENTION, dyh_convention_name(process->convention),
                          error);
}

static dyhel_status record_pdfs(dyh_record *record, const dyh_pdf_info *const pdfs[2],
                                dyhel_error *error)
{
    const bool demonstration = pdfs[0]->demonstration || pdfs[1]->demonstration;
    dyh_record_set_flag(record, DYH_FIELD_PDF_DEMONSTRATION, demonstration);
    dyh_record_set_number(record, DYH_FIELD_PDF_MEMBER, pdfs[0]->member);
    dyh_record_set_number(record, DYH_FIELD_PDF_MEMBERS, pdfs[0]->members);
    dyh_record_set_number(record, DYH_FIELD_PDF_CONFIDENCE_LEVEL, pdfs[0]->confidence_level);
    dyh_record_set_number(record, DYH_FIELD_PDF_BEAM2_MEMBER, pdfs[1]->member);
    DYH_TRY(dyh_record_set(record, DYH_FIELD_PDF, pdfs[0]->set, error));
    DYH_TRY(dyh_record_set(record, DYH_FIELD_PDF_ERROR_TYPE, pdfs[0]->error_type, error));
    DYH_TRY(dyh_record_set(record, DYH_FIELD_PDF_BEAM2, pdfs[1]->set, error));
    if (!demonstration) {
        return DYHEL_OK;
    }
    return dyh_record_add_note(
        record,
        "the bundled PDF is a demonstration set, not fitted to data: set pdf to an LHAPDF set",
        error);
}

static dyhel_status record_settings(dyh_record *record, const dyh_settings *settings,
                                    const dyh_pdf_info *const pdfs[2], bool point,
                                    dyhel_error *error)
{
    dyh_record_set_flag(record, DYH_FIELD_POINT, point);
    dyh_record_set_flag(record, DYH_FIELD_ABS_Y, !point && settings->binning.abs_y);
    dyh_record_set_flag(record, DYH_FIELD_PRECISION_MET, true);
    DYH_TRY(dyh_record_set(record, DYH_FIELD_VERSION, DYHEL_VERSION, error));
    DYH_TRY(dyh_record_set(record, DYH_FIELD_UNITS, point ? "pb/GeV^2" : "pb", error));
    DYH_TRY(record_process(record, &settings->process, error));
    for (size_t k = 0; k < DYH_MAX_CARD_WARNINGS && settings->warnings[k] != NULL; k++) {
        DYH_TRY(dyh_record_add_note(record, settings->warnings[k], error));
    }
    DYH_TRY(record_pdfs(record, pdfs, error));
    char *card = NULL;
    DYH_TRY(dyh_settings_yaml(settings, &card, error));
    const dyhel_status status = dyh_record_set_card(record, card, error);
    free(card);
    return status;
}

dyhel_status dyh_result_new(const dyh_settings *settings, const dyh_pdf_info *const pdfs[2],
                            const double *point, const dyh_change *changes, size_t variations,
                            dyhel_result **result, dyhel_error *error)
{
    *result = NULL;
    dyh_binning binning = settings->binning;
    double ends[DYH_BOSON_AXES][2];
    for (int k = 0; point != NULL && k < DYH_BOSON_AXES; k++) {
        ends[k][0] = ends[k][1] = point[k];
        binning.axes[k] = (dyh_axis){ends[k], 1};
        binning.abs_y = false;
    }
    dyh_lepton_axes leptons = {0};
    leptons.count = point == NULL ? dyh_selection_axes(&settings->leptons, leptons.observables) : 0;
    for (int k = 0; k < leptons.count; k++) {
        leptons.axes[k] = settings->leptons.bins[leptons.observables[k]];
    }
    dyh_record record = {.fiducial = dyh_selection_is_used(&settings->leptons)};
    dyhel_status status = record_settings(&record, settings, pdfs, point != NULL, error);
    if (status == DYHEL_OK) {
        status = dyh_result_allocate(&record, &binning, &leptons, variations, result, error);
    }
    dyh_record_clear(&record);
    for (size_t v = 0; status == DYHEL_OK && v < variations; v++) {
        status = dyh_label_from_change(&(*result)->labels[v], &changes[v], error);
    }
    return dyh_result_keep_if(status, result);
}
