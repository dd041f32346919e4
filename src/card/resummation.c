/* The values under `resummation`, and whether they fit the term and the order. */
#include "card/resummation.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "card/values.h"

/* ---- Values ---------------------------------------------------------------------------------- */

/* A card without resummation is written without this section. */
static bool has_resummation(const dyh_settings *settings)
{
    return settings->process.accuracy != DYH_ACCURACY_NONE;
}

static dyhel_status read_accuracy(dyh_entry *entry)
{
    return dyh_choice_value.read(entry);
}

static void write_accuracy(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    if (has_resummation(settings)) {
        dyh_choice_value.write(key, settings, out);
    }
}

const dyh_value_type dyh_accuracy_value = {read_accuracy, write_accuracy};

static dyhel_status read_parameter(dyh_entry *entry)
{
    return dyh_number_value.read(entry);
}

static void write_parameter(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    if (dyh_parameter_matters(&settings->process, &settings->central.resummation, key->parameter)) {
        dyh_number_value.write(key, settings, out);
    }
}

const dyh_value_type dyh_parameter_value = {read_parameter, write_parameter};

static dyhel_status read_switch(dyh_entry *entry)
{
    if (dyh_flag_value.read(entry) != DYHEL_OK) {
        return DYH_REFUSE(entry, "expected true, false or parameters such as {lambda2: 0.3}");
    }
    return DYHEL_OK;
}

/* The parameters stand for `true`. */
static void write_switch(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    if (has_resummation(settings) && !settings->central.resummation.has_nonperturbative) {
        dyh_flag_value.write(key, settings, out);
    }
}

const dyh_value_type dyh_nonperturbative_value = {read_switch, write_switch};

static dyhel_status read_turn_off(dyh_entry *entry)
{
    static const char example[] = "three values of qT/m, such as [0.2, 0.6, 1]";
    dyh_resummation read = dyh_resummation_defaults();
    if (entry->node != NULL) {
        DYH_TRY(dyh_entry_list(entry, DYH_MAX_VARIATIONS, example));
        if (entry->node->count != DYH_TURN_OFF_POINTS) {
            return DYH_REFUSE(entry, "expected %s", example);
        }
        for (size_t k = 0; k < DYH_TURN_OFF_POINTS; k++) {
            DYH_TRY(dyh_entry_number(entry, &entry->node->items[k], &read.turn_off[k]));
        }
        DYH_TRY(dyh_resummation_check(&read, entry->error));
    }
    memcpy(entry->settings->central.resummation.turn_off, read.turn_off, sizeof read.turn_off);
    return DYHEL_OK;
}

static void write_turn_off(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    (void)key;
    for (size_t k = 0; dyh_is_matched(&settings->process) && k < DYH_TURN_OFF_POINTS; k++) {
        dyh_write_separator(out, k);
        dyh_buffer_number(out, settings->central.resummation.turn_off[k]);
        dyh_buffer_puts(out, k + 1 < DYH_TURN_OFF_POINTS ? "" : "]");
    }
}

const dyh_value_type dyh_turn_off_value = {read_turn_off, write_turn_off};

static dyhel_status read_perturbative(dyh_entry *entry)
{
    return dyh_flag_value.read(entry);
}

static void write_perturbative(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    if (settings->variations.perturbative) {
        dyh_flag_value.write(key, settings, out);
    }
}

const dyh_value_type dyh_perturbative_value = {read_perturbative, write_perturbative};

/* ---- The card as a whole --------------------------------------------------------------------- */

dyh_order dyh_default_order(const dyh_process *process)
{
    const bool two_loops =
        process->accuracy == DYH_ACCURACY_NONE || process->accuracy == DYH_ACCURACY_N3LL;
    return dyh_has_born_terms(process) && two_loops ? DYH_ORDER_NNLO : DYH_ORDER_NLO;
}

static dyhel_status refuse(const dyhel_card *card, const char *key, const char *reason,
                           dyhel_error *error)
{
    dyh_error_format(error, "%s", reason);
    return dyh_card_blame(card, key, error);
}

