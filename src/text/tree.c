#include "text/tree.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "base/error.h"
#include "text/names.h"
#include "text/read.h"

/* All of a tree's memory is carved from blocks that are released together. base/arena.h is made
 * for large arrays, and would pad every short text to the size of a vector. */
typedef struct block {
    struct block *next;
    size_t used, size;
    alignas(dyh_node) char bytes[];
} block;

struct dyh_tree {
    dyh_node root;
    block *blocks;
};

typedef struct {
    const char *name;
    dyh_node node;
    size_t weight; /* that an alias of it adds */
} anchor;

/* A list or a map that has begun. Its items so far are on the stack, with a key as a node of its
 * own before each value. */
typedef struct {
    dyh_node node;
    const char *anchor;
    size_t first_item, weight_before;
} collection;

typedef struct {
    const char *name, *text;
    dyhel_error *error;
    dyh_tree *tree;
    dyh_node *stack;
    size_t height, capacity;
    collection open[DYH_MAX_NESTING];
    int depth;
    anchor anchors[DYH_MAX_ANCHORS];
    size_t anchor_count, node_count;
    size_t weight, aliased_weight; /* roughly, bytes of text with every alias written out */
    size_t scalar_end;             /* where the last event ended, if it was a scalar */
    bool has_root, lenient;
} builder;

#define REFUSE(b, line, ...) \
    (dyh_error_format((b)->error, __VA_ARGS__), \
     dyh_error_prefix((b)->error, "%s:%d: ", (b)->name, (line)), DYHEL_BAD_INPUT)

static void *carve(dyh_tree *tree, size_t size)
{
    enum { BLOCK_SIZE = 16384 };
    size = (size + alignof(dyh_node) - 1) / alignof(dyh_node) * alignof(dyh_node);
    block *last = tree->blocks;
    if (last == NULL || last->size - last->used < size) {
        const size_t room = size > BLOCK_SIZE ? size : BLOCK_SIZE;
        last = malloc(sizeof *last + room);
        if (last == NULL) {
            return NULL;
        }
        *last = (block){.next = tree->blocks, .size = room};
        tree->blocks = last;
    }
    last->used += size;
    return last->bytes + last->used - size;
}

/* Copies libyaml's `text`, which may be NULL, into the tree. */
static dyhel_status keep(builder *b, const yaml_char_t *text, const char **kept)
{
    *kept = NULL;
    if (text != NULL) {
        const size_t size = strlen((const char *)text) + 1;
        char *copy = carve(b->tree, size);
        if (copy == NULL) {
            return DYH_NO_MEMORY(b->error);
        }
        *kept = memcpy(copy, text, size);
    }
    return DYHEL_OK;
}

/* Adds a finished node to the collection that is open. */
static dyhel_status add(builder *b, dyh_node node, const char *anchor_name, size_t weight)
{
    if (++b->node_count > DYH_MAX_NODES) {
        return REFUSE(b, node.line, "more than the limit of %d keys and values", DYH_MAX_NODES);
    }
    if (anchor_name != NULL) {
        if (b->anchor_count == DYH_MAX_ANCHORS) {
            return REFUSE(b, node.line, "more than %d anchors", DYH_MAX_ANCHORS);
        }
        b->anchors[b->anchor_count++] = (anchor){anchor_name, node, weight};
    }
    if (b->depth == 0) {
        if (dyh_node_is_null(&node) && node.text[0] == '\0') {
            return DYHEL_OK; /* an empty document, as after a closing --- */
        }
        if (b->has_root) {
            return REFUSE(b, node.line, "a second document begins here; only one is read");
        }
        b->tree->root = node;
        b->has_root = true;
        return DYHEL_OK;
    }
    if (b->height == b->capacity) {
        const size_t capacity = 2 * b->capacity + 64;
        dyh_node *grown = realloc(b->stack, capacity * sizeof *grown);
        if (grown == NULL) {
            return DYH_NO_MEMORY(b->error);
        }
        b->stack = grown;
        b->capacity = capacity;
    }
    b->stack[b->height++] = node;
    return DYHEL_OK;
}

