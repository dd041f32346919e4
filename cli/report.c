#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli.h"
#include "cluster.h"

enum { WIDEST = 100, NARROWEST = 40 };
static const char INDENT[] = "  ";

static size_t terminal_width(void)
{
    struct winsize size = {0};
    (void)ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
    return size.ws_col >= NARROWEST && size.ws_col < WIDEST ? size.ws_col : WIDEST;
}

/* Breaks lines between words. One that is too long by itself, such as a path, stays whole. */
static void put_wrapped(const char *text, size_t width)
{
    for (size_t column = 0; *text != '\0';) {
        const size_t blanks = strspn(text, " ");
        const size_t word = text[blanks] == '\n' ? 1 : strcspn(text + blanks, " \n");
        if (column > 0 && text[blanks] != '\n' && column + blanks + word > width) {
            fprintf(stderr, "\n%s%.*s", INDENT, (int)word, text + blanks);
            column = strlen(INDENT) + word;
        } else {
            fprintf(stderr, "%.*s", (int)(blanks + word), text);
            column = text[blanks] == '\n' ? 0 : column + blanks + word;
        }
        text += blanks + word;
    }
}

/* Only a terminal gets it wrapped. In a log each message keeps to its line, to be searched. */
static void __attribute__((format(printf, 2, 0)))
say(const char *kind, const char *format, va_list values)
{
    if (!cluster_is_first()) {
        return;
    }
    char *text = NULL;
    size_t length = 0;
    FILE *message = isatty(STDERR_FILENO) ? open_memstream(&text, &length) : NULL;
    FILE *out = message != NULL ? message : stderr;
    fprintf(out, "dyhel: %s: ", kind);
    vfprintf(out, format, values);
    if (message != NULL && fclose(message) == 0) {
        put_wrapped(text, terminal_width());
    }
    fputc('\n', stderr);
    free(text);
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