static dyhel_status check_variations(const dyhel_card *card, dyhel_error *error)
{
    const dyh_settings *settings = &card->settings;
    const dyh_variation_lists *lists = &settings->variations;
    for (size_t k = 0; k < lists->parameter_count; k++) {
        const dyh_parameter *parameter = dyh_parameter_named(lists->parameters[k].key);
        dyh_resummation varied = settings->central.resummation;
        *dyh_parameter_in(&varied, parameter) = lists->parameters[k].value;
        dyhel_error cause = {"nothing would vary: this needs a resummation.accuracy, the turn-off "
                             "needs term: total, and the nonperturbative factor must be on"};
        if (!dyh_parameter_matters(&settings->process, &varied, parameter) ||
            dyh_resummation_check(&varied, &cause) != DYHEL_OK) {
            char key[DYH_KEY_SIZE];
            dyh_parameter_key("variations.resummation", parameter, key);
            return refuse(card, key, cause.message, error);
        }
    }
    dyh_scan_point points[DYH_PERTURBATIVE_POINTS];
    const size_t count = lists->perturbative ? dyh_perturbative_points(settings, points) : 0;
    for (size_t k = 0; k < count; k++) {
        dyh_resummation varied = settings->central.resummation;
        *dyh_parameter_in(&varied, dyh_parameter_named(points[k].key)) = points[k].value;
        dyhel_error cause;
        if (dyh_resummation_check(&varied, &cause) != DYHEL_OK) {
            dyh_error_prefix(&cause, "a variation leaves the range: ");
            return refuse(card, "variations.perturbative", cause.message, error);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_card_check_resummation(const dyhel_card *card, dyhel_error *error)
{
    const dyh_process *process = &card->settings.process;
    const dyh_variation_lists *lists = &card->settings.variations;
    const bool resums = process->accuracy != DYH_ACCURACY_NONE;
    const bool alone = process->term == DYH_TERM_RESUMMED;
    const bool matched = dyh_is_matched(process);
    const struct {
        bool applies;
        const char *key, *reason;
    } conflicts[] = {
        {resums && !dyh_has_born_terms(process), "resummation.accuracy",
         "resummation needs term: total for the matched result, or term: resummed"},
        {alone && !resums, "term",
         "the resummed term needs resummation.accuracy: nll, nnll or n3ll"},
        {process->order == DYH_ORDER_NNLO && !dyh_has_born_terms(process), "order",
         "nnlo needs term: total; at finite qT the highest order is nlo, which is O(alpha_s^2)"},
        {process->order == DYH_ORDER_CORRECTION && dyh_has_born_terms(process), "order",
         "from qT = 0 the orders are lo, nlo and nnlo; for one power of alpha_s, subtract two "
         "runs"},
        {alone && process->order != dyh_default_order(process), "order",
         "the resummed term has an accuracy and no order; leave this out"},
        {matched && process->order == DYH_ORDER_LO, "order",
         "the Born term has no spectrum in qT to match to; leave this out, or use term: resummed"},
        {matched && process->order == DYH_ORDER_NNLO && process->accuracy == DYH_ACCURACY_NLL,
         "order",
         "nll lacks logarithms that matching to nnlo would subtract; use nlo, or nnll or n3ll"},
        {resums && process->channel != DYH_CHANNEL_ALL, "channel",
         "resummation evolves the partons into one another, so it has no channels"},
        {alone && lists->scale_count > 0, "variations.scales",
         "the resummed term has no mu_r or mu_f; use variations.perturbative"},
        {lists->perturbative && !resums, "variations.perturbative",
         "this varies the resummation and the matching; at fixed order, use variations.scales"},
    };
    for (size_t k = 0; k < sizeof conflicts / sizeof *conflicts; k++) {
        if (conflicts[k].applies) {
            return refuse(card, conflicts[k].key, conflicts[k].reason, error);
        }
    }
    return check_variations(card, error);
}

void dyh_remark_on_resummation(const dyhel_card *card, dyhel_error *remark)
{
    dyh_settings settings = card->settings;
    dyh_settings defaults = dyh_settings_defaults();
    const dyh_process *process = &settings.process;
    dyh_buffer names = {0};
    for (int k = 0; dyh_parameter_at(k) != NULL; k++) {
        const dyh_parameter *parameter = dyh_parameter_at(k);
        if (!dyh_parameter_matters(process, &settings.central.resummation, parameter) &&
            *dyh_parameter_in(&settings.central.resummation, parameter) !=
                *dyh_parameter_in(&defaults.central.resummation, parameter)) {
            dyh_buffer_list_item(&names, parameter->key);
        }
    }
    if (!has_resummation(&settings) && !settings.central.resummation.has_nonperturbative) {
        dyh_buffer_list_item(&names, "nonperturbative");
    }
    const bool has_scales = settings.central.mu_r != 1 || settings.central.mu_f != 1 ||
                            process->central != defaults.process.central;
    if (process->term == DYH_TERM_RESUMMED && has_scales) {
        dyh_buffer_list_item(&names, "scales");
    }
    if (names.length > 0) {
        dyh_error_format(remark, "with this term and this resummation, these have no effect: %s",
                         dyh_buffer_text(&names));
    }
    dyh_buffer_clear(&names);
}

void dyh_parameter_key(const char *section, const dyh_parameter *parameter, char key[DYH_KEY_SIZE])
{
    (void)snprintf(key, DYH_KEY_SIZE, "%s.%s%s", section,
                   parameter->kind == DYH_PARAMETER_NONPERTURBATIVE ? "nonperturbative." : "",
                   parameter->key);
}

size_t dyh_perturbative_points(const dyh_settings *settings,
                               dyh_scan_point points[DYH_PERTURBATIVE_POINTS])
{
    /* Where r2 goes between r1 and r3: to 0.35 and 0.75 for the default turn-off. */
    static const double places[] = {0.1875, 0.6875};
    static const double factors[] = {2, 0.5};
    const double digits = 1e12; /* kept, so that the names are short */
    const dyh_resummation *central = &settings->central.resummation;
    const double *r = central->turn_off;
    for (size_t k = 0; k < 2; k++) {
        points[k] = (dyh_scan_point){"kappa_h", factors[k] * central->kappa_h};
        points[2 + k] = (dyh_scan_point){"kappa_b", factors[k] * central->kappa_b};
        points[4 + k] =
            (dyh_scan_point){"r2", round((r[0] + places[k] * (r[2] - r[0])) * digits) / digits};
    }
    return dyh_is_matched(&settings->process) ? 6 : 4;
}
