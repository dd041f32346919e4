/* DYTurbo's cards, translated into ours. docs/dyturbo.md gives the rules. */
#ifndef DYH_CARD_DYTURBO_H
#define DYH_CARD_DYTURBO_H

#include "card/card.h"

/* Whether more lines read `key = value` than `key: value`. */
bool dyh_is_dyturbo_card(const char *text);

/* A failure leaves the card fit only to be freed. */
dyhel_status dyh_card_fill_from_dyturbo(dyhel_card *card, const char *text, dyhel_error *error);

#endif
