/* Accounting for every line of a DYTurbo card that had no part in the translation. */
#include <stdio.h>
#include <string.h>

#include "card/dyturbo/translation.h"

/* Starts the list with its title, or else goes on with it. */
static void continue_list(dyh_buffer *list, const char *title)
{
    dyh_buffer_puts(list, list->length > 0 ? ", " : title);
}

static void put_unknown(const dyh_assignment *given, dyh_buffer *out)
{
    const char *meant = dyh_dyturbo_meant(given->key);
    dyh_buffer_printf(out, "%.60s (line %d", given->key, given->line);
    if (meant != NULL) {
        dyh_buffer_printf(out, "; did you mean %s?%s", meant,
                          dyh_dyturbo_respelt(given->key) != NULL ? " Letter case matters" : "");
    }
    dyh_buffer_puts(out, ")");
}

static void account_for_assignments(dyh_translation *t)
{
    dyh_buffer idle = {0};
    dyh_buffer repeated = {0};
    dyh_buffer unknown = {0};
    for (size_t k = 0; k < t->theirs->count; k++) {
        const dyh_assignment *given = &t->theirs->assignments[k];
        if (!dyh_dyturbo_knows(given->key)) {
            continue_list(&unknown, "ignored unknown DYTurbo keys; if one changes the physics, "
                                    "the result lacks it: ");
            put_unknown(given, &unknown);
        } else if (!given->consulted) {
            continue_list(&idle, "passed over DYTurbo keys that are technical or have no effect "
                                 "here: ");
            dyh_buffer_printf(&idle, "%.60s", given->key);
        }
        if (given->earlier_line > 0) {
            continue_list(&repeated, "of a repeated key the last value holds, as in DYTurbo: ");
            dyh_buffer_printf(&repeated, "%.60s = %.20s (line %d, after line %d)", given->key,
                              given->value, given->line, given->earlier_line);
        }
    }
    dyh_dyturbo_say_buffer(t, DYH_SAY_NOTE, &idle);
    dyh_dyturbo_say_buffer(t, DYH_SAY_NOTE, &repeated);
    dyh_dyturbo_say_buffer(t, DYH_SAY_WARNING, &unknown);
}

/* As in "kmuren 2" or "precision: 1e-5". */
static bool looks_like_a_setting(const dyh_translation *t, const char *line)
{
    char word[DYH_KEY_SIZE];
    (void)snprintf(word, sizeof word, "%.*s", (int)strcspn(line, " \t:"), line);
    return dyh_dyturbo_default(word).key != NULL ||
           (line[strlen(word)] == ':' && dyh_key_find(&t->ours->table, word) >= 0);
}

static void account_for_strays(dyh_translation *t)
{
    dyh_buffer lists[2] = {{0}}; /* by dyh_weight */
    for (size_t k = 0; k < t->theirs->stray_count; k++) {
        const dyh_assignment *stray = &t->theirs->strays[k];
        if (looks_like_a_setting(t, stray->key)) {
            continue_list(&lists[DYH_SAY_WARNING],
                          "ignored settings without '=', as DYTurbo does: ");
            dyh_buffer_printf(&lists[DYH_SAY_WARNING], "'%.40s' (line %d)", stray->key,
                              stray->line);
        } else {
            continue_list(&lists[DYH_SAY_NOTE], "passed over text that is no assignment, as "
                                                "DYTurbo does, on line ");
            dyh_buffer_printf(&lists[DYH_SAY_NOTE], "%d", stray->line);
        }
    }
    dyh_dyturbo_say_buffer(t, DYH_SAY_NOTE, &lists[DYH_SAY_NOTE]);
    dyh_dyturbo_say_buffer(t, DYH_SAY_WARNING, &lists[DYH_SAY_WARNING]);
}

void dyh_dyturbo_account_for_keys(dyh_translation *t)
{
    account_for_assignments(t);
    account_for_strays(t);
    if (t->theirs->in_capitals) {
        dyh_dyturbo_say(t, DYH_SAY_NOTE,
                        "the keys are all in capitals, which DYTurbo itself would not read");
    }
}
