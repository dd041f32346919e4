#include "record/comments.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/json.h"

static const char card_indent[] = "#   ";

/* Whether a spreadsheet would start a formula or a quoted cell after this character. */
static bool opens_cell(const char *at)
{
    return (*at == ',' || *at == ';') && at[1] != '\0' && strchr("=+-@\"", at[1]) != NULL;
}

/* Copies a line of YAML or JSON, escaping those separators wherever they are within quotes. */
static void append_guarded(dyh_buffer *out, const char *line, size_t length)
{
    bool quoted = false;
    for (size_t k = 0; k < length; k++) {
        if (quoted && opens_cell(line + k)) {
            dyh_buffer_printf(out, "\\u%04x", (unsigned)line[k]);
            continue;
        }
        const bool escape = quoted && line[k] == '\\' && k + 1 < length;
        quoted = quoted != (line[k] == '"');
        dyh_buffer_append(out, line + k, escape ? 2 : 1);
        k += escape;
    }
    dyh_buffer_puts(out, "\n");
}

static bool is_plain(const char *text)
{
    const char *at = text;
    while (*at >= ' ' && *at <= '~' && *at != '"' && !opens_cell(at)) {
        at++;
    }
    return *at == '\0' && at > text && text[0] != ' ' && at[-1] != ' ';
}

void dyh_comments_entry(const char *key, const char *text, dyh_buffer *out)
{
    if (is_plain(text)) {
        dyh_buffer_printf(out, "# %s: %s\n", key, text);
        return;
    }
    dyh_buffer quoted = {0};
    dyh_buffer_quoted(&quoted, text);
    dyh_buffer_printf(out, "# %s: ", key);
    append_guarded(out, dyh_buffer_text(&quoted), quoted.length);
    out->failed = out->failed || quoted.failed;
    dyh_buffer_clear(&quoted);
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

void dyh_comments_write(const dyh_record *record, dyh_buffer *out)
{
    dyh_buffer_printf(out, "# %s\n# format_version: %d\n", DYH_RECORD_MARK,
                      dyh_record_format_version(record));
    if (record->fiducial) {
        dyh_comments_entry(DYH_FIDUCIAL_KEY, "true", out);
    }
    for (int k = 0; k < DYH_FIELDS; k++) {
        dyh_comments_entry(dyh_field_name((dyh_field)k), dyh_record_text(record, (dyh_field)k),
                           out);
    }
    dyh_buffer_puts(out, "# card:\n");
    for (const char *line = record->card; *line != '\0'; line = next_line(line)) {
        dyh_buffer_puts(out, card_indent);
        append_guarded(out, line, strcspn(line, "\n"));
    }
    for (size_t k = 0; k < record->note_count; k++) {
        dyh_comments_entry("note", record->notes[k], out);
    }
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Past blank rows. */
static const char *next_comment(const char *line)
{
    line = next_line(line);
    return line + strspn(line, "\n");
}

const char *dyh_comments_find(const char *text)
{
    for (const char *line = text + strspn(text, "\n"); *line == '#'; line = next_comment(line)) {
        if (starts_with(line, "# " DYH_RECORD_MARK "\n")) {
            return line;
        }
    }
    return NULL;
}

/* The text after "key:" at `*at`, or the indented lines below it. Moves past them. */
static dyhel_status read_value(const char **at, char **text, dyhel_error *error)
{
    dyh_json json = {*at + strspn(*at, " "), 0};
    if (*json.at == '"') {
        DYH_TRY(dyh_json_scalar(&json, text, error));
        *at = next_comment(json.at);
        return DYHEL_OK;
    }
    dyh_buffer value = {0};
    dyh_buffer_append(&value, json.at, strcspn(json.at, "\n"));
    for (*at = next_comment(json.at); starts_with(*at, card_indent); *at = next_comment(*at)) {
        const char *line = *at + strlen(card_indent);
        dyh_buffer_append(&value, line, (size_t)(next_line(line) - line));
    }
    return dyh_buffer_finish(&value, text, error);
}

static dyhel_status read_entry(const char **at, dyh_record *record, dyhel_error *error)
{
    char key[32] = {0};
    const char *start = *at + strlen("# ");
    const size_t length = starts_with(*at, "# ") ? strcspn(start, ": \n") : 0;
    if (length == 0 || length >= sizeof key || start[length] != ':') {
        *at = next_comment(*at);
        return DYHEL_OK;
    }
    memcpy(key, start, length);
    const char *rest = start + length + 1;
    char *text = NULL;
    DYH_TRY(read_value(&rest, &text, error));
    const dyhel_status status = dyh_record_take(record, key, text, error);
    free(text);
    if (status == DYHEL_OK) {
        *at = rest;
    }
    return status;
}

dyhel_status dyh_comments_read(const char **at, dyh_record *record, dyhel_error *error)
{
    while (**at == '#') {
        DYH_TRY(read_entry(at, record, error));
    }
    return dyh_record_check(record, error);
}
