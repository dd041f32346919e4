/* The card as a whole: what is missing, what does not fit together, what has no effect. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "card/card.h"
#include "text/number.h"

static dyh_origin origin_of(const dyhel_card *card, const char *key)
{
    const int place = dyh_key_find(&card->table, key);
    return place >= 0 ? card->origins[place] : (dyh_origin){0};
}

/* Lays the message that is in `error` at the door of this key. */
static dyhel_status blame(const dyhel_card *card, const char *key, dyhel_error *error)
{
    dyh_card_locate(card, key, origin_of(card, key), error);
    return DYHEL_BAD_INPUT;
}

static dyhel_status require(const dyhel_card *card, const char *key, const char *example,
                            dyhel_error *error)
{
    if (origin_of(card, key).given) {
        return DYHEL_OK;
    }
    return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s: '%s' is missing; add, for example, %s",
                    card->source != NULL ? card->source : "card", key, example);
}

/* ---- Electroweak inputs ---------------------------------------------------------------------- */

static bool has_effect(const dyh_settings *settings, const char *input)
{
    return dyh_process_uses(&settings->process, &settings->central.electroweak, input);
}

static void describe_setup(const dyhel_card *card, bool with_triangle, dyh_buffer *out)
{
    static const char *const keys[] = {"boson", "electroweak.scheme", "triangle", "order", "term"};
    for (size_t k = 0; k < (with_triangle ? 5 : 2); k++) {
        const dyh_key *key = &card->table.keys[dyh_key_find(&card->table, keys[k])];
        dyh_buffer_printf(out, "%s%s = ", k > 0 ? ", " : "", key->name);
        key->type->write(key, &card->settings, out);
    }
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
    return blame(card, cause.message, error);
}

static dyhel_status check_scan_point(const dyhel_card *card, dyh_scan_point point,
                                     dyhel_error *error)
{
    char key[DYH_KEY_SIZE];
    (void)snprintf(key, sizeof key, "variations.electroweak.%s", point.key);
    if (!has_effect(&card->settings, point.key)) {
        dyh_buffer setup = {0};
        describe_setup(card, strcmp(point.key, "mtop") == 0, &setup);
        dyh_error_format(error, "nothing would vary, since %s has no effect with %s", point.key,
                         dyh_buffer_text(&setup));
        dyh_buffer_clear(&setup);
        return blame(card, key, error);
    }
    dyh_electroweak inputs = card->settings.central.electroweak;
    *dyh_electroweak_number(&inputs, point.key) = point.value;
    return dyh_electroweak_check(&inputs, error) == DYHEL_OK ? DYHEL_OK : blame(card, key, error);
}

/* A DYTurbo card spells out every input, used or not, so only our own cards get this remark. */
static void remark_on_unused_inputs(dyhel_card *card, dyhel_error *remark)
{
    dyh_electroweak defaults = dyh_electroweak_defaults();
    dyh_electroweak *inputs = &card->settings.central.electroweak;
    dyh_buffer names = {0};
    bool with_triangle = false;
    for (int k = 0; k < card->table.count; k++) {
        const dyh_key *key = &card->table.keys[k];
        if (!dyh_key_is_within(key, "electroweak") || card->origins[k].alias != NULL) {
            continue;
        }
        bool unused = strcmp(key->name, "electroweak.photon") == 0 &&
                      inputs->photon != defaults.photon &&
                      card->settings.process.boson != DYH_BOSON_Z;
        if (key->input != NULL && !has_effect(&card->settings, key->input)) {
            unused = *dyh_electroweak_number(inputs, key->input) !=
                     *dyh_electroweak_number(&defaults, key->input);
            with_triangle = with_triangle || (unused && strcmp(key->input, "mtop") == 0);
        }
        if (unused) {
            dyh_buffer_printf(&names, "%s%s", names.length > 0 ? ", " : "", key->name);
        }
    }
    if (names.length > 0) {
        dyh_buffer_printf(&names, " %s no effect with ", strchr(names.data, ',') ? "have" : "has");
        describe_setup(card, with_triangle, &names);
        dyh_error_format(remark, "%s", dyh_buffer_text(&names));
    }
    dyh_buffer_clear(&names);
}

static void remark_on_triangles(const dyhel_card *card, dyhel_error *remark)
{
    const dyh_process *process = &card->settings.process;
    if (origin_of(card, "triangle").alias != NULL && process->boson == DYH_BOSON_Z &&
        process->order != DYH_ORDER_LO) {
        dyh_error_format(remark, "a DYTurbo card leaves out the axial triangles, which comes "
                                 "nearest to DYTurbo's numbers; --set triangle=exact adds them");
    }
}