static dyhel_status add_scalar(builder *b, const yaml_event_t *event, int line)
{
    dyh_node node = {.line = line, .quoted = event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE};
    node.after_bare_comma = b->scalar_end > 0 && event->start_mark.index == b->scalar_end + 1 &&
                            b->depth > 0 && b->stack[b->height - 1].line == line;
    const size_t length = event->data.scalar.length;
    if (strlen((const char *)event->data.scalar.value) != length) {
        return REFUSE(b, line, "text may not hold the character \\0");
    }
    const char *anchor_name = NULL;
    DYH_TRY(keep(b, event->data.scalar.value, &node.text));
    DYH_TRY(keep(b, event->data.scalar.anchor, &anchor_name));
    b->weight += length + 1;
    return add(b, node, anchor_name, length + 1);
}

static dyhel_status add_alias(builder *b, const char *name, int line)
{
    for (size_t k = b->anchor_count; k-- > 0;) {
        if (strcmp(b->anchors[k].name, name) == 0) {
            b->weight += b->anchors[k].weight;
            b->aliased_weight += b->anchors[k].weight;
            if (b->aliased_weight > DYH_MAX_ALIASED_BYTES) {
                return REFUSE(b, line, "the aliases stand for more than the limit of %d bytes",
                              DYH_MAX_ALIASED_BYTES);
            }
            dyh_node node = b->anchors[k].node;
            node.line = line;
            node.after_bare_comma = false;
            return add(b, node, NULL, 0);
        }
    }
    return REFUSE(b, line, "the alias *%.60s has no anchor before it", name);
}

static dyhel_status begin_collection(builder *b, dyh_node_kind kind, const yaml_char_t *anchor_name,
                                     int line)
{
    if (b->depth == DYH_MAX_NESTING) {
        return REFUSE(b, line, "nested more than %d levels deep", DYH_MAX_NESTING);
    }
    collection *opened = &b->open[b->depth++];
    *opened = (collection){.node = {.text = "", .line = line, .kind = kind},
                           .first_item = b->height,
                           .weight_before = b->weight++};
    return keep(b, anchor_name, &opened->anchor);
}

static int by_key_then_line(const void *left, const void *right)
{
    const dyh_node *a = left;
    const dyh_node *b = right;
    const int order = dyh_name_compare(a->key, b->key);
    return order != 0 ? order : a->line - b->line;
}

/* Joins the keys and values in `pairs` into `items`, and then uses `pairs` as room to sort in. */
static dyhel_status fill_map(builder *b, dyh_node *pairs, dyh_node *items, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        const dyh_node *key = &pairs[2 * k];
        double number = 0;
        if (key->kind != DYH_NODE_SCALAR) {
            return REFUSE(b, key->line, "a key must be a name, not a list or a map");
        }
        if (key->after_bare_comma && dyh_node_number(key, &number) && dyh_node_is_null(key + 1)) {
            return REFUSE(b, key->line, "',%.60s' looks like a decimal comma; write a point",
                          key->text);
        }
        items[k] = pairs[2 * k + 1];
        items[k].key = key->text;
        items[k].line = key->line;
    }
    if (b->lenient) {
        return DYHEL_OK;
    }
    memcpy(pairs, items, count * sizeof *items);
    qsort(pairs, count, sizeof *pairs, by_key_then_line);
    for (size_t k = 1; k < count; k++) {
        if (dyh_name_equal(pairs[k - 1].key, pairs[k].key)) {
            return REFUSE(b, pairs[k].line, "duplicate key '%.60s', first given on line %d",
                          pairs[k].key, pairs[k - 1].line);
        }
    }
    return DYHEL_OK;
}

static dyhel_status end_collection(builder *b)
{
    const collection *closed = &b->open[--b->depth];
    dyh_node node = closed->node;
    node.count = (b->height - closed->first_item) / (node.kind == DYH_NODE_MAP ? 2 : 1);
    b->height = closed->first_item;
    if (node.count > 0) {
        dyh_node *items = carve(b->tree, node.count * sizeof *items);
        if (items == NULL) {
            return DYH_NO_MEMORY(b->error);
        }
        if (node.kind == DYH_NODE_MAP) {
            DYH_TRY(fill_map(b, b->stack + b->height, items, node.count));
        } else {
            memcpy(items, b->stack + b->height, node.count * sizeof *items);
        }
        node.items = items;
    }
    return add(b, node, closed->anchor, b->weight - closed->weight_before);
}

