/* A string that grows. Start from {0}, append without checking, and check once at the end. */
#ifndef DYH_TEXT_BUFFER_H
#define DYH_TEXT_BUFFER_H

#include <stdbool.h>

#include "dyhel.h"

typedef struct {
    char *data; /* terminated; NULL until something is appended */
    size_t length, capacity;
    bool failed; /* memory ran out; appending does nothing from then on */
} dyh_buffer;

void dyh_buffer_append(dyh_buffer *buffer, const char *bytes, size_t count);
void dyh_buffer_puts(dyh_buffer *buffer, const char *text);

/* As printf in the "C" locale, whatever the program's own is. */
void dyh_buffer_printf(dyh_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* As dyh_number_format. */
void dyh_buffer_number(dyh_buffer *buffer, double value);

/* Appends to a list of names, after a comma unless the buffer is empty. */
void dyh_buffer_list_item(dyh_buffer *buffer, const char *name);
/* One character in UTF-8. */
void dyh_buffer_character(dyh_buffer *buffer, unsigned code);

/* `text` in double quotes, on one line, escaped so that JSON, YAML and dyh_text_read all give it
 * back unchanged. Bytes that are not UTF-8 are taken as Latin-1. */
void dyh_buffer_quoted(dyh_buffer *buffer, const char *text);

/* The content so far; never NULL. */
const char *dyh_buffer_text(const dyh_buffer *buffer);

/* Hands over the content, to be released with free(), and leaves the buffer empty. */
dyhel_status dyh_buffer_finish(dyh_buffer *buffer, char **text, dyhel_error *error);
void dyh_buffer_clear(dyh_buffer *buffer);

#endif
