/* A card while it is being filled: its settings, and where each came from. */
#ifndef DYH_CARD_CARD_H
#define DYH_CARD_CARD_H

#include "card/keys.h"

enum { DYH_MAX_CARD_MEGABYTES = 32, DYH_MAX_CARD_NOTES = 16 };

enum {
    DYH_REMARK_INPUTS,
    DYH_REMARK_TRIANGLES,
    DYH_REMARK_ENERGY,
    DYH_REMARK_RESUMMATION,
    DYH_REMARKS
};

typedef struct {
    bool given;
    int line;          /* in the card's file; 0 if it came from elsewhere */
    const char *alias; /* the name that a DYTurbo card has for it */
} dyh_origin;

struct dyhel_card {
    dyh_key_table table;
    dyh_settings settings; /* each value is sound, but they may not fit together */
    dyh_origin origins[DYH_MAX_KEYS];
    char *source;                    /* the file's name, or NULL */
    char *notes[DYH_MAX_CARD_NOTES]; /* from reading it */
    size_t note_count;
    dyhel_error remarks[DYH_REMARKS]; /* notes on the settings as they now stand; "" for none */
};

/* read.c: reads a card from decoded text, as YAML or as DYTurbo's, whichever it is. */
dyhel_status dyh_card_from_text(const char *source, const char *text, dyhel_card **card,
                                dyhel_error *error);

/* fill.c: sets every entry of a YAML document. A failure leaves the card fit only to be freed. */
dyhel_status dyh_card_fill(dyhel_card *card, const dyh_node *root, dyhel_error *error);

/* fill.c: dyhel_card_set for decoded text, recording its origin. */
dyhel_status dyh_card_assign(dyhel_card *card, const char *key, const char *value,
                             dyh_origin origin, dyhel_error *error);

/* Takes over the buffer's text as a note, unless it is empty. */
dyhel_status dyh_card_add_note(dyhel_card *card, dyh_buffer *note, dyhel_error *error);
/* Likewise as a warning, which every result of the card records. */
dyhel_status dyh_card_add_warning(dyhel_card *card, dyh_buffer *warning, dyhel_error *error);

/* Where the key of this dotted name was given. */
dyh_origin dyh_card_origin(const dyhel_card *card, const char *key);

/* Puts "file:line: key: " in front of the message, as far as these are known. `key` may be NULL. */
void dyh_card_locate(const dyhel_card *card, const char *key, dyh_origin origin,
                     dyhel_error *error);
/* The same for where the card has that key. Returns DYHEL_BAD_INPUT. */
dyhel_status dyh_card_blame(const dyhel_card *card, const char *key, dyhel_error *error);

/* print.c: whether the key has a value that has an effect, and is not the one that it would have
 * if it were left out. */
bool dyh_card_departs_from_default(const dyhel_card *card, const dyh_key *key);

/* remarks.c: brings the remarks up to date. */
void dyh_card_review(dyhel_card *card);

/* remarks.c: whether an electroweak input has any effect, and the settings that decide this, as
 * "boson = Z, ...". For mtop there are more of them. */
bool dyh_card_uses(const dyhel_card *card, const char *input);
void dyh_card_describe_setup(const dyhel_card *card, bool for_mtop, dyh_buffer *out);

/* check.c: whether the settings fit together, leaving the bins aside. */
dyhel_status dyh_card_check(const dyhel_card *card, dyhel_error *error);

#endif
