#include "pdf/metadata.h"

#include <stdlib.h>

#include "base/error.h"
#include "text/buffer.h"
#include "text/names.h"
#include "text/number.h"

dyhel_status dyh_metadata_parse(dyh_metadata *metadata, int layer, const char *file,
                                const char *text, size_t length, dyhel_error *error)
{
    metadata->file[layer] = file;
    DYH_TRY(dyh_tree_parse(file, text, length, &metadata->tree[layer], error));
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

static const dyh_node *find(const dyh_metadata *metadata, const char *key, int *layer)
{
    for (*layer = DYH_METADATA_LAYERS - 1; *layer >= 0; --*layer) {
        const dyh_tree *tree = metadata->tree[*layer];
        const dyh_node *node = tree != NULL ? dyh_node_find(dyh_tree_root(tree), key) : NULL;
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

void dyh_metadata_blame(const dyh_metadata *metadata, const char *key, dyhel_error *error)
{
    int layer = 0;
    const dyh_node *node = find(metadata, key, &layer);
    if (node != NULL) {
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
        dyh_buffer_printf(&known, "%s%s", i > 0 ? ", " : "", names[i]);
    }
    const dyhel_status status =
        DYH_METADATA_FAIL(metadata, key, error, "'%.60s' is not supported; we read: %s", node->text,
                          dyh_buffer_text(&known));
    dyh_buffer_clear(&known);
    return status;
}

dyhel_status dyh_metadata_numbers(const dyh_metadata *metadata, const char *key, double **values,
                                  size_t *count, dyhel_error *error)
{
    const dyh_node *list = dyh_metadata_find(metadata, key);
    if (list == NULL) {
        return DYHEL_OK;
    }
    if (list->kind != DYH_NODE_LIST || list->count == 0) {
        return DYH_METADATA_FAIL(metadata, key, error, "expected a list of numbers, like [1, 2]");
    }
    *values = calloc(list->count, sizeof **values);
    if (*values == NULL) {
        return DYH_NO_MEMORY(error);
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
