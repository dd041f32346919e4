/* The dyhel program. It uses the library through dyhel.h alone. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <stdbool.h>

#include <dyhel.h>

typedef enum { EXIT_DONE, EXIT_BAD_INPUT, EXIT_BAD_USAGE, EXIT_IMPRECISE } exit_status;

enum { MAX_OPERANDS = 4 };

/* What follows the subcommand. The strings are those of argv. */
typedef struct {
    const char *operands[MAX_OPERANDS]; /* the card comes first */
    char **settings;                    /* KEY=VALUE */
    char **outputs;
    int setting_count, output_count;
    int threads;
    bool quiet, full;
} arguments;

typedef struct {
    const char *name, *usage, *help;
    const char *operands[MAX_OPERANDS + 1]; /* their names, then NULL */
    bool computes;                          /* and so takes --threads */
    exit_status (*execute)(const arguments *given);
} subcommand;

extern const subcommand run_command, point_command, convert_command;

/* python.c: becomes a module of the Python package, and returns only if there is no Python. */
exit_status run_in_python(char *module, int count, char **words);

/* arguments.c: reads the words after the subcommand, and executes it or prints its help. */
exit_status run_subcommand(const subcommand *command, int count, char **words);

/* report.c. Of several processes, only the first speaks. `kind` is "error", "note" and so on. */
void report(const char *kind, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* `command` may be NULL. */
exit_status bad_usage(const subcommand *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Writes to standard output, and reports a failure. */
exit_status print(const char *text);

/* progress.c: a bar on standard error, if that is a terminal. */
typedef struct {
    double start, last_drawn; /* in seconds */
    bool visible;
} progress_bar;

void progress_start(progress_bar *bar, dyhel_options *options);
void progress_finish(progress_bar *bar);

/* interrupt.c: between these two, Ctrl-C and kill wait, so that no temporary file is left. */
void interrupts_hold(void);
void interrupts_release(void);

/* standard_input.c */
dyhel_status read_card_from_standard_input(dyhel_card **card, dyhel_error *error);

/* job.c: reads the card, applies --set, and reports its notes or what is wrong with it. */
dyhel_card *load_card(const arguments *given);

/* job.c: from the card to the output, for its bins or, if not NULL, for `point` = {m, qT, y}. */
exit_status compute(const arguments *given, const double *point);

#endif
