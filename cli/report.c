#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "cli.h"
#include "cluster.h"

static void __attribute__((format(printf, 2, 0)))
say(const char *kind, const char *format, va_list values)
{
    if (cluster_is_first()) {
        fprintf(stderr, "dyhel: %s: ", kind);
        vfprintf(stderr, format, values);
        fputc('\n', stderr);
    }
}

void report(const char *kind, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    say(kind, format, values);
    va_end(values);
}

exit_status bad_usage(const subcommand *command, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    say("error", format, values);
    va_end(values);
    if (cluster_is_first() && command != NULL) {
        fprintf(stderr, "Usage: %s\nTry 'dyhel %s --help'.\n", command->usage, command->name);
    } else if (cluster_is_first()) {
        fputs("Usage: dyhel COMMAND ...\nTry 'dyhel --help'.\n", stderr);
    }
    return EXIT_BAD_USAGE;
}

exit_status print(const char *text)
{
    if (cluster_is_first() && (fputs(text, stdout) == EOF || fflush(stdout) == EOF)) {
        report("error", "cannot write to standard output: %s", strerror(errno));
        return EXIT_BAD_INPUT;
    }
    return EXIT_DONE;
}
