/* A DYTurbo card on its way into one of ours, and reading its values. */
#ifndef DYH_CARD_DYTURBO_TRANSLATION_H
#define DYH_CARD_DYTURBO_TRANSLATION_H

#include "card/card.h"
#include "card/dyturbo_keys.h"

/* The first failure sticks, and makes all later steps do nothing. */
typedef struct {
    const dyh_dyturbo_card *theirs;
    dyhel_card *ours;
    dyhel_error *error;
    dyhel_status status;
} dyh_translation;

/* Each takes a key of dyh_dyturbo_defaults. */
dyh_origin dyh_dyturbo_origin(const dyh_translation *t, const char *key);
const char *dyh_dyturbo_text(const dyh_translation *t, const char *key);
double dyh_dyturbo_number(dyh_translation *t, const char *key);
bool dyh_dyturbo_flag(dyh_translation *t, const char *key);
/* A whole number from `low` to `high`; `low` after a failure. */
int dyh_dyturbo_choice(dyh_translation *t, const char *key, int low, int high, const char *what);
/* Fails with "expected <what>, not <the key's value>". */
void dyh_dyturbo_expected(dyh_translation *t, const char *key, const char *what);

/* dyturbo_refusals.c: fails if the card asks for what we do not compute. */
void dyh_dyturbo_refuse(dyh_translation *t);

/* dyturbo_notes.c: tells the user what we pass over or do otherwise. */
void dyh_dyturbo_add_notes(dyh_translation *t);

#endif
