/* One value of a YAML document (text/tree.h), and reading it. */
#ifndef DYH_TEXT_NODE_H
#define DYH_TEXT_NODE_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { DYH_NODE_SCALAR, DYH_NODE_LIST, DYH_NODE_MAP } dyh_node_kind;

typedef struct dyh_node {
    const char *key;              /* for an item of a map; otherwise NULL */
    const char *text;             /* of a scalar; "" for a list or a map */
    const struct dyh_node *items; /* of a list or a map, in the order written */
    size_t count;
    int line; /* from 1; that of the key, if there is one */
    dyh_node_kind kind;
    bool quoted;
    bool after_bare_comma; /* written as the 5 of [2,5]: perhaps a decimal comma */
} dyh_node;

/* The following take NULL for a node that is absent, and then fail. */

/* The item of a map, in any letter case; NULL if there is none. */
const dyh_node *dyh_node_find(const dyh_node *map, const char *key);

/* Nothing, ~ or null. */
bool dyh_node_is_null(const dyh_node *node);

/* As dyh_number_parse, dyh_integer_parse and dyh_boolean_parse, whether quoted or not. */
bool dyh_node_number(const dyh_node *node, double *value);
bool dyh_node_integer(const dyh_node *node, int *value);
bool dyh_node_boolean(const dyh_node *node, bool *value);

#endif
