#include "card/leptons.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "card/values.h"
#include "text/number.h"

/* The default `precision` of a run with lepton cuts or bins. */
static const double LEPTON_PRECISION = 1e-4;

static dyh_axis *axis_of(const dyh_entry *entry)
{
    return (dyh_axis *)((char *)entry->settings + entry->key->offset);
}

static dyhel_status read_bins(dyh_entry *entry)
{
    const dyh_selection *selection = &entry->settings->leptons;
    dyh_axis *axis = axis_of(entry);
    DYH_TRY(dyh_entry_edges(entry, axis));
    const bool is_phi = axis == &selection->cuts[DYH_PHI] || axis == &selection->bins[DYH_PHI];
    if (is_phi && axis->bins > 0 && dyh_axis_low(axis) < 0 &&
        dyh_axis_high(axis) > -entry->key->low) {
        return DYH_REFUSE(entry, "phi runs from -pi to pi, or from 0 to 2 pi; choose one of them");
    }
    return DYHEL_OK;
}

static dyhel_status read_cut(dyh_entry *entry)
{
    const dyh_node *node = entry->node;
    if (node != NULL && node->kind == DYH_NODE_LIST && node->count > 2) {
        DYH_TRY(dyh_entry_list(entry, node->count, "")); /* it may hold a decimal comma */
    }
    if (node != NULL && (node->kind != DYH_NODE_LIST || node->count != 2)) {
        return DYH_REFUSE(entry, "expected [low, high], such as [25, .inf] or [0, 2.4]");
    }
    double low = 0;
    double high = 0;
    if (node != NULL && dyh_node_number(&node->items[0], &low) &&
        dyh_node_number(&node->items[1], &high) && low >= high) {
        return DYH_REFUSE(entry, "this cut leaves nothing; write [low, high] with low below high");
    }
    return read_bins(entry);
}

static void write_axis(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    dyh_write_edges(out, (const dyh_axis *)((const char *)settings + key->offset));
}

const dyh_value_type dyh_lepton_bins_value = {read_bins, write_axis};
const dyh_value_type dyh_lepton_cut_value = {read_cut, write_axis};

double dyh_default_precision(const dyh_selection *leptons)
{
    return dyh_selection_is_used(leptons) ? LEPTON_PRECISION : dyh_settings_defaults().precision;
}

/* Puts the observable's key in this section, and where it was given, in front of the message. */
static dyhel_status refuse(const dyhel_card *card, const char *section, int observable,
                           dyhel_error *error)
{
    char key[DYH_KEY_SIZE];
    (void)snprintf(key, sizeof key, "%s.%s", section,
                   dyh_observable_info((dyh_observable)observable)->name);
    return dyh_card_blame(card, key, error);
}

static void explain_missing_observable(dyh_boson boson, dyhel_error *error)
{
    dyh_buffer names = {0};
    for (int k = 0; k < DYH_OBSERVABLES; k++) {
        if (dyh_boson_has(boson, (dyh_observable)k)) {
            dyh_buffer_list_item(&names, dyh_observable_info((dyh_observable)k)->name);
        }
    }
    dyh_error_format(error, "%s; its observables are %s",
                     boson == DYH_BOSON_Z ? "a Z decays to no neutrino here"
                                          : "a W decays to only one charged lepton",
                     dyh_buffer_text(&names));
    dyh_buffer_clear(&names);
}

/* Whether the card can have any cut or bins in this observable. */
static bool is_allowed(const dyh_settings *settings, dyh_observable observable, dyhel_error *error)
{
    const dyh_term term = settings->process.term;
    if (!dyh_boson_has(settings->process.boson, observable)) {
        explain_missing_observable(settings->process.boson, error);
    } else if (term == DYH_TERM_ASYMPTOTIC || term == DYH_TERM_REMAINDER) {
        dyh_error_format(error,
                         "the asymptotic term has no recoil, and so no lepton momenta of its "
                         "own; use term: vjet or total");
    } else if (settings->method == DYH_METHOD_DIRECT) {
        dyh_error_format(error, "method: direct integrates the boson's bins only; leave it out");
    } else {
        return true;
    }
    return false;
}

dyhel_status dyh_card_check_leptons(const dyhel_card *card, dyhel_error *error)
{
    const dyh_selection *selection = &card->settings.leptons;
    int axes = 0;
    for (int k = 0; k < DYH_OBSERVABLES; k++) {
        const dyh_axis *cut = &selection->cuts[k];
        const dyh_axis *bins = &selection->bins[k];
        if (cut->bins + bins->bins > 0 && !is_allowed(&card->settings, (dyh_observable)k, error)) {
            return refuse(card, cut->bins > 0 ? "cuts" : "bins", k, error);
        }
        if (bins->bins > 0 && ++axes > DYH_MAX_LEPTON_AXES) {
            dyh_error_format(error, "at most %d lepton axes may stand beside m, y and qt",
                             DYH_MAX_LEPTON_AXES);
            return refuse(card, "bins", k, error);
        }
        if (k != DYH_PHI && cut->bins > 0 && bins->bins > 0 &&
            fmax(cut->edges[0], bins->edges[0]) >= fmin(cut->edges[1], dyh_axis_high(bins))) {
            dyh_error_format(error, "this cut leaves nothing in the bins from %s to %s",
                             dyh_number_format(bins->edges[0]).text,
                             dyh_number_format(dyh_axis_high(bins)).text);
            return refuse(card, "cuts", k, error);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_card_drop_leptons(const dyhel_card *card, dyh_settings *settings,
                                   dyhel_error *error)
{
    bool has_cuts = false;
    for (int k = 0; k < DYH_OBSERVABLES; k++) {
        has_cuts = has_cuts || settings->leptons.cuts[k].bins > 0;
    }
    dyh_selection_clear(&settings->leptons);
    if (!dyh_card_origin(card, "precision").given) {
        settings->precision = dyh_default_precision(&settings->leptons);
    }
    for (size_t k = 0; has_cuts && k < DYH_MAX_CARD_WARNINGS; k++) {
        if (settings->warnings[k] == NULL) {
            settings->warnings[k] =
                strdup("the card's lepton cuts apply to bins only; a point has all decays");
            return settings->warnings[k] != NULL ? DYHEL_OK : DYH_NO_MEMORY(error);
        }
    }
    return DYHEL_OK;
}
