/* The syntax of DYTurbo's cards: `key = value`, one to a line, with comments after #. */
#include <string.h>

#include "base/error.h"
#include "card/dyturbo.h"
#include "card/dyturbo_keys.h"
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

static dyhel_status add(dyh_dyturbo_card *card, dyh_assignment assignment, dyhel_error *error)
{
    if (card->count == DYH_MAX_DYTURBO_KEYS) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "more than %d keys", DYH_MAX_DYTURBO_KEYS);
    }
    for (size_t k = 0; k < card->count; k++) {
        if (dyh_name_equal(card->assignments[k].key, assignment.key)) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "duplicate key '%s', first given on line %d",
                            assignment.key, card->assignments[k].line);
        }
    }
    card->assignments[card->count++] = assignment;
    return DYHEL_OK;
}

/* Takes the statement at `*at`, and moves `*at` and `*line` past it. */
static dyhel_status take(dyh_dyturbo_card *card, char **at, int *line, dyhel_error *error)
{
    enum { LONGEST_KEY = 60 };
    char *key = *at;
    const size_t length = name_length(key);
    char *value = key + length + strspn(key + length, " \t");
    if (length == 0 || length > LONGEST_KEY || *value != '=') {
        key[strcspn(key, "\n")] = '\0';
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "expected 'key = value', not '%.60s'; start a title or a comment with #",
                        trim(key, key + strlen(key)));
    }
    value += 1 + strspn(value + 1, " \t");
    key[length] = '\0';
    char *end = *value == '[' ? value + strcspn(value, "]=") : value; /* a list may span lines */
    if (*value == '[' && *end != ']') {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s: the list has no closing bracket", key);
    }
    end += strcspn(end, "\n");
    const int lines = dyh_text_line(value, end);
    *at = *end != '\0' ? end + 1 : end;
    DYH_TRY(add(card, (dyh_assignment){key, trim(value, end), *line}, error));
    *line += lines;
    return DYHEL_OK;
}

dyhel_status dyh_dyturbo_parse(const char *source, const char *text, dyh_dyturbo_card *card,
                               dyhel_error *error)
{
    card->count = 0;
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
    return DYHEL_OK;
}
