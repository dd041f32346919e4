/* Filling a card, entry by entry. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "card/leptons.h"
#include "card/resummation.h"
#include "text/names.h"
#include "text/read.h"

/* One YAML document on its way into a card. */
typedef struct {
    const dyhel_card *card;
    dyh_settings *settings;
    dyh_origin *origins;
    const dyh_origin *fixed; /* the origin of all its entries; NULL if they have their own lines */
    bool seen[DYH_MAX_KEYS];
    dyhel_error *error;
} filling;

static dyh_origin origin_at(const filling *f, int line)
{
    return f->fixed != NULL ? *f->fixed : (dyh_origin){.given = true, .line = line};
}

/* An earlier key of this document that sets the same thing, as bins.y and bins.abs_y do. */
static const dyh_key *rival(const filling *f, const dyh_key *key)
{
    const dyh_key_table *table = &f->card->table;
    for (int k = 0; k < table->count; k++) {
        const dyh_key *other = &table->keys[k];
        if (f->seen[k] &&
            (other == key || (key->axis == DYHEL_AXIS_Y && other->axis == key->axis))) {
            return other;
        }
    }
    return NULL;
}

/* A `node` of NULL restores the default. */
static dyhel_status fill_key(filling *f, int place, const dyh_node *node)
{
    const dyh_key *key = &f->card->table.keys[place];
    /* An empty value is more likely a slip than a wish for the default. */
    const bool restore = node == NULL || (dyh_node_is_null(node) && node->text[0] != '\0');
    dyh_entry entry = {key, restore ? NULL : node, f->settings, f->error, node ? node->line : 0};
    const dyh_key *other = restore ? NULL : rival(f, key);
    dyhel_status status = DYHEL_OK;
    if (other == key) {
        status = DYH_REFUSE(&entry, "duplicate key");
    } else if (other != NULL) {
        status = DYH_REFUSE(&entry, "%s is given too; keep one of them", other->name);
    } else {
        status = key->type->read(&entry);
    }
    if (status != DYHEL_OK) {
        dyh_card_locate(f->card, key->name, origin_at(f, entry.line), f->error);
        return status;
    }
    f->seen[place] = f->seen[place] || !restore;
    f->origins[place] = restore ? (dyh_origin){0} : origin_at(f, node->line);
    return DYHEL_OK;
}

static bool is_section(const dyh_key_table *table, const char *name)
{
    for (int k = 0; k < table->count; k++) {
        if (dyh_key_is_within(&table->keys[k], name)) {
            return true;
        }
    }
    return false;
}

/* Beside a DYTurbo card, people give --set the names that they see in it. */
static void explain_unknown(const filling *f, const char *name)
{
    const dyh_key_table *table = &f->card->table;
    for (int k = 0; k < table->count; k++) {
        const char *alias = f->card->origins[k].alias;
        if (alias != NULL && dyh_name_equal(alias, name)) {
            dyh_error_format(f->error, "'%s' is DYTurbo's key; use dyhel's, which is '%s'", alias,
                             table->keys[k].name);
            return;
        }
    }
    dyh_key_explain_unknown(table, name, f->error);
}

/* `scales: 7` most likely stands for `variations.scales`. */
static void explain_bare_section(const filling *f, const char *name)
{
    dyh_error_format(f->error, "expected entries of the form {key: value}%s",
                     dyh_name_equal(name, "scales") ? "; to vary them, use variations.scales" : "");
}

