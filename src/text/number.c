/* Both directions scale by a power of ten in double-double arithmetic, which decides nearly every
 * case. The C library settles those too close to call, through text that has no decimal point, so
 * that the locale plays no part. */
#include "text/number.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SAFE_POWER = 250,      /* scaling by more might overflow or underflow */
    INTEGER_DIGITS = 18,   /* that always fit an int64_t */
    DECIDING_DIGITS = 780, /* beyond these, it only matters whether any digit is not zero */
    ROUND_TRIP_DIGITS = 17
};

const double dyh_powers_of_ten[DYH_EXACT_POWER + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static const double LOG10_OF_2 = 0.30102999566398120;

/* The number high + low. */
typedef struct {
    double high, low;
} pair;

/* x 10^power, good to about 1e-30. */
static pair scale(pair x, int power)
{
    while (power != 0) {
        const int step = abs(power) < DYH_EXACT_POWER ? abs(power) : DYH_EXACT_POWER;
        const double factor = dyh_powers_of_ten[step];
        const double high = power > 0 ? x.high * factor : x.high / factor;
        const double low = power > 0 ? fma(x.high, factor, -high) + x.low * factor
                                     : (fma(-high, factor, x.high) + x.low) / factor;
        x.high = high + low;
        x.low = low - (x.high - high);
        power += power > 0 ? -step : step;
    }
    return x;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* ---- Reading --------------------------------------------------------------------------------- */

/* The digits of [text, end), without their point, times 10^power. */
static double read_slowly(const char *text, const char *end, int64_t power)
{
    char digits[DECIDING_DIGITS + 32];
    size_t count = 0;
    bool more = false;
    for (; text < end; text++) {
        if (*text == '.' || (count == 0 && *text == '0')) {
            continue;
        }
        if (count < DECIDING_DIGITS) {
            digits[count++] = *text;
        } else {
            more = more || *text != '0';
            power++;
        }
    }
    (void)snprintf(digits + count, sizeof digits - count, "%de%lld", more, (long long)power - 1);
    return strtod(digits, NULL);
}

/* Fails if the value is too near the middle between two doubles to be sure of its rounding. */
static bool read_quickly(int64_t digits, int64_t power, double *value)
{
    const double high = (double)digits;
    if (digits <= INT64_C(1) << DBL_MANT_DIG && llabs(power) <= DYH_EXACT_POWER) {
        *value = power < 0 ? high / dyh_powers_of_ten[-power] : high * dyh_powers_of_ten[power];
        return true;
    }
    if (llabs(power) > SAFE_POWER) {
        return false;
    }
    const pair x = scale((pair){high, (double)(digits - (int64_t)high)}, (int)power);
    *value = x.high;
    return x.high + x.low * (1 + 1e-9) == x.high;
}

/* Adds the exponent at `text`, if there is one, to `power`. */
static const char *scan_exponent(const char *text, int64_t *power)
{
    if (*text != 'e' && *text != 'E' && *text != 'd' && *text != 'D') {
        return text;
    }
    const char *at = text + 1 + (text[1] == '+' || text[1] == '-');
    if (!is_digit(*at)) {
        return text;
    }
    int64_t exponent = 0;
    for (; is_digit(*at); at++) {
        exponent = exponent < INT64_MAX / 100 ? 10 * exponent + (*at - '0') : exponent;
    }
    *power += text[1] == '-' ? -exponent : exponent;
    return at;
}

/* Appends digits to `digits`, which wraps if there are too many. */
static const char *scan_digits(const char *text, uint64_t *digits)
{
    uint64_t sum = *digits;
    for (; is_digit(*text); text++) {
        sum = 10 * sum + (uint64_t)(*text - '0');
    }
    *digits = sum;
    return text;
}

const char *dyh_number_scan(const char *text, double *value)
{
    const char *start = text + (*text == '+' || *text == '-');
    uint64_t digits = 0;
    const char *stop = scan_digits(start, &digits);
    int64_t count = stop - start;
    int64_t power = 0;
    if (*stop == '.') {
        const char *fraction = stop + 1;
        stop = scan_digits(fraction, &digits);
        power = fraction - stop;
        count -= power;
    }
    if (count == 0) {
        return NULL;
    }
    const char *end = scan_exponent(stop, &power);
    for (const char *at = start; count > INTEGER_DIGITS && (*at == '0' || *at == '.'); at++) {
        count -= *at == '0';
    }
    double size = 0;
    if (count > INTEGER_DIGITS || !read_quickly((int64_t)digits, power, &size)) {
        size = read_slowly(start, stop, power);
    }
    *value = *text == '-' ? -size : size;
    return isfinite(size) ? end : NULL;
}

bool dyh_number_parse(const char *text, double *value)
{
    const char *end = dyh_number_scan(text + strspn(text, " \t"), value);
    return end != NULL && end[strspn(end, " \t")] == '\0';
}

bool dyh_integer_parse(const char *text, int *value)
{
    double number = 0;
    if (!dyh_number_parse(text, &number) || number != floor(number) || fabs(number) > INT_MAX) {
        return false;
    }
    *value = (int)number;
    return true;
}

bool dyh_has_decimal_comma(const char *text)
{
    char copy[64];
    const char *comma = strchr(text, ',');
    const size_t length = strlen(text);
    if (comma == NULL || length >= sizeof copy) {
        return false;
    }
    memcpy(copy, text, length + 1);
    copy[comma - text] = '.';
    double value = 0;
    return dyh_number_parse(copy, &value);
}

/* ---- Writing --------------------------------------------------------------------------------- */

typedef struct {
    int64_t digits;
    int power; /* the value is digits 10^power */
} decimal;

static decimal shortest_slowly(double value)
{
    decimal result = {0, 0};
    for (int count = 1; count <= ROUND_TRIP_DIGITS; count++) {
        char text[48];
        (void)snprintf(text, sizeof text, "%.*e", count - 1, value);
        const char *at = text;
        for (result.digits = 0; *at != 'e'; at++) {
            result.digits = is_digit(*at) ? 10 * result.digits + (*at - '0') : result.digits;
        }
        result.power = (int)strtol(at + 1, NULL, 10) - (count - 1);
        (void)snprintf(text, sizeof text, "%llde%d", (long long)result.digits, result.power);
        if (strtod(text, NULL) == value) {
            break;
        }
    }
    return result;
}

static bool nearly_whole(double x)
{
    return fabs(x - rint(x)) < 1e-7;
}

/* Scales the values that round to `value` to an interval of 17- or 18-digit integers, and takes
 * the one with most zeros at its end. */
static bool shortest_quickly(double value, decimal *result)
{
    int binary = 0;
    const double fraction = frexp(value, &binary);
    const int power = (int)floor((binary - 1) * LOG10_OF_2) - (ROUND_TRIP_DIGITS - 1);
    if (abs(power) > SAFE_POWER) {
        return false;
    }
    const pair x = scale((pair){value, 0}, -power);
    const double half_step = x.high / fraction * 0x1p-54;
    const double below = x.low - (fraction == 0.5 ? half_step / 2 : half_step);
    const double above = x.low + half_step;
    if (nearly_whole(below) || nearly_whole(above)) {
        return false;
    }
    const int64_t whole = (int64_t)x.high;
    int64_t outside = whole + (int64_t)floor(below);
    int64_t last = whole + (int64_t)floor(above);
    int64_t unit = 1;
    for (result->power = power; last / 10 > outside / 10; result->power++) {
        outside /= 10;
        last /= 10;
        unit *= 10;
    }
    const double excess = ((double)(whole - last * unit) + x.low) / (double)unit;
    const int64_t nearest = last + (int64_t)rint(fmin(excess, 0));
    result->digits = nearest > outside ? nearest : outside + 1;
    return true;
}

static char *put(char *out, const char *text, int count)
{
    memcpy(out, text, (size_t)count);
    return out + count;
}

static void put_exponent(char *out, int exponent)
{
    const int size = abs(exponent);
    out = put(out, exponent < 0 ? "e-" : "e+", 2);
    if (size >= 100) {
        *out++ = (char)('0' + size / 100);
    }
    out[0] = (char)('0' + size / 10 % 10);
    out[1] = (char)('0' + size % 10);
}

/* `out` is full of terminators. */
static void put_decimal(char *out, decimal number)
{
    static const char zeros[] = "0000000000000000";
    char space[24];
    char *digits = space + sizeof space;
    int count = 0;
    do {
        *--digits = (char)('0' + number.digits % 10);
        number.digits /= 10;
        count++;
    } while (number.digits > 0);
    const int point = count + number.power;
    if (point < -3 || point > 16) {
        out = put(put(out, digits, 1), ".", 1);
        out = count > 1 ? put(out, digits + 1, count - 1) : put(out, zeros, 1);
        put_exponent(out, point - 1);
    } else if (point <= 0) {
        put(put(put(out, "0.", 2), zeros, -point), digits, count);
    } else if (point >= count) {
        put(put(out, digits, count), zeros, point - count);
    } else {
        put(put(put(out, digits, point), ".", 1), digits + point, count - point);
    }
}

dyh_number_text dyh_number_format(double value)
{
    dyh_number_text result = {""};
    char *out = value < 0 ? put(result.text, "-", 1) : result.text;
    if (!isfinite(value)) {
        put(out, isnan(value) ? "nan" : "inf", 3);
        return result;
    }
    decimal number = {0, 0};
    if (value != 0 && !shortest_quickly(fabs(value), &number)) {
        number = shortest_slowly(fabs(value));
    }
    put_decimal(out, number);
    return result;
}

dyh_number_text dyh_number_brief(double value)
{
    enum { FIRST_OF_FIVE_DIGITS = 10000 };
    if (!isfinite(value) || value == 0) {
        return dyh_number_format(value);
    }
    decimal number = shortest_slowly(fabs(value));
    bool up = false;
    while (number.digits >= FIRST_OF_FIVE_DIGITS) {
        up = number.digits % 10 >= 5;
        number = (decimal){number.digits / 10, number.power + 1};
    }
    number.digits += up;
    while (number.digits % 10 == 0) {
        number = (decimal){number.digits / 10, number.power + 1};
    }
    dyh_number_text result = {""};
    put_decimal(value < 0 ? put(result.text, "-", 1) : result.text, number);
    return result;
}
