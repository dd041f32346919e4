/* cmocka, and the checks that all tests share. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "dyhel.h"

/* cmocka does not tell the static analyser that a failed assertion ends the test. */
#ifdef __clang_analyzer__
#undef assert_true
#define assert_true(condition) ((condition) ? (void)0 : __builtin_trap())
#endif

/* Fails unless |value - expected| <= tolerance. NaN fails. */
#define assert_close(value, expected, tolerance) \
    check_close((value), (expected), (tolerance), #value, __FILE__, __LINE__)
void check_close(double value, double expected, double tolerance, const char *what,
                 const char *file, int line);

/* Fails with the library's message unless the call, which was given `error`, returns DYHEL_OK. */
#define assert_ok(call, error) check_ok((call), (error), __FILE__, __LINE__)
void check_ok(dyhel_status status, const dyhel_error *error, const char *file, int line);

/* Fails unless `text` contains `part`. */
#define assert_contains(text, part) check_contains((text), (part), __FILE__, __LINE__)
void check_contains(const char *text, const char *part, const char *file, int line);

/* Whether the environment has DYHEL_THOROUGH=1. */
bool is_thorough(void);

/* The length of a sweep. One of no cases ends the running test as skipped. */
int test_cases(int usual, int thorough);

/* Seeded random numbers, uniform in [low, high) or uniform in the logarithm. */
double random_uniform(uint64_t *seed, double low, double high);
double random_logarithmic(uint64_t *seed, double low, double high);

#endif