/* Sets the key or the section of this dotted name. */
static dyhel_status fill(filling *f, const char *name, const dyh_node *node)
{
    const dyh_key_table *table = &f->card->table;
    const int place = dyh_key_find(table, name);
    /* A flag may be a section too, whose entries then stand for its default. */
    if (place >= 0 && (node->kind != DYH_NODE_MAP || !is_section(table, name))) {
        return fill_key(f, place, node);
    }
    if (place >= 0) {
        DYH_TRY(fill_key(f, place, NULL));
    }
    if (!is_section(table, name)) {
        explain_unknown(f, name);
        dyh_card_locate(f->card, NULL, origin_at(f, node->line), f->error);
        return DYHEL_BAD_INPUT;
    }
    if (node->kind != DYH_NODE_MAP && !dyh_node_is_null(node)) {
        explain_bare_section(f, name);
        dyh_card_locate(f->card, name, origin_at(f, node->line), f->error);
        return DYHEL_BAD_INPUT;
    }
    for (size_t k = 0; k < node->count; k++) {
        char inner[2 * DYH_KEY_SIZE];
        (void)snprintf(inner, sizeof inner, "%.*s.%.*s", DYH_KEY_SIZE - 1, name, DYH_KEY_SIZE - 1,
                       node->items[k].key);
        DYH_TRY(fill(f, inner, &node->items[k]));
    }
    return DYHEL_OK;
}

/* Brings up to date what depends on the card as a whole: two defaults, and the remarks. */
static void settle(dyhel_card *card)
{
    dyh_settings *settings = &card->settings;
    if (!dyh_card_origin(card, "precision").given) {
        settings->precision = dyh_default_precision(&settings->leptons);
    }
    if (!dyh_card_origin(card, "order").given) {
        settings->process.order = dyh_default_order(&settings->process);
    }
    dyh_card_review(card);
}

dyhel_status dyh_card_fill(dyhel_card *card, const dyh_node *root, dyhel_error *error)
{
    filling f = {card, &card->settings, card->origins, .error = error};
    /* The version goes first, since a later format may have keys that this one lacks. */
    const dyh_node *version = dyh_node_find(root, "format_version");
    if (version != NULL) {
        DYH_TRY(fill(&f, version->key, version));
    }
    for (size_t k = 0; k < root->count; k++) {
        if (&root->items[k] != version) {
            DYH_TRY(fill(&f, root->items[k].key, &root->items[k]));
        }
    }
    settle(card);
    return DYHEL_OK;
}

/* A section is replaced as a whole, like any other value. */
static dyhel_status replace(filling *f, const char *name, const dyh_node *node)
{
    for (int k = 0; k < f->card->table.count; k++) {
        if (dyh_key_is_within(&f->card->table.keys[k], name)) {
            DYH_TRY(fill_key(f, k, NULL));
        }
    }
    return fill(f, name, node);
}

dyhel_status dyh_card_assign(dyhel_card *card, const char *key, const char *value,
                             dyh_origin origin, dyhel_error *error)
{
    dyh_tree *tree = NULL;
    dyhel_status status = dyh_tree_parse("value", value, strlen(value), &tree, error);
    if (status != DYHEL_OK) {
        dyh_card_locate(card, key, origin, error);
        return status;
    }
    /* Work on a copy, so that a failure leaves the card as it was. */
    dyh_settings settings;
    dyh_origin origins[DYH_MAX_KEYS];
    memcpy(origins, card->origins, sizeof origins);
    filling f = {card, &settings, origins, &origin, .error = error};
    status = dyh_settings_copy(&card->settings, &settings, error);
    if (status == DYHEL_OK) {
        status = replace(&f, key, dyh_tree_root(tree));
    }
    dyh_tree_free(tree);
    dyh_settings_clear(status == DYHEL_OK ? &card->settings : &settings);
    if (status == DYHEL_OK) {
        card->settings = settings;
        memcpy(card->origins, origins, sizeof origins);
        settle(card);
    }
    return status;
}

dyhel_status dyhel_card_set(dyhel_card *card, const char *key, const char *value,
                            dyhel_error *error)
{
    char *text = NULL;
    DYH_TRY(dyh_text_decode(key, value, strlen(value), &text, NULL, error));
    const dyhel_status status =
        dyh_card_assign(card, key, text, (dyh_origin){.given = true}, error);
    free(text);
    return status;
}
