/* The steps that the subcommands share. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli.h"
#include "cluster.h"

/* Ends a step on every process, and reports if it failed on any. */
static bool succeeded(dyhel_status status, const char *prefix, dyhel_error *error)
{
    status = cluster_agree(status, error);
    if (status != DYHEL_OK && status != DYHEL_IMPRECISE) {
        report("error", "%s%s", prefix, error->message);
        return false;
    }
    return true;
}

static dyhel_status apply_settings(const arguments *given, dyhel_card *card, dyhel_error *error)
{
    dyhel_status status = DYHEL_OK;
    for (int k = 0; k < given->setting_count && status == DYHEL_OK; k++) {
        const char *setting = given->settings[k] + strspn(given->settings[k], " ");
        char key[128];
        int length = (int)strcspn(setting, "=");
        const char *value = setting + length + 1;
        while (length > 0 && setting[length - 1] == ' ') {
            length--;
        }
        (void)snprintf(key, sizeof key, "%.*s", length, setting);
        status = dyhel_card_set(card, key, value, error);
    }
    return status;
}

static bool card_is_standard_input(const arguments *given)
{
    return strcmp(given->operands[0], "-") == 0;
}

static dyhel_status protect_card(const arguments *given, dyhel_error *error)
{
    struct stat card;
    struct stat output;
    const bool known = (card_is_standard_input(given) ? fstat(STDIN_FILENO, &card)
                                                      : stat(given->operands[0], &card)) == 0;
    for (int k = 0; k < given->output_count && known; k++) {
        if (stat(given->outputs[k], &output) == 0 && output.st_dev == card.st_dev &&
            output.st_ino == card.st_ino && !S_ISCHR(card.st_mode)) {
            (void)snprintf(error->message, sizeof error->message,
                           "%s is the card itself; choose another name for the output",
                           given->outputs[k]);
            return DYHEL_BAD_INPUT;
        }
    }
    return DYHEL_OK;
}

dyhel_card *load_card(const arguments *given)
{
    dyhel_error error = {""};
    dyhel_card *card = NULL;
    const dyhel_status status = card_is_standard_input(given)
                                    ? read_card_from_standard_input(&card, &error)
                                    : dyhel_card_read(given->operands[0], &card, &error);
    if (!succeeded(status, "", &error) ||
        !succeeded(apply_settings(given, card, &error), "--set: ", &error) ||
        !succeeded(protect_card(given, &error), "", &error)) {
        dyhel_card_free(card);
        return NULL;
    }
    for (size_t k = 0; !given->quiet && dyhel_card_note(card, k) != NULL; k++) {
        report("note", "%s", dyhel_card_note(card, k));
    }
    for (size_t k = 0; dyhel_card_warning(card, k) != NULL; k++) {
        report("warning", "%s", dyhel_card_warning(card, k));
    }
    return card;
}

static bool outputs_are_writable(const arguments *given)
{
    dyhel_error error = {""};
    dyhel_status status = DYHEL_OK;
    interrupts_hold();
    for (int k = 0; cluster_is_first() && k < given->output_count && status == DYHEL_OK; k++) {
        status = dyhel_output_check(given->outputs[k], &error);
    }
    interrupts_release();
    return succeeded(status, "", &error);
}

static exit_status print_table(const dyhel_result *result, bool full)
{
    dyhel_error error;
    char *table = NULL;
    if ((full ? dyhel_result_table : dyhel_result_summary)(result, &table, &error) != DYHEL_OK) {
        report("error", "%s", error.message);
        return EXIT_BAD_INPUT;
    }
    const exit_status status = print(table);
    dyhel_text_free(table);
    return status;
}

/* The result repeats the card's warnings, which have been given before the run. */
static void report_warnings(const dyhel_card *card, const dyhel_result *result)
{
    for (size_t k = 0; dyhel_result_note(result, k) != NULL; k++) {
        const char *warning = dyhel_result_note(result, k);
        bool given = false;
        for (size_t j = 0; dyhel_card_warning(card, j) != NULL; j++) {
            given = given || strcmp(dyhel_card_warning(card, j), warning) == 0;
        }
        if (!given) {
            report("warning", "%s", warning);
        }
    }
}

/* If no file can be written, the whole table goes to standard output, so that the run is not lost.
 */
static exit_status deliver(const arguments *given, const dyhel_result *result)
{
    int written = 0;
    for (int k = 0; k < given->output_count; k++) {
        dyhel_error error;
        interrupts_hold();
        if (dyhel_result_write(result, given->outputs[k], &error) == DYHEL_OK) {
            written++;
            if (error.message[0] != '\0') {
                report("warning", "%s", error.message);
            }
        } else {
            report("error", "%s", error.message);
        }
        interrupts_release();
    }
    const bool full = given->full || (written == 0 && given->output_count > 0);
    const exit_status status = full || written == 0 ? print_table(result, full) : EXIT_DONE;
    return written < given->output_count ? EXIT_BAD_INPUT : status;
}

static exit_status compute_card(const arguments *given, const dyhel_card *card, const double *point)
{
    dyhel_options options = DYHEL_OPTIONS_INIT;
    options.threads = given->threads;
    cluster_share(&options);
    progress_bar bar = {0};
    if (cluster_is_first() && !given->quiet) {
        progress_start(&bar, &options);
    }
    dyhel_error error = {""};
    dyhel_result *result = NULL;
    const dyhel_status status =
        point != NULL ? dyhel_point(card, point[0], point[1], point[2], &options, &result, &error)
                      : dyhel_run(card, &options, &result, &error);
    progress_finish(&bar);
    exit_status outcome = succeeded(status, "", &error) ? EXIT_DONE : EXIT_BAD_INPUT;
    if (outcome == EXIT_DONE && cluster_is_first()) {
        outcome = deliver(given, result);
        report_warnings(card, result);
    }
    dyhel_result_free(result);
    return outcome == EXIT_DONE && status == DYHEL_IMPRECISE ? EXIT_IMPRECISE : outcome;
}

exit_status compute(const arguments *given, const double *point)
{
    dyhel_card *card = load_card(given);
    const exit_status status = card != NULL && outputs_are_writable(given)
                                   ? compute_card(given, card, point)
                                   : EXIT_BAD_INPUT;
    dyhel_card_free(card);
    return status;
}
