#include "text/json.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/buffer.h"
#include "text/names.h"
#include "text/number.h"
#include "text/tree.h"

char dyh_json_peek(dyh_json *json)
{
    while (*json->at == ' ' || *json->at == '\n' || *json->at == '\t' || *json->at == '\r') {
        json->at++;
    }
    return *json->at;
}

static bool accept(dyh_json *json, char wanted)
{
    const bool found = dyh_json_peek(json) == wanted;
    json->at += found;
    return found;
}

static dyhel_status expected(const dyh_json *json, const char *what, dyhel_error *error)
{
    return DYH_FAIL(error, DYHEL_BAD_INPUT, "expected %s%s", what,
                    *json->at == '\0' ? ", but the file ends here: it has been cut short" : "");
}

/* The value of the \uXXXX at `at`; 0 if there is none. */
static unsigned code_unit(const char *at)
{
    static const char digits[] = "0123456789abcdef";
    if (at[0] != '\\' || at[1] != 'u') {
        return 0;
    }
    unsigned unit = 0;
    for (int k = 2; k < 6; k++) {
        const char *digit = at[k] != '\0' ? strchr(digits, dyh_lower(at[k])) : NULL;
        if (digit == NULL) {
            return 0;
        }
        unit = 16 * unit + (unsigned)(digit - digits);
    }
    return unit;
}

/* The character that the escape at the present place stands for; 0 if it is not a valid one. */
static unsigned unescape(dyh_json *json)
{
    static const char letters[] = "\"\\/bfnrt";
    static const char meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = json->at[1] != '\0' ? strchr(letters, json->at[1]) : NULL;
    if (letter != NULL) {
        json->at += 2;
        return (unsigned char)meanings[letter - letters];
    }
    const unsigned first = code_unit(json->at);
    if (first != 0 && (first < 0xD800 || first > 0xDFFF)) {
        json->at += 6;
        return first;
    }
    const unsigned second = first != 0 && first < 0xDC00 ? code_unit(json->at + 6) : 0;
    if (second < 0xDC00 || second > 0xDFFF) {
        return 0;
    }
    json->at += 12;
    return 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
}

static dyhel_status read_string(dyh_json *json, char **text, dyhel_error *error)
{
    if (!accept(json, '"')) {
        return expected(json, "text in double quotes", error);
    }
    dyh_buffer buffer = {0};
    for (;;) {
        const size_t plain = strcspn(json->at, "\"\\\n");
        dyh_buffer_append(&buffer, json->at, plain);
        json->at += plain;
        if (*json->at == '"') {
            json->at++;
            return dyh_buffer_finish(&buffer, text, error);
        }
        const unsigned code = *json->at == '\\' ? unescape(json) : 0;
        if (code == 0) {
            dyh_buffer_clear(&buffer);
            return expected(json, *json->at == '\\' ? "a valid escape" : "a closing quote", error);
        }
        dyh_buffer_character(&buffer, code);
    }
}

static dyhel_status read_member(dyh_json *json, dyh_json_item item, void *data, dyhel_error *error)
{
    char *key = NULL;
    DYH_TRY(read_string(json, &key, error));
    const dyhel_status status =
        accept(json, ':') ? item(json, key, data, error) : expected(json, "a colon", error);
    free(key);
    return status;
}

static dyhel_status read_items(dyh_json *json, bool keyed, dyh_json_item item, void *data,
                               dyhel_error *error)
{
    const char close = keyed ? '}' : ']';
    if (!accept(json, keyed ? '{' : '[')) {
        return expected(json, keyed ? "an object in { }" : "a list in [ ]", error);
    }
    if (accept(json, close)) {
        return DYHEL_OK;
    }
    if (++json->depth > DYH_MAX_NESTING) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "nested more than %d deep", DYH_MAX_NESTING);
    }
    do {
        DYH_TRY(keyed ? read_member(json, item, data, error) : item(json, NULL, data, error));
    } while (accept(json, ','));
    json->depth--;
    return accept(json, close) ? DYHEL_OK : expected(json, "a comma or a closing bracket", error);
}

dyhel_status dyh_json_object(dyh_json *json, dyh_json_item item, void *data, dyhel_error *error)
{
    return read_items(json, true, item, data, error);
}

dyhel_status dyh_json_array(dyh_json *json, dyh_json_item item, void *data, dyhel_error *error)
{
    return read_items(json, false, item, data, error);
}

dyhel_status dyh_json_number(dyh_json *json, double *value, dyhel_error *error)
{
    (void)dyh_json_peek(json);
    const char *end = dyh_number_scan(json->at, value);
    if (end == NULL) {
        return expected(json, "a number", error);
    }
    json->at = end;
    return DYHEL_OK;
}

/* Moves past a number, true, false or null. */
static dyhel_status skip_word(dyh_json *json, dyhel_error *error)
{
    static const char *const words[] = {"true", "false", "null"};
    for (size_t k = 0; k < sizeof words / sizeof *words; k++) {
        if (strncmp(json->at, words[k], strlen(words[k])) == 0) {
            json->at += strlen(words[k]);
            return DYHEL_OK;
        }
    }
    double value = 0;
    return dyh_json_number(json, &value, NULL) == DYHEL_OK
               ? DYHEL_OK
               : expected(json, "a number, text, true or false", error);
}

dyhel_status dyh_json_scalar(dyh_json *json, char **text, dyhel_error *error)
{
    if (dyh_json_peek(json) == '"') {
        return read_string(json, text, error);
    }
    const char *start = json->at;
    DYH_TRY(skip_word(json, error));
    *text = strndup(start, (size_t)(json->at - start));
    return *text != NULL ? DYHEL_OK : DYH_NO_MEMORY(error);
}

static dyhel_status skip_item(dyh_json *json, const char *key, void *data, dyhel_error *error)
{
    (void)key;
    (void)data;
    return dyh_json_skip(json, error);
}

dyhel_status dyh_json_skip(dyh_json *json, dyhel_error *error)
{
    const char next = dyh_json_peek(json);
    if (next == '{' || next == '[') {
        return read_items(json, next == '{', skip_item, NULL, error);
    }
    if (next != '"') {
        return skip_word(json, error);
    }
    char *text = NULL;
    DYH_TRY(read_string(json, &text, error));
    free(text);
    return DYHEL_OK;
}

/* Cancels the walk at the member that `wanted` points to the name of. */
static dyhel_status stop_at(dyh_json *json, const char *key, void *wanted, dyhel_error *error)
{
    return strcmp(key, *(const char **)wanted) == 0 ? DYHEL_CANCELLED : dyh_json_skip(json, error);
}

bool dyh_json_seek(dyh_json *json, const char *key)
{
    return dyh_json_object(json, stop_at, &key, NULL) == DYHEL_CANCELLED;
}
