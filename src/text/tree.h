/* YAML, and with it JSON, as a tree whose nodes know their lines. */
#ifndef DYH_TEXT_TREE_H
#define DYH_TEXT_TREE_H

#include <stdbool.h>

#include "dyhel.h"

enum {
    DYH_MAX_NESTING = 32,
    DYH_MAX_NODES = 1200000,
    DYH_MAX_ANCHORS = 1000,
    DYH_MAX_ALIASED_BYTES = 10000000 /* of the text that all aliases together stand for */
};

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

typedef struct dyh_tree dyh_tree;

/* Parses one document of `length` bytes of decoded text (text/read.h), which need not outlive the
 * tree. Keys are scalars, and no two in a map are the same but for letter case. Messages begin
 * with `name` and the line. */
dyhel_status dyh_tree_parse(const char *name, const char *text, size_t length, dyh_tree **tree,
                            dyhel_error *error);
void dyh_tree_free(dyh_tree *tree);

/* A null scalar if the text was empty. */
const dyh_node *dyh_tree_root(const dyh_tree *tree);

/* The following take NULL for a node that is absent, and then fail. */

/* The item of a map, in any letter case; NULL if there is none. */
const dyh_node *dyh_node_find(const dyh_node *map, const char *key);

/* Nothing, ~ or null. */
bool dyh_node_is_null(const dyh_node *node);

/* As dyh_number_parse and dyh_integer_parse, whether quoted or not. */
bool dyh_node_number(const dyh_node *node, double *value);
bool dyh_node_integer(const dyh_node *node, int *value);

/* true, yes, on or 1, and their opposites, in any letter case. */
bool dyh_node_boolean(const dyh_node *node, bool *value);

#endif