static dyhel_status take_event(builder *b, const yaml_event_t *event)
{
    const int line = (int)event->start_mark.line + 1;
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return add_scalar(b, event, line);
    case YAML_ALIAS_EVENT:
        return add_alias(b, (const char *)event->data.alias.anchor, line);
    case YAML_SEQUENCE_START_EVENT:
        return begin_collection(b, DYH_NODE_LIST, event->data.sequence_start.anchor, line);
    case YAML_MAPPING_START_EVENT:
        return begin_collection(b, DYH_NODE_MAP, event->data.mapping_start.anchor, line);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        return end_collection(b);
    default:
        return DYHEL_OK;
    }
}

static bool is_indented_with_tab(const char *text, size_t length, int line)
{
    const char *end = text + length;
    while (text < end && (line > 1 || *text == ' ')) {
        line -= *text++ == '\n';
    }
    return text < end && *text == '\t';
}

static dyhel_status syntax_error(const builder *b, const yaml_parser_t *parser, size_t length)
{
    if (parser->error == YAML_MEMORY_ERROR || parser->problem == NULL) {
        return DYH_NO_MEMORY(b->error);
    }
    const int line = parser->error == YAML_READER_ERROR
                         ? dyh_text_line(b->text, b->text + parser->problem_offset)
                         : (int)parser->problem_mark.line + 1;
    if (is_indented_with_tab(b->text, length, line)) {
        return REFUSE(b, line, "YAML does not allow a tab here; indent with spaces");
    }
    if (parser->context == NULL) {
        return REFUSE(b, line, "bad YAML: %s", parser->problem);
    }
    return REFUSE(b, line, "bad YAML: %s (%s that begins on line %d)", parser->problem,
                  parser->context, (int)parser->context_mark.line + 1);
}

/* Nothing that we read has them, and libyaml's time grows with the square of their number. */
static dyhel_status refuse_tag_directives(const builder *b, size_t length)
{
    for (size_t at = 0; at + 4 <= length; at++) {
        if ((at == 0 || b->text[at - 1] == '\n') && memcmp(b->text + at, "%TAG", 4) == 0) {
            return REFUSE(b, dyh_text_line(b->text, b->text + at), "%%TAG is not supported");
        }
    }
    return DYHEL_OK;
}

static dyhel_status build(builder *b, size_t length)
{
    DYH_TRY(refuse_tag_directives(b, length));
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser)) {
        return DYH_NO_MEMORY(b->error);
    }
    yaml_parser_set_input_string(&parser, (const unsigned char *)b->text, length);
    yaml_parser_set_encoding(&parser, YAML_UTF8_ENCODING);
    dyhel_status status = DYHEL_OK;
    for (bool ended = false; status == DYHEL_OK && !ended;) {
        yaml_event_t event;
        if (!yaml_parser_parse(&parser, &event)) {
            status = syntax_error(b, &parser, length);
            break;
        }
        status = take_event(b, &event);
        b->scalar_end = event.type == YAML_SCALAR_EVENT ? event.end_mark.index : 0;
        ended = event.type == YAML_STREAM_END_EVENT || (b->lenient && b->has_root);
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    return status;
}

static dyhel_status parse(const char *name, const char *text, size_t length, bool lenient,
                          dyh_tree **tree, dyhel_error *error)
{
    builder *b = calloc(1, sizeof *b);
    *tree = calloc(1, sizeof **tree);
    dyhel_status status = DYHEL_OK;
    if (b == NULL || *tree == NULL) {
        status = DYH_NO_MEMORY(error);
    } else {
        (*tree)->root = (dyh_node){.text = "", .line = 1};
        b->name = name;
        b->text = text;
        b->lenient = lenient;
        b->error = error;
        b->tree = *tree;
        status = build(b, length);
        free(b->stack);
    }
    free(b);
    if (status != DYHEL_OK) {
        dyh_tree_free(*tree);
        *tree = NULL;
    }
    return status;
}

dyhel_status dyh_tree_parse(const char *name, const char *text, size_t length, dyh_tree **tree,
                            dyhel_error *error)
{
    return parse(name, text, length, false, tree, error);
}

dyhel_status dyh_tree_parse_leniently(const char *name, const char *text, size_t length,
                                      dyh_tree **tree, dyhel_error *error)
{
    return parse(name, text, length, true, tree, error);
}

void dyh_tree_free(dyh_tree *tree)
{
    while (tree != NULL && tree->blocks != NULL) {
        block *next = tree->blocks->next;
        free(tree->blocks);
        tree->blocks = next;
    }
    free(tree);
}

const dyh_node *dyh_tree_root(const dyh_tree *tree)
{
    return &tree->root;
}
