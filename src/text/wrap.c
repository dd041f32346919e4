#include "text/wrap.h"

#include <string.h>

enum { WIDTH = 100 };
static const char INDENT[] = "  ";

static bool continues_a_character(char byte)
{
    return ((unsigned char)byte & 0xC0U) == 0x80;
}

/* How many bytes of the text go on a line that has this much room. It breaks after a semicolon
 * rather than at any blank. */
static size_t line_length(const char *text, size_t room)
{
    if (strnlen(text, room + 1) <= room) {
        return strlen(text);
    }
    for (int clauses = 1; clauses >= 0; clauses--) {
        for (size_t length = room; length > 0; length--) {
            if (text[length] == ' ' && (!clauses || text[length - 1] == ';')) {
                return length;
            }
        }
    }
    while (room > 1 && continues_a_character(text[room])) {
        room--;
    }
    return room;
}

void dyh_wrap_lines(dyh_buffer *text, dyh_buffer *out)
{
    const char *indent = "";
    for (const char *at = dyh_buffer_text(text); *at != '\0'; at += strspn(at, " ")) {
        dyh_buffer_puts(out, indent);
        for (size_t left = line_length(at, WIDTH - strlen(indent)); left > 0; left--) {
            dyh_buffer_append(out, (unsigned char)*at < ' ' ? "?" : at, 1);
            at++;
        }
        dyh_buffer_puts(out, "\n");
        indent = INDENT;
    }
    out->failed = out->failed || text->failed;
    dyh_buffer_clear(text);
}
