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

/* `recorded` tells that the text was found within a result. */
static dyhel_status from_content(const char *name, const char *text, bool recorded,
                                 dyhel_card **card, dyhel_error *error)
{
    if (text[strspn(text, " \t\n")] == '\0') {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s: the file is empty", name);
    }
    dyh_buffer source = {0};
    dyh_buffer_printf(&source, recorded ? "%s (recorded card)" : "%s", name);
    const dyhel_status status =
        source.failed ? DYH_NO_MEMORY(error) : dyh_card_from_text(source.data, text, card, error);
    dyh_buffer_clear(&source);
    return status;
}

/* A result that comes through a pipe can be told only once it has been read. */
static dyhel_status from_card_or_result(const char *name, const char *text, dyhel_card **card,
                                        dyhel_error *error)
{
    char *recorded = NULL;
    DYH_TRY(dyh_recorded_card_in(name, text, &recorded, error));
    const dyhel_status status =
        from_content(name, recorded != NULL ? recorded : text, recorded != NULL, card, error);
    free(recorded);
    return status;
}

dyhel_status dyhel_card_read(const char *path, dyhel_card **card, dyhel_error *error)
{
    char *text = NULL;
    *card = NULL;
    DYH_TRY(dyh_recorded_card(path, &text, error));
    const bool recorded = text != NULL;
    if (!recorded) {
        DYH_TRY(dyh_text_read(path, DYH_MEGABYTES(DYH_MAX_CARD_MEGABYTES), &text, NULL, error));
    }
    const dyhel_status status = recorded ? from_content(path, text, true, card, error)
                                         : from_card_or_result(path, text, card, error);
    free(text);
    return status;
}

static dyhel_status decode(const char *name, const char *bytes, size_t count, char **text,
                           dyhel_error *error)
{
    if (count > DYH_MEGABYTES(DYH_MAX_CARD_MEGABYTES)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s: the text is larger than the limit of %d MB",
                        name, DYH_MAX_CARD_MEGABYTES);
    }
    return dyh_text_decode(name, bytes, count, text, NULL, error);
}

dyhel_status dyhel_card_from_bytes(const char *name, const void *bytes, size_t count,
                                   dyhel_card **card, dyhel_error *error)
{
    char *text = NULL;
    *card = NULL;
    DYH_TRY(decode(name, bytes, count, &text, error));
    const dyhel_status status = from_card_or_result(name, text, card, error);
    free(text);
    return status;
}

dyhel_status dyhel_card_parse(const char *text, dyhel_card **card, dyhel_error *error)
{
    char *decoded = NULL;
    *card = NULL;
    DYH_TRY(decode("card", text, strlen(text), &decoded, error));
    const dyhel_status status = dyh_card_from_text("card", decoded, card, error);
    free(decoded);
    return status;
}
