/* Eight characters at a time are handled as one integer. */
#include "pdf/quick_row.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "text/number.h"

enum {
    WORD = 8,
    MOST_DECIMALS = 14, /* a double holds a digit and so many more exactly */
    LARGEST_EXPONENT = 98
};

#define EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

/* The first character is in the lowest byte, and a digit is replaced by its value. */
static inline uint64_t load_word(const char *text)
{
    uint64_t word;
    memcpy(&word, text, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word ^ EACH_BYTE('0');
}

/* Its lowest set bit is in the first byte that is no digit. */
static inline uint64_t non_digits(uint64_t word)
{
    return ((word + EACH_BYTE(0x80 - 10)) | word) & EACH_BYTE(0x80);
}

/* Joins digits to pairs, those to fours, and those to the whole. */
static inline uint64_t value_of_digits(uint64_t word)
{
    word = (word * (1 + (10 << 8)) >> 8) & UINT64_C(0x00FF00FF00FF00FF);
    word = (word * (1 + (100 << 16)) >> 16) & UINT64_C(0x0000FFFF0000FFFF);
    return word * (1 + (UINT64_C(10000) << 32)) >> 32;
}

static inline unsigned digit_at(const char *text)
{
    return (unsigned)(unsigned char)*text - '0';
}

/* Appends the decimals at `text` to `digits`, which wraps if there are too many. */
static inline const char *scan_decimals(const char *text, uint64_t *digits)
{
    static const uint32_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};
    const uint64_t word = load_word(text);
    const uint64_t stop = non_digits(word);
    if (stop != 0) {
        const int count = __builtin_ctzll(stop) / 8;
        *digits = *digits * powers[count] + value_of_digits(word << (56 - 8 * count) << 8);
        return text + count;
    }
    *digits = *digits * 100000000 + value_of_digits(word);
    for (text += WORD; digit_at(text) < 10; text++) {
        *digits = 10 * *digits + digit_at(text);
    }
    return text;
}

/* Past an exponent of up to three digits, if there is one. */
static inline const char *scan_exponent(const char *text, int *exponent)
{
    if ((text[0] | ('a' - 'A')) != 'e') {
        return text;
    }
    const bool negative = text[1] == '-';
    const char *at = text + (negative || text[1] == '+' ? 2 : 1);
    if (digit_at(at) >= 10) {
        return text;
    }
    unsigned size = digit_at(at++);
    if (digit_at(at) < 10) {
        size = 10 * size + digit_at(at++);
        if (digit_at(at) < 10) {
            size = 10 * size + digit_at(at++);
        }
    }
    *exponent = negative ? -(int)size : (int)size;
    return at;
}

const char *dyh_quick_row(const char *line, const char *end, size_t count, const int *place,
                          double *row)
{
    const char *at = line;
    for (size_t k = 0; k < count; k++) {
        while (*at == ' ') {
            at++;
        }
        const char *start = at;
        const bool negative = *at == '-';
        at += negative;
        uint64_t digits = digit_at(at++);
        if (digits >= 10 || end - at <= WORD) {
            return NULL;
        }
        ptrdiff_t decimals = 0;
        if (*at == '.') {
            const char *first = at + 1;
            at = scan_decimals(first, &digits);
            decimals = at - first;
        }
        int exponent = 0;
        at = scan_exponent(at, &exponent);
        if (*at != ' ' && *at != '\n') {
            return NULL;
        }
        const size_t shift = (size_t)(decimals - exponent);
        if (decimals <= MOST_DECIMALS && shift <= DYH_EXACT_POWER) {
            /* Both are exact, so their quotient is correctly rounded. */
            const double size = (double)(int64_t)digits / dyh_powers_of_ten[shift];
            row[place[k]] = negative ? -size : size;
        } else if (exponent > LARGEST_EXPONENT || dyh_number_scan(start, &row[place[k]]) == NULL) {
            return NULL;
        }
        at += k + 1 < count && *at == ' ';
    }
    while (*at == ' ') {
        at++;
    }
    return *at == '\n' ? at + 1 : NULL;
}
