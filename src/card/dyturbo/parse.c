/* The syntax of DYTurbo's cards: `key = value`, one to a line, with comments after #. As in
 * DYTurbo, the last of two assignments holds, and other lines are passed over. */
#include <string.h>

#include "base/error.h"
#include "card/dyturbo.h"
#include "card/dyturbo/keys.h"
#include "text/names.h"
#include "text/read.h"

static size_t name_length(const char *text)
{
    size_t length = 0;
    for (char c = dyh_lower(text[0]);
         (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '_';) {
        c = dyh_lower(text[++length]);
    }
    return length;
}

bool dyh_is_dyturbo_card(const char *text)
{
    long balance = 0;
    while (*text != '\0') {
        text += strspn(text, " \t\n");
        const size_t length = name_length(text);
        const char sign = text[length + strspn(text + length, " \t")];
        if (length > 0) {
            balance += (sign == '=') - (sign == ':');
        }
        text += strcspn(text, "\n");
    }
    return balance > 0;
}

/* Overwrites the comments with blanks. */
static void blank_comments(char *text)
{
    bool quoted = false;
    for (; *text != '\0'; text++) {
        quoted = *text != '\n' && quoted != (*text == '"');
        if (*text == '#' && !quoted) {
            memset(text, ' ', strcspn(text, "\n"));
        }
    }
}

/* Terminates [start, end), less the blanks and quotes around it and a closing semicolon. */
static const char *trim(char *start, char *end)
{
    while (end > start && strchr(" \t;", end[-1]) != NULL) {
        end--;
    }
    if (end - start >= 2 && (*start == '"' || *start == '\'') && end[-1] == *start) {
        start++;
        end--;
    }
    *end = '\0';
    return start;
}

static void add(dyh_dyturbo_card *card, dyh_assignment assignment)
{
    dyh_assignment *place = dyh_dyturbo_find(card, assignment.key);
    if (place != NULL) {
        assignment.earlier_line = place->line;
    } else {
        place = &card->assignments[card->count++];
    }
    *place = assignment;
}

/* Takes the statement at `*at`, and moves `*at` and `*line` past it. */
static dyhel_status take(dyh_dyturbo_card *card, char **at, int *line, dyhel_error *error)
{
    if (card->count + card->stray_count == DYH_MAX_DYTURBO_STATEMENTS) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "more than %d keys and lines of text",
                        DYH_MAX_DYTURBO_STATEMENTS);
    }
    char *start = *at;
    char *sign = start + strcspn(start, "=\n");
    const bool assigns = *sign == '=' && sign > start;
    char *value = assigns ? sign + 1 + strspn(sign + 1, " \t") : start;
    const bool is_list = assigns && *value == '[';
    char *end = is_list ? value + strcspn(value, "]=") : value; /* a list may span lines */
    if (is_list && *end != ']') {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "%.60s: the list has no closing bracket",
                        trim(start, sign));
    }
    end += strcspn(end, "\n");
    const int lines = dyh_text_line(value, end);
    *at = *end != '\0' ? end + 1 : end;
    const char *text = trim(value, end);
    if (assigns) {
        add(card, (dyh_assignment){.key = trim(start, sign), .value = text, .line = *line});
    } else {
        card->strays[card->stray_count++] = (dyh_assignment){.key = text, .line = *line};
    }
    *line += lines;
    return DYHEL_OK;
}

/* DYTurbo would make nothing of a card in capitals, so there is only one way to read it. */
static void restore_case(dyh_dyturbo_card *card)
{
    for (size_t k = 0; k < card->count; k++) {
        if (strpbrk(card->assignments[k].key, "abcdefghijklmnopqrstuvwxyz") != NULL) {
            return;
        }
    }
    for (size_t k = 0; k < card->count; k++) {
        const char *known = dyh_dyturbo_respelt(card->assignments[k].key);
        if (known != NULL && !dyh_dyturbo_knows(card->assignments[k].key)) {
            card->assignments[k].key = known;
            card->in_capitals = true;
        }
    }
}

dyhel_status dyh_dyturbo_parse(const char *source, const char *text, dyh_dyturbo_card *card,
                               dyhel_error *error)
{
    card->count = card->stray_count = 0;
    card->in_capitals = false;
    card->text = strdup(text);
    if (card->text == NULL) {
        return DYH_NO_MEMORY(error);
    }
    blank_comments(card->text);
    int line = 1;
    for (char *at = card->text; *at != '\0';) {
        if (strchr(" \t\n", *at) != NULL) {
            line += *at++ == '\n';
        } else if (take(card, &at, &line, error) != DYHEL_OK) {
            dyh_error_prefix(error, "%s:%d: ", source, line);
            return DYHEL_BAD_INPUT;
        }
    }
    restore_case(card);
    return DYHEL_OK;
}
