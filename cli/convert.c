#include <string.h>
#include <strings.h>

#include "cli.h"
#include "cluster.h"

/* `convert a.json -o a.csv` reads like a change of the result's format, which it is not. */
static void warn_if_named_like_a_result(const char *path)
{
    const char *ending = strrchr(path, '.');
    const bool plain_text = ending != NULL && strcasecmp(ending, ".txt") == 0;
    if (!plain_text && dyhel_output_check(path, NULL) != DYHEL_BAD_INPUT) {
        report("warning", "%s holds a YAML card, not a result; `dyhel run` writes results", path);
    }
}

static exit_status write_card(const arguments *given, const dyhel_card *card)
{
    dyhel_error error;
    char *text = NULL;
    dyhel_status status = dyhel_card_yaml(card, &text, &error);
    interrupts_hold();
    for (int k = 0; k < given->output_count && status == DYHEL_OK; k++) {
        status = dyhel_card_write(card, given->outputs[k], &error);
        if (status == DYHEL_OK) {
            warn_if_named_like_a_result(given->outputs[k]);
        }
    }
    interrupts_release();
    exit_status outcome = EXIT_DONE;
    if (status != DYHEL_OK) {
        report("error", "%s", error.message);
        outcome = EXIT_BAD_INPUT;
    } else if (given->output_count == 0) {
        outcome = print(text);
    }
    dyhel_text_free(text);
    return outcome;
}

static exit_status convert(const arguments *given)
{
    dyhel_card *card = load_card(given);
    if (card == NULL) {
        return EXIT_BAD_INPUT;
    }
    const exit_status status = cluster_is_first() ? write_card(given, card) : EXIT_DONE;
    dyhel_card_free(card);
    return status;
}

const subcommand convert_command = {
    .name = "convert",
    .usage = "dyhel convert CARD [--set KEY=VALUE]... [-o FILE]",
    .help = "Writes CARD as a YAML card with every default spelled out. CARD may be a DYTurbo\n"
            "card, a YAML card, or one of dyhel's result files.\n",
    .operands = {"CARD"},
    .execute = convert,
};
