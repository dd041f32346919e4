/* Single characters: UTF-8, and the look-alikes that editors put in place of ASCII. */
#ifndef DYH_TEXT_UNICODE_H
#define DYH_TEXT_UNICODE_H

#include <stdbool.h>
#include <stddef.h>

/* The size of the character that the `count` bytes start with; 0, leaving `code` alone, if they
 * do not start with valid UTF-8. */
size_t dyh_utf8_decode(const char *bytes, size_t count, unsigned *code);
size_t dyh_utf8_encode(unsigned code, char bytes[4]);

/* The ASCII that a fancy space, minus sign or line break stands for; 0 for an invisible mark;
 * otherwise the character itself. */
unsigned dyh_plain_character(unsigned code);

/* Whether it has no printed form. Tabs and line breaks count. */
bool dyh_is_control(unsigned code);

#endif