static void remark_on_energy(const dyhel_card *card, dyhel_error *remark)
{
    const dyh_axis *masses = &card->settings.binning.axes[DYHEL_AXIS_M];
    const double sqrt_s = card->settings.process.sqrt_s;
    if (origin_of(card, "sqrt_s").given && masses->bins > 0 && masses->edges[0] >= sqrt_s) {
        const dyh_number_text energy = dyh_number_format(sqrt_s);
        dyh_error_format(remark,
                         "every bin is empty, since all masses are above sqrt_s = %s GeV (the unit "
                         "is not TeV)",
                         energy.text);
    }
}

void dyh_card_review(dyhel_card *card)
{
    memset(card->remarks, 0, sizeof card->remarks);
    if (origin_of(card, "boson").given) {
        remark_on_unused_inputs(card, &card->remarks[0]);
    }
    remark_on_triangles(card, &card->remarks[1]);
    remark_on_energy(card, &card->remarks[2]);
}

/* ---- Sizes and bins -------------------------------------------------------------------------- */

/* With `pdf_members: all` there are more, which only the set can tell. */
static size_t listed_variations(const dyh_variation_lists *lists)
{
    return 1 + lists->scale_count + lists->member_count + lists->set_count + lists->scan_count;
}

dyhel_status dyh_card_check(const dyhel_card *card, dyhel_error *error)
{
    const dyh_variation_lists *lists = &card->settings.variations;
    DYH_TRY(require(card, "boson", "'boson: Z'", error));
    DYH_TRY(require(card, "sqrt_s", "'sqrt_s: 13000'", error));
    DYH_TRY(check_central_inputs(card, error));
    if (listed_variations(lists) > DYH_MAX_VARIATIONS) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "variations: %zu are more than the limit of %d",
                        listed_variations(lists), DYH_MAX_VARIATIONS);
    }
    for (size_t k = 0; k < lists->scan_count; k++) {
        DYH_TRY(check_scan_point(card, lists->scan[k], error));
    }
    return DYHEL_OK;
}

static dyhel_status check_bins(const dyhel_card *card, dyhel_error *error)
{
    const dyh_settings *settings = &card->settings;
    const dyh_axis *axes = settings->binning.axes;
    DYH_TRY(require(card, "bins.m", "'bins: {m: [80, 100], qt: [10, 20, 50]}'", error));
    DYH_TRY(require(card, "bins.qt", "'qt: [10, 20, 50]' under 'bins'", error));
    if (axes[DYHEL_AXIS_QT].edges[0] == 0 && dyh_qt_cut(&settings->process, 1) == 0) {
        dyh_error_format(error, "a bin from qT = 0 needs a cut, because the fixed-order cross "
                                "section diverges as qT -> 0; start above 0, or set cuts.qt_min or "
                                "cuts.qt_over_m_min");
        return blame(card, "bins.qt", error);
    }
    const double bins = (double)axes[DYHEL_AXIS_M].bins * (double)axes[DYHEL_AXIS_QT].bins *
                        fmax((double)axes[DYHEL_AXIS_Y].bins, 1);
    const size_t variations = listed_variations(&settings->variations);
    if (bins > DYH_MAX_BINS) {
        dyh_error_format(error, "%.0f bins in all are more than the limit of %d", bins,
                         DYH_MAX_BINS);
        return blame(card, "bins.qt", error);
    }
    if (bins * (double)variations > DYH_MAX_BIN_VARIATIONS) {
        dyh_error_format(error, "%.0f bins times %zu variations are more than the limit of %d",
                         bins, variations, DYH_MAX_BIN_VARIATIONS);
        return blame(card, "bins.qt", error);
    }
    return DYHEL_OK;
}

static bool add_all_rapidities(dyh_axis *axis)
{
    axis->edges = malloc(2 * sizeof *axis->edges);
    if (axis->edges != NULL) {
        axis->edges[0] = -INFINITY;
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
    dyh_axis *rapidities = &settings->binning.axes[DYHEL_AXIS_Y];
    if (with_bins && rapidities->bins == 0 && !add_all_rapidities(rapidities)) {
        dyh_settings_clear(settings);
        return DYH_NO_MEMORY(error);
    }
    return DYHEL_OK;
}
