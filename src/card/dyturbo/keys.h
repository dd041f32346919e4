/* The keys of DYTurbo's cards, and a card as a list of them. Letter case tells keys apart. */
#ifndef DYH_CARD_DYTURBO_KEYS_H
#define DYH_CARD_DYTURBO_KEYS_H

#include <stdbool.h>

#include "dyhel.h"

enum { DYH_MAX_DYTURBO_STATEMENTS = 1000 };

typedef struct {
    const char *key, *value; /* without blanks, quotes or comment */
    int line;                /* 0 for a default */
    int earlier_line;        /* of the last assignment to the same key that this one overrides */
    bool consulted;          /* by the translation */
} dyh_assignment;

typedef struct {
    char *text; /* holds the strings */
    dyh_assignment assignments[DYH_MAX_DYTURBO_STATEMENTS];
    size_t count;
    dyh_assignment strays[DYH_MAX_DYTURBO_STATEMENTS]; /* lines without `=`, whole, as keys */
    size_t stray_count;
    bool in_capitals; /* every key was, so that their case was restored */
} dyh_dyturbo_card;

/* parse.c: splits decoded text into its assignments. Release `card->text` with free() in any
 * case. */
dyhel_status dyh_dyturbo_parse(const char *source, const char *text, dyh_dyturbo_card *card,
                               dyhel_error *error);

/* The card's assignment to `key`; NULL if it has none. */
dyh_assignment *dyh_dyturbo_find(dyh_dyturbo_card *card, const char *key);

/* For a key that may bear on our result, its name and DYTurbo's default; otherwise two NULLs. */
dyh_assignment dyh_dyturbo_default(const char *key);

/* Whether the key is such a one, or one that steers only DYTurbo's own machinery. */
bool dyh_dyturbo_knows(const char *key);

/* The known key that differs from this one in letter case alone; NULL if there is none. */
const char *dyh_dyturbo_respelt(const char *key);

/* That, or else a known key so near that this one may be a slip for it; or NULL. */
const char *dyh_dyturbo_meant(const char *key);

#endif
