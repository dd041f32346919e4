/* The keys of DYTurbo's cards, and a card as a list of them. */
#ifndef DYH_CARD_DYTURBO_KEYS_H
#define DYH_CARD_DYTURBO_KEYS_H

#include "dyhel.h"

enum { DYH_MAX_DYTURBO_KEYS = 1000 };

typedef struct {
    const char *key, *value; /* without blanks, quotes or comment */
    int line;                /* 0 for a default */
} dyh_assignment;

typedef struct {
    char *text; /* holds the strings */
    dyh_assignment assignments[DYH_MAX_DYTURBO_KEYS];
    size_t count;
} dyh_dyturbo_card;

/* Splits decoded text into its assignments. Release `card->text` with free() in any case. */
dyhel_status dyh_dyturbo_parse(const char *source, const char *text, dyh_dyturbo_card *card,
                               dyhel_error *error);

/* The keys that bear on the V+jet term, with DYTurbo's defaults. The last has no name. */
extern const dyh_assignment dyh_dyturbo_defaults[];

/* The keys that have no bearing on it, once all that we refuse is switched off. Then NULL. */
extern const char *const dyh_dyturbo_technical[];

/* The card's assignment to `key`, or else the default. Its key is spelled as in
 * dyh_dyturbo_defaults, and is NULL if it is not among them. */
dyh_assignment dyh_dyturbo_get(const dyh_dyturbo_card *card, const char *key);

#endif
