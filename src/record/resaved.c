#include "record/resaved.h"

#include <string.h>

#include "record/record.h"
#include "text/buffer.h"
#include "text/names.h"
#include "text/number.h"

#define DELIMITERS ",;\t|"

static const char padding[] = DELIMITERS " \"";
static const char first_column[] = "variation";

enum { MOST_TITLE_LINES = 20 };

typedef struct {
    const char *start, *end;
} span;

static span line_at(const char *start)
{
    return (span){start, start + strcspn(start, "\n")};
}

static const char *after(span line)
{
    return line.end + (*line.end == '\n');
}

static span trimmed(span text, const char *characters)
{
    while (text.start < text.end && strchr(characters, *text.start) != NULL) {
        text.start++;
    }
    while (text.start < text.end && strchr(characters, text.end[-1]) != NULL) {
        text.end--;
    }
    return text;
}

static size_t length_of(span text)
{
    return (size_t)(text.end - text.start);
}

static bool begins(span text, const char *start)
{
    return length_of(text) >= strlen(start) && strncmp(text.start, start, strlen(start)) == 0;
}

static bool is_blank(span line)
{
    const span content = trimmed(line, padding);
    return content.start == content.end || begins(content, "```");
}

static bool is_comment(span line)
{
    return begins(trimmed(line, " \""), "#");
}

/* The line that marks a record, if the version follows it. */
static const char *find_mark(const char *text)
{
    static const char mark[] = "# " DYH_RECORD_MARK;
    const char *found = NULL;
    for (int count = 0; *text != '\0' && count < MOST_TITLE_LINES; count++) {
        const span line = line_at(text);
        const span content = trimmed(line, padding);
        if (found != NULL && begins(content, "# format_version: ")) {
            return found;
        }
        if (!is_blank(line)) {
            found = begins(content, mark) && length_of(content) == strlen(mark) ? text : NULL;
        }
        text = after(line);
    }
    return NULL;
}

/* Takes the first cell off `rest`, without its quotes, and says whether another follows. A cell
 * counts as quoted only if it ends with its closing quote. */
static bool take_cell(span *rest, char delimiter, dyh_buffer *cell)
{
    cell->length = 0;
    dyh_buffer_puts(cell, "");
    const char *end = rest->start;
    if (begins(*rest, "\"")) {
        for (end++; end < rest->end && (*end != '"' || begins((span){end, rest->end}, "\"\""));) {
            dyh_buffer_append(cell, end, 1);
            end += *end == '"' ? 2 : 1;
        }
        end = end < rest->end ? end + 1 + strspn(end + 1, " ") : rest->start;
    }
    if (end == rest->start || (end < rest->end && *end != delimiter)) {
        end = memchr(rest->start, delimiter, length_of(*rest));
        end = end != NULL ? end : rest->end;
        cell->length = 0;
        dyh_buffer_append(cell, rest->start, (size_t)(end - rest->start));
    }
    rest->start = end + (end < rest->end);
    return end < rest->end;
}

typedef struct {
    char delimiter;   /* of the rows */
    char in_comments; /* what the comments were split at */
    dyh_buffer cell, whole, out;
} restorer;

static void put_with_point(const char *cell, dyh_buffer *out)
{
    const size_t comma = dyh_has_decimal_comma(cell) ? strcspn(cell, ",") : strlen(cell);
    dyh_buffer_append(out, cell, comma);
    if (cell[comma] != '\0') {
        dyh_buffer_printf(out, ".%s", cell + comma + 1);
    }
}

/* Without the empty cells that fill a row up. */
static span unpadded(span line)
{
    while (line.start < line.end) {
        const bool empty_quotes = length_of(line) > 2 && strncmp(line.end - 2, "\"\"", 2) == 0 &&
                                  strchr(DELIMITERS, line.end[-3]) != NULL;
        if (!empty_quotes && strchr(DELIMITERS " ", line.end[-1]) == NULL) {
            break;
        }
        line.end -= empty_quotes ? 2 : 1;
    }
    return line;
}

/* A comment was split at its commas. A number that then stood alone has lost its blank. */
static void put_comment(restorer *state, span line)
{
    line.start += strspn(line.start, " ");
    for (bool more = true, first = true; more; first = false) {
        more = take_cell(&line, state->in_comments, &state->cell);
        const char *cell = dyh_buffer_text(&state->cell);
        double value = 0;
        const bool bare = cell[0] != ' ' && dyh_number_scan(cell, &value) != NULL;
        dyh_buffer_puts(&state->out, first ? "" : bare ? ", " : ",");
        put_with_point(cell, &state->out);
    }
}

