/* Cards from files and from text: telling the formats apart. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "card/card.h"
#include "card/dyturbo.h"
#include "record/recorded.h"
#include "text/read.h"

/* The first line that is neither blank nor a comment, from its first letter. */
static const char *first_statement(const char *text)
{
    text += strspn(text, " \t\n");
    while (*text == '#') {
        text += strcspn(text, "\n");
        text += strspn(text, " \t\n");
    }
    return text;
}

/* YAML would take a title for the start of the first key, and complain of a later line. */
static dyhel_status refuse_title(const char *source, const char *text, dyhel_error *error)
{
    const char *start = first_statement(text);
    const size_t length = strcspn(start, "\n");
    if (length > 0 && strchr("{%-", *start) == NULL && memchr(start, ':', length) == NULL) {
        return DYH_FAIL(
            error, DYHEL_BAD_INPUT,
            "%s:%d: expected 'key: value', not '%.*s'; start a title or a comment with #", source,
            dyh_text_line(text, start), length < 60 ? (int)length : 60, start);
    }
    return DYHEL_OK;
}

static dyhel_status fill_from_yaml(dyhel_card *card, const char *text, dyhel_error *error)
{
    dyh_tree *tree = NULL;
    DYH_TRY(refuse_title(card->source, text, error));
    DYH_TRY(dyh_tree_parse(card->source, text, strlen(text), &tree, error));
    const dyh_node *root = dyh_tree_root(tree);
    const dyhel_status status =
        root->kind == DYH_NODE_MAP || dyh_node_is_null(root)
            ? dyh_card_fill(card, root, error)
            : DYH_FAIL(error, DYHEL_BAD_INPUT, "%s:%d: a card is made of lines like 'boson: Z'",
                       card->source, root->line);
    dyh_tree_free(tree);
    return status;
}

dyhel_status dyh_card_from_text(const char *source, const char *text, dyhel_card **card,
                                dyhel_error *error)
{
    DYH_TRY(dyhel_card_new(card, error));
    (*card)->source = strdup(source);
    dyhel_status status = DYHEL_OK;
    if ((*card)->source == NULL) {
        status = DYH_NO_MEMORY(error);
    } else if (dyh_is_dyturbo_card(text)) {
        status = dyh_card_fill_from_dyturbo(*card, text, error);
    } else {
        status = fill_from_yaml(*card, text, error);
    }
    if (status != DYHEL_OK) {
        dyhel_card_free(*card);
        *card = NULL;
    }
    return status;
}

dyhel_status dyhel_card_read(const char *path, dyhel_card **card, dyhel_error *error)
{
    char *text = NULL;
    *card = NULL;
    DYH_TRY(dyh_recorded_card(path, &text, error));
    dyh_buffer source = {0};
    dyh_buffer_printf(&source, text != NULL ? "%s (recorded card)" : "%s", path);
    dyhel_status status = source.failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
    if (status == DYHEL_OK && text == NULL) {
        status = dyh_text_read(path, DYH_MEGABYTES(DYH_MAX_CARD_MEGABYTES), &text, NULL, error);
    }
    if (status == DYHEL_OK && text[strspn(text, " \t\n")] == '\0') {
        status = DYH_FAIL(error, DYHEL_BAD_INPUT, "%s: the file is empty", path);
    }
    if (status == DYHEL_OK) {
        status = dyh_card_from_text(source.data, text, card, error);
    }
    dyh_buffer_clear(&source);
    free(text);
    return status;
}

dyhel_status dyhel_card_parse(const char *text, dyhel_card **card, dyhel_error *error)
{
    char *decoded = NULL;
    const size_t length = strlen(text);
    *card = NULL;
    if (length > DYH_MEGABYTES(DYH_MAX_CARD_MEGABYTES)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "card: the text is larger than the limit of %d MB",
                        DYH_MAX_CARD_MEGABYTES);
    }
    DYH_TRY(dyh_text_decode("card", text, length, &decoded, NULL, error));
    const dyhel_status status = dyh_card_from_text("card", decoded, card, error);
    free(decoded);
    return status;
}
