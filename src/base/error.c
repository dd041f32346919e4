#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void dyh_error_format(dyhel_error *error, const char *format, ...)
{
    if (error == NULL) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void dyh_error_prefix(dyhel_error *error, const char *format, ...)
{
    if (error == NULL) {
        return;
    }
    const dyhel_error rest = *error;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    const size_t used = strlen(error->message);
    const size_t kept = strnlen(rest.message, sizeof error->message - used - 1);
    memcpy(error->message + used, rest.message, kept);
    error->message[used + kept] = '\0';
}
