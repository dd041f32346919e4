/* The card as a whole: what is missing, and what does not fit together. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "card/leptons.h"
#include "card/resummation.h"

static dyhel_status require(const dyhel_card *card, const char *key, const char *example,
                            dyhel_error *error)
{
    if (dyh_card_origin(card, key).given) {
        return DYHEL_OK;
    }
    return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s: '%s' is missing; add, for example, %s",
                    card->source != NULL ? card->source : "card", key, example);
}

static dyhel_status check_central_inputs(const dyhel_card *card, dyhel_error *error)
{
    dyhel_error cause;
    if (dyh_electroweak_check(&card->settings.central.electroweak, &cause) == DYHEL_OK) {
        return DYHEL_OK;
    }
    char *colon = strstr(cause.message, ": "); /* the message starts with the key */
    if (colon == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s", cause.message);
    }
    *colon = '\0';
    dyh_error_format(error, "%s", colon + 2);
    return dyh_card_blame(card, cause.message, error);
}

static dyhel_status check_scan_point(const dyhel_card *card, dyh_scan_point point,
                                     dyhel_error *error)
{
    char key[DYH_KEY_SIZE];
    (void)snprintf(key, sizeof key, "variations.electroweak.%s", point.key);
    if (!dyh_card_uses(card, point.key)) {
        dyh_buffer setup = {0};
        dyh_card_describe_setup(card, strcmp(point.key, "mtop") == 0, &setup);
        dyh_error_format(error, "nothing would vary, since %s has no effect with %s", point.key,
                         dyh_buffer_text(&setup));
        dyh_buffer_clear(&setup);
        return dyh_card_blame(card, key, error);
    }
    dyh_electroweak inputs = card->settings.central.electroweak;
    *dyh_electroweak_number(&inputs, point.key) = point.value;
    return dyh_electroweak_check(&inputs, error) == DYHEL_OK ? DYHEL_OK
                                                             : dyh_card_blame(card, key, error);
}

/* With `pdf_members: all` there are more, which only the set can tell. */
static size_t listed_variations(const dyh_variation_lists *lists)
{
    return 1 + lists->scale_count + lists->member_count + lists->set_count + lists->scan_count +
           lists->parameter_count;
}

dyhel_status dyh_card_check(const dyhel_card *card, dyhel_error *error)
{
    const dyh_variation_lists *lists = &card->settings.variations;
    DYH_TRY(require(card, "boson", "'boson: Z'", error));
    DYH_TRY(require(card, "sqrt_s", "'sqrt_s: 13000'", error));
    DYH_TRY(check_central_inputs(card, error));
    DYH_TRY(dyh_card_check_resummation(card, error));
    DYH_TRY(dyh_card_check_leptons(card, error));
    if (listed_variations(lists) > DYH_MAX_VARIATIONS) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "variations: %zu are more than the limit of %d",
                        listed_variations(lists), DYH_MAX_VARIATIONS);
    }
    for (size_t k = 0; k < lists->scan_count; k++) {
        DYH_TRY(check_scan_point(card, lists->scan[k], error));
    }
    return DYHEL_OK;
}

static dyhel_status check_qt_edges(const dyhel_card *card, dyhel_error *error)
{
    const dyh_process *process = &card->settings.process;
    const dyh_axis *axis = &card->settings.binning.axes[DYHEL_AXIS_QT];
    if (dyh_has_born_terms(process) && card->settings.method == DYH_METHOD_DIRECT) {
        dyh_error_format(error,
                         "bins from qT = 0 come only from tables; for a cross-check, compare "
                         "a narrow bin with a point");
        return dyh_card_blame(card, "method", error);
    }
    if (process->term == DYH_TERM_TOTAL) {
        return DYHEL_OK;
    }
    DYH_TRY(require(card, "bins.qt",
                    "'qt: [10, 20, 50]' under 'bins'. Only 'term: total' covers all qT", error));
    if (!dyh_has_born_terms(process) && dyh_axis_low(axis) == 0 && dyh_qt_cut(process, 1) == 0) {
        dyh_error_format(error, "a bin from qT = 0 needs a cut, because the fixed-order cross "
                                "section diverges as qT -> 0; start above 0, set cuts.qt_min or "
                                "cuts.qt_over_m_min, or use term: total");
        return dyh_card_blame(card, "bins.qt", error);
    }
    if (process->term != DYH_TERM_VJET && isinf(dyh_axis_high(axis))) {
        dyh_error_format(error, "the last edge must be finite: this term has no kinematic limit in "
                                "qT, and no meaning far above qT = m");
        return dyh_card_blame(card, "bins.qt", error);
    }
    return DYHEL_OK;
}

static dyhel_status check_bins(const dyhel_card *card, dyhel_error *error)
{
    const dyh_settings *settings = &card->settings;
    const dyh_axis *axes = settings->binning.axes;
    DYH_TRY(require(card, "bins.m",
                    "'bins: {m: [80, 100], qt: [10, 20, 50]}'. Only a point needs no bins", error));
    DYH_TRY(check_qt_edges(card, error));
    const double bins =
        (double)axes[DYHEL_AXIS_M].bins * fmax((double)axes[DYHEL_AXIS_QT].bins, 1) *
        fmax((double)axes[DYHEL_AXIS_Y].bins, 1) * (double)dyh_selection_bins(&settings->leptons);
    const bool fiducial = dyh_selection_is_used(&settings->leptons);
    const int limit = fiducial ? DYH_MAX_FIDUCIAL_BINS : DYH_MAX_BINS;
    const size_t variations = listed_variations(&settings->variations);
    if (bins > limit) {
        dyh_error_format(error, "%.0f bins in all are more than the limit of %d%s", bins, limit,
                         fiducial ? " with lepton cuts or axes" : "");
        return dyh_card_blame(card, fiducial ? "bins" : "bins.qt", error);
    }
    if (bins * (double)variations > DYH_MAX_BIN_VARIATIONS) {
        dyh_error_format(error, "%.0f bins times %zu variations are more than the limit of %d",
                         bins, variations, DYH_MAX_BIN_VARIATIONS);
        return dyh_card_blame(card, "bins.qt", error);
    }
    return DYHEL_OK;
}

/* Gives an axis that the card leaves out one bin, from `low` to infinity. */
static bool complete_axis(dyh_axis *axis, double low)
{
    if (axis->bins > 0) {
        return true;
    }
    axis->edges = malloc(2 * sizeof *axis->edges);
    if (axis->edges != NULL) {
        axis->edges[0] = low;
        axis->edges[1] = INFINITY;
        axis->bins = 1;
    }
    return axis->edges != NULL;
}

dyhel_status dyh_settings_from_card(const dyhel_card *card, bool with_bins, dyh_settings *settings,
                                    dyhel_error *error)
{
    *settings = (dyh_settings){0};
    DYH_TRY(dyh_card_check(card, error));
    dyh_settings wanted = card->settings;
    if (with_bins) {
        DYH_TRY(check_bins(card, error));
    } else {
        wanted.binning = (dyh_binning){0};
    }
    DYH_TRY(dyh_settings_copy(&wanted, settings, error));
    dyh_axis *axes = settings->binning.axes;
    dyhel_status status = DYHEL_OK;
    if (!with_bins) {
        status = dyh_card_drop_leptons(card, settings, error);
    } else if (!complete_axis(&axes[DYHEL_AXIS_Y], -INFINITY) ||
               !complete_axis(&axes[DYHEL_AXIS_QT], 0)) {
        status = DYH_NO_MEMORY(error);
    }
    if (status != DYHEL_OK) {
        dyh_settings_clear(settings);
    }
    return status;
}
