/* Parsing YAML, and with it JSON, into a tree whose nodes know their lines. */
#ifndef DYH_TEXT_TREE_H
#define DYH_TEXT_TREE_H

#include "dyhel.h"
#include "text/node.h"

enum {
    DYH_MAX_NESTING = 32,
    DYH_MAX_NODES = 1200000,
    DYH_MAX_ANCHORS = 1000,
    DYH_MAX_ALIASED_BYTES = 10000000 /* of the text that all aliases together stand for */
};

typedef struct dyh_tree dyh_tree;

/* Parses one document of `length` bytes of decoded text (text/read.h), which need not outlive the
 * tree. Keys are scalars, and no two in a map are the same but for letter case. Messages begin
 * with `name` and the line. */
dyhel_status dyh_tree_parse(const char *name, const char *text, size_t length, dyh_tree **tree,
                            dyhel_error *error);
/* Likewise for files that were written for a laxer reader: a map may repeat a key, and whatever
 * follows the first document is passed over. */
dyhel_status dyh_tree_parse_leniently(const char *name, const char *text, size_t length,
                                      dyh_tree **tree, dyhel_error *error);
void dyh_tree_free(dyh_tree *tree);

/* A null scalar if the text was empty. */
const dyh_node *dyh_tree_root(const dyh_tree *tree);

#endif
