#include "pdf/metadata.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/buffer.h"
#include "text/names.h"
#include "text/number.h"

/* LHAPDF's reader takes a tab for a blank wherever it does not indent a key. */
static void replace_tabs(char *text)
{
    for (char *tab = strchr(text, '\t'); tab != NULL; tab = strchr(tab + 1, '\t')) {
        const char next = dyh_lower(tab[1]);
        if ((tab > text && tab[-1] != '\n') || next < 'a' || next > 'z') {
            *tab = ' ';
        }
    }
}

dyhel_status dyh_metadata_parse(dyh_metadata *metadata, int layer, const char *file,
                                const char *text, size_t length, dyhel_error *error)
{
    metadata->file[layer] = file;
    char *copy = strndup(text, length);
    if (copy == NULL) {
        return DYH_NO_MEMORY(error);
    }
    replace_tabs(copy);
    const dyhel_status status =
        dyh_tree_parse_leniently(file, copy, length, &metadata->tree[layer], error);
    free(copy);
    DYH_TRY(status);
    const dyh_node *root = dyh_tree_root(metadata->tree[layer]);
    if (root->kind != DYH_NODE_MAP && !dyh_node_is_null(root)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s:%d: expected lines of the form 'Key: value'",
                        file, root->line);
    }
    return DYHEL_OK;
}

void dyh_metadata_clear(dyh_metadata *metadata)
{
    for (int layer = 0; layer < DYH_METADATA_LAYERS; layer++) {
        dyh_tree_free(metadata->tree[layer]);
    }
}

/* LHAPDF heeds letter case, so another spelling counts only where the right one is absent. */
static const dyh_node *find_last(const dyh_node *map, const char *key)
{
    const dyh_node *misspelt = NULL;
    for (size_t k = map->count; k-- > 0;) {
        const dyh_node *item = &map->items[k];
        if (strcmp(item->key, key) == 0) {
            return item;
        }
        if (misspelt == NULL && dyh_name_equal(item->key, key)) {
            misspelt = item;
        }
    }
    return misspelt;
}

static const dyh_node *find(const dyh_metadata *metadata, const char *key, int *layer)
{
    for (*layer = DYH_METADATA_LAYERS - 1; *layer >= 0; --*layer) {
        const dyh_tree *tree = metadata->tree[*layer];
        const dyh_node *node = tree != NULL ? find_last(dyh_tree_root(tree), key) : NULL;
        if (node != NULL && !dyh_node_is_null(node)) {
            return node;
        }
    }
    return NULL;
}

const dyh_node *dyh_metadata_find(const dyh_metadata *metadata, const char *key)
{
    int layer = 0;
    return find(metadata, key, &layer);
}

bool dyh_metadata_states(const dyh_metadata *metadata, const char *key)
{
    int layer = 0;
    return find(metadata, key, &layer) != NULL && layer >= DYH_METADATA_SET;
}

void dyh_metadata_blame(const dyh_metadata *metadata, const char *key, dyhel_error *error)
{
    int layer = 0;
    const dyh_node *node = find(metadata, key, &layer);
    if (node != NULL && layer != DYH_METADATA_SHIPPED) {
        dyh_error_prefix(error, "%s:%d: %s: ", metadata->file[layer], node->line, key);
    } else {
        dyh_error_prefix(error, "%s: %s: ", metadata->file[DYH_METADATA_SET], key);
    }
}

static dyhel_status as_number(const dyh_metadata *metadata, const char *key, const dyh_node *node,
                              double *value, dyhel_error *error)
{
    if (node->kind != DYH_NODE_SCALAR) {
        return DYH_METADATA_FAIL(metadata, key, error, "expected a number");
    }
    if (!dyh_node_number(node, value)) {
        return DYH_METADATA_FAIL(
            metadata, key, error, "'%.60s' is not a number%s", node->text,
            dyh_has_decimal_comma(node->text) ? ": write a point for the decimal comma" : "");
    }
    return DYHEL_OK;
}

double dyh_metadata_hint(const dyh_metadata *metadata, const char *key, double otherwise)
{
    double value = 0;
    return dyh_node_number(dyh_metadata_find(metadata, key), &value) ? value : otherwise;
}

dyhel_status dyh_metadata_number(const dyh_metadata *metadata, const char *key, double *value,
                                 dyhel_error *error)
{
    const dyh_node *node = dyh_metadata_find(metadata, key);
    return node == NULL ? DYHEL_OK : as_number(metadata, key, node, value, error);
}

dyhel_status dyh_metadata_integer(const dyh_metadata *metadata, const char *key, int least,
                                  int most, int *value, dyhel_error *error)
{
    const dyh_node *node = dyh_metadata_find(metadata, key);
    if (node != NULL && (!dyh_node_integer(node, value) || *value < least || *value > most)) {
        return DYH_METADATA_FAIL(metadata, key, error,
                                 "'%.60s' is not a whole number from %d to %d", node->text, least,
                                 most);
    }
    return DYHEL_OK;
}

dyhel_status dyh_metadata_choice(const dyh_metadata *metadata, const char *key,
                                 const char *const *names, int *choice, dyhel_error *error)
{
    const dyh_node *node = dyh_metadata_find(metadata, key);
    if (node == NULL) {
        return DYHEL_OK;
    }
    const int place = dyh_name_find(node->text, names);
    if (place >= 0) {
        *choice = place;
        return DYHEL_OK;
    }
    dyh_buffer known = {0};
    for (size_t i = 0; names[i] != NULL; i++) {
        dyh_buffer_list_item(&known, names[i]);
    }
    const dyhel_status status =
        DYH_METADATA_FAIL(metadata, key, error, "'%.60s' is not supported; we read: %s", node->text,
                          dyh_buffer_text(&known));
    dyh_buffer_clear(&known);
    return status;
}

/* "1, 2" or "[1, 2]" as one text. `values` has room for them. */
static bool split_numbers(const char *text, double *values, size_t *count)
{
    text += strspn(text, " [");
    while (text[strspn(text, " ]")] != '\0') {
        text = dyh_number_scan(text, &values[(*count)++]);
        if (text == NULL) {
            return false;
        }
        text += strspn(text, " ");
        if (*text != ',') {
            return text[strspn(text, " ]")] == '\0';
        }
        text += 1 + strspn(text + 1, " ");
    }
    return *count > 0;
}

dyhel_status dyh_metadata_numbers(const dyh_metadata *metadata, const char *key, double **values,
                                  size_t *count, dyhel_error *error)
{
    const dyh_node *list = dyh_metadata_find(metadata, key);
    if (list == NULL) {
        return DYHEL_OK;
    }
    *count = 0;
    *values = calloc(list->count + strlen(list->text) + 1, sizeof **values);
    if (*values == NULL) {
        return DYH_NO_MEMORY(error);
    }
    if (list->kind != DYH_NODE_LIST || list->count == 0) {
        return split_numbers(list->text, *values, count)
                   ? DYHEL_OK
                   : DYH_METADATA_FAIL(metadata, key, error,
                                       "expected a list of numbers, like [1, 2]");
    }
    *count = list->count;
    for (size_t i = 0; i < list->count; i++) {
        DYH_TRY(as_number(metadata, key, &list->items[i], *values + i, error));
    }
    return DYHEL_OK;
}

const char *dyh_metadata_mass_key(int quark)
{
    static const char *const keys[] = {"MDown", "MUp", "MStrange", "MCharm", "MBottom", "MTop"};
    return keys[quark - 1];
}
