/* Every key of a card, in the order in which a card is written. */
#ifndef DYH_CARD_KEYS_H
#define DYH_CARD_KEYS_H

#include "card/entry.h"

enum { DYH_MAX_KEYS = 160 };

typedef struct {
    dyh_key keys[DYH_MAX_KEYS];
    int count;
} dyh_key_table;

void dyh_key_table_init(dyh_key_table *table);

/* The place of the key with this dotted name, in any letter case; -1 if there is none. */
int dyh_key_find(const dyh_key_table *table, const char *name);

/* Whether the key lies within `section`, such as "electroweak" or "electroweak.ckm". */
bool dyh_key_is_within(const dyh_key *key, const char *section);

/* Writes the message for a name that is no key, with the nearest that is. */
void dyh_key_explain_unknown(const dyh_key_table *table, const char *name, dyhel_error *error);

#endif