/* A spreadsheet takes -inf for a formula. No other cell of ours can go wrong that way. */
static void put_number(const char *cell, dyh_buffer *out)
{
    static const char *const below[] = {"-inf", "-infinity", "=-inf", "'-inf", "#NAME?", NULL};
    static const char *const above[] = {"inf", "infinity", NULL};
    if (dyh_name_find(cell, below) >= 0 || dyh_name_find(cell, above) >= 0) {
        dyh_buffer_puts(out, dyh_name_find(cell, below) >= 0 ? "-inf" : "inf");
    } else {
        put_with_point(cell, out);
    }
}

static void put_quoted(const char *name, dyh_buffer *out)
{
    for (; *name != '\0'; name++) {
        dyh_buffer_append(out, name, 1);
        dyh_buffer_append(out, name, *name == '"');
    }
}

/* The cell without the blanks around it. */
static const char *take_trimmed(restorer *state, span *line, bool *more)
{
    *line = trimmed(*line, " ");
    *more = take_cell(line, state->delimiter, &state->cell);
    while (state->cell.length > 0 && state->cell.data[state->cell.length - 1] == ' ') {
        state->cell.data[--state->cell.length] = '\0';
    }
    return dyh_buffer_text(&state->cell);
}

static void put_row(restorer *state, span line, bool header)
{
    bool more = false;
    dyh_buffer_puts(&state->out, header ? "" : "\"");
    put_quoted(take_trimmed(state, &line, &more), &state->out);
    /* Where semicolons were put in without quotes, they split the name of a scale variation. */
    if (more && begins(trimmed(line, " "), "mu_f=")) {
        dyh_buffer_printf(&state->out, ";%s", take_trimmed(state, &line, &more));
    }
    dyh_buffer_puts(&state->out, header ? "" : "\"");
    while (more) {
        dyh_buffer_puts(&state->out, ",");
        put_number(take_trimmed(state, &line, &more), &state->out);
    }
}

/* A row that a spreadsheet did not split at our commas comes back as one quoted cell. */
static span unwrapped(restorer *state, span line)
{
    span rest = line;
    if (!begins(line, "\"") || take_cell(&rest, state->delimiter, &state->whole)) {
        return line;
    }
    const char *text = dyh_buffer_text(&state->whole);
    return (span){text, text + state->whole.length};
}

static bool has_comma_of_its_own(restorer *state, span line)
{
    for (bool more = true; more;) {
        more = take_cell(&line, state->delimiter, &state->cell);
        const char *cell = dyh_buffer_text(&state->cell);
        if (strchr(cell, ',') != NULL && !dyh_has_decimal_comma(cell)) {
            return true;
        }
    }
    return false;
}

/* The header tells the delimiter, and other formats have none. Comments that still have their
 * commas were not split at it. */
static bool choose_delimiters(restorer *state, const char *mark)
{
    span header = line_at(mark);
    while (*header.end != '\0' && (is_comment(header) || is_blank(header))) {
        header = line_at(after(header));
    }
    const span content = trimmed(header, " \"");
    if (!begins(content, first_column)) {
        return false;
    }
    const char *next = content.start + strlen(first_column);
    next += strspn(next, " \"");
    state->delimiter = ',';
    if (*next != '\0' && strchr(DELIMITERS, *next) != NULL) {
        state->delimiter = *next;
    }
    state->in_comments = state->delimiter;
    for (span line = line_at(mark); line.start < header.start; line = line_at(after(line))) {
        if (has_comma_of_its_own(state, line)) {
            state->in_comments = ',';
        }
    }
    return true;
}

dyhel_status dyh_resaved_restore(const char *text, char **restored, dyhel_error *error)
{
    *restored = NULL;
    const char *mark = find_mark(text);
    restorer state = {0};
    if (mark == NULL || !choose_delimiters(&state, mark)) {
        return DYHEL_OK;
    }
    bool header = true;
    for (span line = line_at(text); *line.start != '\0'; line = line_at(after(line))) {
        if (line.start >= mark && !is_blank(line) && is_comment(line)) {
            if (header) {
                put_comment(&state, unpadded(line));
            }
        } else if (line.start >= mark && !is_blank(line)) {
            put_row(&state, unwrapped(&state, unpadded(line)), header);
            header = false;
        }
        dyh_buffer_append(&state.out, "\n", *line.end == '\n');
    }
    state.out.failed = state.out.failed || state.cell.failed || state.whole.failed;
    dyh_buffer_clear(&state.cell);
    dyh_buffer_clear(&state.whole);
    return dyh_buffer_finish(&state.out, restored, error);
}
