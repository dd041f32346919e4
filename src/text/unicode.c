#include "text/unicode.h"

/* The smallest character that needs 1, 2, 3 and 4 bytes, and the first one beyond Unicode. */
static const unsigned SMALLEST[] = {0, 0x80, 0x800, 0x10000, 0x110000};

size_t dyh_utf8_decode(const char *bytes, size_t count, unsigned *code)
{
    const unsigned first = (unsigned char)bytes[0];
    if (first < 0x80) {
        *code = first;
        return 1;
    }
    const size_t size = 2U + (first >= 0xE0) + (first >= 0xF0);
    if (first < 0xC0 || first >= 0xF8 || size > count) {
        return 0;
    }
    unsigned value = first & (0x7FU >> size);
    for (size_t k = 1; k < size; k++) {
        const unsigned byte = (unsigned char)bytes[k];
        if ((byte & 0xC0U) != 0x80) {
            return 0;
        }
        value = value << 6U | (byte & 0x3FU);
    }
    if (value < SMALLEST[size - 1] || value >= SMALLEST[4] || (value >= 0xD800 && value < 0xE000)) {
        return 0;
    }
    *code = value;
    return size;
}

size_t dyh_utf8_encode(unsigned code, char bytes[4])
{
    static const unsigned marks[] = {0, 0xC0, 0xE0, 0xF0};
    size_t size = 1;
    while (size < 4 && code >= SMALLEST[size]) {
        size++;
    }
    for (size_t k = size - 1; k > 0; k--) {
        bytes[k] = (char)(0x80U | (code & 0x3FU));
        code >>= 6U;
    }
    bytes[0] = (char)(marks[size - 1] | code);
    return size;
}

unsigned dyh_plain_character(unsigned code)
{
    if (code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x205F ||
        code == 0x3000) {
        return ' ';
    }
    if (code == 0x2212 || (code >= 0x2010 && code <= 0x2013)) {
        return '-';
    }
    if (code == '\f' || code == '\v' || code == 0x85 || code == 0x2028 || code == 0x2029) {
        return '\n';
    }
    const bool invisible = code == 0xAD || code == 0x200B || code == 0x200E || code == 0x200F ||
                           code == 0x2060 || code == 0xFEFF;
    return invisible ? 0 : code;
}

bool dyh_is_control(unsigned code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0xFFFE || code == 0xFFFF;
}
