/* A DYTurbo card on its way into one of ours: reading their keys, setting ours, and speaking up. */
#ifndef DYH_CARD_DYTURBO_TRANSLATION_H
#define DYH_CARD_DYTURBO_TRANSLATION_H

#include "card/card.h"
#include "card/dyturbo/keys.h"

/* The first failure sticks, and makes all later steps do nothing. Refusals are no such failure:
 * they are gathered, so that one round of editing is enough. */
typedef struct {
    dyh_dyturbo_card *theirs;
    dyhel_card *ours;
    dyhel_error *error;
    dyhel_status status;
    dyh_buffer refusals; /* a line for each */
    bool shows_nearest;  /* the card is refused, but `ours` is worth showing in its place */
} dyh_translation;

/* ---- Their keys. Each takes one that has a dyh_dyturbo_default, and marks it as consulted. ----
 */

const char *dyh_dyturbo_text(dyh_translation *t, const char *key);
double dyh_dyturbo_number(dyh_translation *t, const char *key);
bool dyh_dyturbo_flag(dyh_translation *t, const char *key);
/* A whole number from `low` to `high`; `low` after a failure. */
int dyh_dyturbo_choice(dyh_translation *t, const char *key, int low, int high, const char *what);
/* Fails with "expected <what>, not <the key's value>". */
void dyh_dyturbo_expected(dyh_translation *t, const char *key, const char *what);
/* Adds the key and its value to the refusals. */
void dyh_dyturbo_refuse(dyh_translation *t, const char *key, const char *advice);

/* ---- Our keys. Each is set to YAML that stems from their key. ---------------------------------
 */

void dyh_dyturbo_set(dyh_translation *t, const char *ours, const char *value, const char *theirs);
void dyh_dyturbo_set_number(dyh_translation *t, const char *ours, double value, const char *theirs);
/* To their value as it is. */
void dyh_dyturbo_copy(dyh_translation *t, const char *ours, const char *theirs);
/* Clears the buffer. */
void dyh_dyturbo_set_buffer(dyh_translation *t, const char *ours, dyh_buffer *value,
                            const char *theirs);

/* A note may be hidden, while a warning is always shown and goes into the results. Empty text is
 * neither. */
typedef enum { DYH_SAY_NOTE, DYH_SAY_WARNING } dyh_weight;
void dyh_dyturbo_say(dyh_translation *t, dyh_weight weight, const char *text);
/* Clears the buffer. */
void dyh_dyturbo_say_buffer(dyh_translation *t, dyh_weight weight, dyh_buffer *text);

/* ---- The steps, each in the file of its name --------------------------------------------------
 */

void dyh_dyturbo_translate_terms(dyh_translation *t);
void dyh_dyturbo_translate_electroweak(dyh_translation *t);
void dyh_dyturbo_translate_leptons(dyh_translation *t);
void dyh_dyturbo_translate_edges(dyh_translation *t, const char *ours, const char *theirs);
/* refusals.c: of physics that we lack. */
void dyh_dyturbo_refuse_other_physics(dyh_translation *t);
/* refusals.c: turns the refusals, if there are any, into the failure. */
void dyh_dyturbo_fail_if_refused(dyh_translation *t);
/* notes.c: on what was passed over. It comes last. */
void dyh_dyturbo_account_for_keys(dyh_translation *t);

#endif
