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
    strncat(error->message, rest.message, sizeof error->message - strlen(error->message) - 1);
}
