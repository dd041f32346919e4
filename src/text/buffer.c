#include "text/buffer.h"

#include <locale.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/number.h"
#include "text/unicode.h"

/* Makes room for `count` more bytes and a terminator. */
static bool reserve(dyh_buffer *buffer, size_t count)
{
    if (buffer->failed || count < buffer->capacity - buffer->length) {
        return !buffer->failed;
    }
    const size_t capacity = buffer->length + buffer->length / 2 + count + 128;
    char *data = count < SIZE_MAX / 4 ? realloc(buffer->data, capacity) : NULL;
    if (data == NULL) {
        buffer->failed = true;
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void dyh_buffer_append(dyh_buffer *buffer, const char *bytes, size_t count)
{
    if (reserve(buffer, count)) {
        memcpy(buffer->data + buffer->length, bytes, count);
        buffer->length += count;
        buffer->data[buffer->length] = '\0';
    }
}

void dyh_buffer_puts(dyh_buffer *buffer, const char *text)
{
    dyh_buffer_append(buffer, text, strlen(text));
}

void dyh_buffer_printf(dyh_buffer *buffer, const char *format, ...)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (plain == (locale_t)0) {
        buffer->failed = true;
        return;
    }
    const locale_t previous = uselocale(plain);
    for (size_t count = 0; reserve(buffer, count);) {
        const size_t room = buffer->capacity - buffer->length;
        va_list arguments;
        va_start(arguments, format);
        const int wanted = vsnprintf(buffer->data + buffer->length, room, format, arguments);
        va_end(arguments);
        count = wanted < 0 ? SIZE_MAX : (size_t)wanted;
        if (count < room) {
            buffer->length += count;
            break;
        }
    }
    uselocale(previous);
    freelocale(plain);
}

void dyh_buffer_number(dyh_buffer *buffer, double value)
{
    const dyh_number_text number = dyh_number_format(value);
    dyh_buffer_puts(buffer, number.text);
}

void dyh_buffer_list_item(dyh_buffer *buffer, const char *name)
{
    dyh_buffer_puts(buffer, buffer->length > 0 ? ", " : "");
    dyh_buffer_puts(buffer, name);
}

void dyh_buffer_character(dyh_buffer *buffer, unsigned code)
{
    char bytes[4];
    dyh_buffer_append(buffer, bytes, dyh_utf8_encode(code, bytes));
}

void dyh_buffer_quoted(dyh_buffer *buffer, const char *text)
{
    dyh_buffer_puts(buffer, "\"");
    for (const char *end = text + strlen(text); text < end;) {
        unsigned code = (unsigned char)*text;
        const size_t size = dyh_utf8_decode(text, (size_t)(end - text), &code);
        text += size > 0 ? size : 1;
        if (code == '"' || code == '\\' || code == '\n') {
            dyh_buffer_printf(buffer, "\\%c", code == '\n' ? 'n' : (int)code);
        } else if (dyh_is_control(code) || dyh_plain_character(code) != code) {
            dyh_buffer_printf(buffer, "\\u%04x", code);
        } else {
            dyh_buffer_character(buffer, code);
        }
    }
    dyh_buffer_puts(buffer, "\"");
}

const char *dyh_buffer_text(const dyh_buffer *buffer)
{
    return buffer->data != NULL ? buffer->data : "";
}

dyhel_status dyh_buffer_finish(dyh_buffer *buffer, char **text, dyhel_error *error)
{
    dyh_buffer_puts(buffer, "");
    if (buffer->failed) {
        *text = NULL;
        dyh_buffer_clear(buffer);
        return DYH_NO_MEMORY(error);
    }
    *text = buffer->data;
    *buffer = (dyh_buffer){0};
    return DYHEL_OK;
}

void dyh_buffer_clear(dyh_buffer *buffer)
{
    free(buffer->data);
    *buffer = (dyh_buffer){0};
}
