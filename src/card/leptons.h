/* Cuts and bins in the leptons: reading them, and whether they fit the rest of the card. */
#ifndef DYH_CARD_LEPTONS_H
#define DYH_CARD_LEPTONS_H

#include "card/card.h"

/* For the `offset` of a dyh_axis in the settings. */
extern const dyh_value_type dyh_lepton_bins_value, dyh_lepton_cut_value;

/* The precision of a card that gives none. */
double dyh_default_precision(const dyh_selection *leptons);

dyhel_status dyh_card_check_leptons(const dyhel_card *card, dyhel_error *error);

/* A point is the boson's alone. Takes the card's leptons out of its settings, with a warning if
 * there were cuts. */
dyhel_status dyh_card_drop_leptons(const dyhel_card *card, dyh_settings *settings,
                                   dyhel_error *error);

#endif
