/* Numbers to and from text: exact, fast, and the same in every locale. */
#ifndef DYH_TEXT_NUMBER_H
#define DYH_TEXT_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

/* The powers of ten that a double holds exactly. */
enum { DYH_EXACT_POWER = 22 };
extern const double dyh_powers_of_ten[DYH_EXACT_POWER + 1];

/* Reads the decimal number that `text` starts with, correctly rounded, and returns its end. The
 * exponent may be marked by e or, as in Fortran, d. NULL if there is no number or it overflows:
 * "inf" and "nan" are not numbers. Blanks are not skipped. */
const char *dyh_number_scan(const char *text, double *value);

/* Whether the whole of `text`, apart from blanks around it, is such a number. */
bool dyh_number_parse(const char *text, double *value);

/* Likewise for a whole number that an int holds. "3.0" and "1e3" count. */
bool dyh_integer_parse(const char *text, int *value);

/* Whether `text` would be a number if its one comma were a point. */
bool dyh_has_decimal_comma(const char *text);

typedef struct {
    char text[32];
} dyh_number_text;

/* The shortest text that reads back to `value`: 8000, 0.25, 1.0e-05. JSON and YAML 1.1 take each
 * as a number. The values that are not finite give inf, -inf and nan. */
dyh_number_text dyh_number_format(double value);

/* Likewise after rounding to four digits, for a computed number in a message. */
dyh_number_text dyh_number_brief(double value);

#endif
