#include "text/node.h"

#include "text/names.h"
#include "text/number.h"

const dyh_node *dyh_node_find(const dyh_node *map, const char *key)
{
    for (size_t k = 0; map != NULL && map->kind == DYH_NODE_MAP && k < map->count; k++) {
        if (dyh_name_equal(map->items[k].key, key)) {
            return &map->items[k];
        }
    }
    return NULL;
}

bool dyh_node_is_null(const dyh_node *node)
{
    static const char *const words[] = {"", "~", "null", NULL};
    return node != NULL && node->kind == DYH_NODE_SCALAR && !node->quoted &&
           dyh_name_find(node->text, words) >= 0;
}

bool dyh_node_number(const dyh_node *node, double *value)
{
    return node != NULL && dyh_number_parse(node->text, value);
}

bool dyh_node_integer(const dyh_node *node, int *value)
{
    return node != NULL && dyh_integer_parse(node->text, value);
}

bool dyh_node_boolean(const dyh_node *node, bool *value)
{
    return node != NULL && dyh_boolean_parse(node->text, value);
}
