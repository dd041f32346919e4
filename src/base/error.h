/* Reporting failure: a status for the program and a message for the person. */
#ifndef DYH_BASE_ERROR_H
#define DYH_BASE_ERROR_H

#include "dyhel.h"

/* Writes the message, unless `error` is NULL. */
void dyh_error_format(dyhel_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Puts text in front of the message that is already there. */
void dyh_error_prefix(dyhel_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Writes the message and yields the status: `return DYH_FAIL(error, DYHEL_BAD_INPUT, "...");` */
#define DYH_FAIL(error, status, ...) (dyh_error_format((error), __VA_ARGS__), (status))

#define DYH_NO_MEMORY(error) DYH_FAIL((error), DYHEL_NO_MEMORY, "out of memory")

/* Returns from the calling function if `call` fails. */
#define DYH_TRY(call) \
    do { \
        const dyhel_status dyh_try_status = (call); \
        if (dyh_try_status != DYHEL_OK) { \
            return dyh_try_status; \
        } \
    } while (0)

#endif
