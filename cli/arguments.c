#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

static const char OPTIONS[] =
    "\nOptions:\n"
    "  --set KEY=VALUE    override one entry of the card; the key is dotted and the value is\n"
    "                     YAML: --set 'bins.qt=[10, 20]'. May be repeated\n"
    "  -q, --quiet        print no notes on the card and no progress bar\n"
    "  -h, --help         print this text\n";

static const char COMPUTING_OPTIONS[] =
    "  --threads N        the default is one for each core; results do not depend on it\n"
    "  --full             print the whole table, with every setting, error and variation\n"
    "  -o, --output FILE  write to FILE in place of standard output. May be repeated.\n"
    "                     The extension chooses the format:\n"
    "                       .txt  readable table   .json      dyhel's own   .hepdata  HEPData\n"
    "                       .csv  one row a bin    .uhi.json  histograms    .dyturbo  DYTurbo\n";

static const char CONVERTING_OPTIONS[] =
    "  -o, --output FILE  write to FILE in place of standard output\n";

static exit_status print_help(const subcommand *command)
{
    char text[4096];
    (void)snprintf(text, sizeof text, "Usage: %s\n\n%s%s%s", command->usage, command->help, OPTIONS,
                   command->computes ? COMPUTING_OPTIONS : CONVERTING_OPTIONS);
    return print(text);
}

/* A negative number is not an option, and nor is a lone dash. */
static bool is_option(const char *word)
{
    return word[0] == '-' && strchr("0123456789.", word[1]) == NULL;
}

/* Whether the word is this option, alone or as --name=value. */
static bool is_named(const char *word, const char *option)
{
    const size_t length = strlen(option);
    return strncmp(word, option, length) == 0 && (word[length] == '\0' || word[length] == '=');
}

static exit_status read_threads(const subcommand *command, const char *value, int *threads)
{
    enum { MAX_THREADS = 1024 };
    char *end = NULL;
    const long number = strtol(value, &end, 10);
    if (*end != '\0' || number < 1 || number > MAX_THREADS) {
        return bad_usage(command, "--threads takes a whole number from 1 to %d, not '%s'",
                         MAX_THREADS, value);
    }
    *threads = (int)number;
    return EXIT_DONE;
}

/* Reads the option at words[*at], and leaves `*at` on its last word. words[] ends with NULL. */
static exit_status read_option(const subcommand *command, char **words, int *at, arguments *given)
{
    char *word = words[*at];
    if (strcmp(word, "-q") == 0 || strcmp(word, "--quiet") == 0) {
        given->quiet = true;
        return EXIT_DONE;
    }
    if (command->computes && strcmp(word, "--full") == 0) {
        given->full = true;
        return EXIT_DONE;
    }
    const bool output = is_named(word, "-o") || is_named(word, "--output");
    const bool threads = command->computes && is_named(word, "--threads");
    if (!output && !threads && !is_named(word, "--set")) {
        return bad_usage(command, "unknown option '%s'", word);
    }
    char *equals = strchr(word, '=');
    char *value = equals != NULL ? equals + 1 : words[++*at];
    if (value == NULL || value[0] == '\0' || (equals == NULL && is_option(value))) {
        return bad_usage(command, "%s needs a value", word);
    }
    if (threads) {
        return read_threads(command, value, &given->threads);
    }
    if (output) {
        given->outputs[given->output_count++] = value;
    } else if (value[0] != '=' && strchr(value, '=') != NULL) {
        given->settings[given->setting_count++] = value;
    } else {
        return bad_usage(command, "--set takes KEY=VALUE, not '%s'", value);
    }
    return EXIT_DONE;
}

static exit_status read_words(const subcommand *command, int count, char **words, arguments *given)
{
    int operands = 0;
    bool options_ended = false;
    exit_status status = EXIT_DONE;
    for (int at = 0; at < count && status == EXIT_DONE; at++) {
        if (!options_ended && strcmp(words[at], "--") == 0) {
            options_ended = true;
        } else if (!options_ended && is_option(words[at])) {
            status = read_option(command, words, &at, given);
        } else if (command->operands[operands] == NULL) {
            status = bad_usage(command, "unexpected argument '%s'%s", words[at],
                               given->setting_count > 0 ? "; quote a value that has blanks" : "");
        } else {
            given->operands[operands++] = words[at];
        }
    }
    if (status == EXIT_DONE && command->operands[operands] != NULL) {
        return bad_usage(command, "%s is missing", command->operands[operands]);
    }
    return status;
}

exit_status run_subcommand(const subcommand *command, int count, char **words)
{
    for (int at = 0; at < count && strcmp(words[at], "--") != 0; at++) {
        if (strcmp(words[at], "--help") == 0 || strcmp(words[at], "-h") == 0) {
            return print_help(command);
        }
    }
    char **lists = calloc(2 * (size_t)count + 1, sizeof *lists);
    if (lists == NULL) {
        report("error", "out of memory");
        return EXIT_BAD_INPUT;
    }
    arguments given = {.settings = lists, .outputs = lists + count};
    exit_status status = read_words(command, count, words, &given);
    if (status == EXIT_DONE) {
        status = command->execute(&given);
    }
    free(lists);
    return status;
}
