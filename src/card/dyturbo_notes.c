/* What we say of a DYTurbo card that we accept. */
#include "card/dyturbo_translation.h"
#include "text/names.h"

static void add_note(dyh_translation *t, dyh_buffer *note)
{
    if (t->status == DYHEL_OK) {
        t->status = dyh_card_add_note(t->ours, note, t->error);
    }
    dyh_buffer_clear(note);
}

static dyh_suggestion nearest_key(const char *key)
{
    dyh_suggestion suggestion = {.word = key};
    for (const dyh_assignment *known = dyh_dyturbo_defaults; known->key != NULL; known++) {
        dyh_suggestion_offer(&suggestion, known->key);
    }
    for (const char *const *known = dyh_dyturbo_technical; *known != NULL; known++) {
        dyh_suggestion_offer(&suggestion, *known);
    }
    return suggestion;
}

/* DYTurbo passes over keys that it does not know, and real cards have some. */
static void note_unused_keys(dyh_translation *t)
{
    dyh_buffer technical = {0};
    dyh_buffer unknown = {0};
    for (size_t k = 0; k < t->theirs->count; k++) {
        const dyh_assignment *given = &t->theirs->assignments[k];
        if (dyh_name_find(given->key, dyh_dyturbo_technical) >= 0) {
            dyh_buffer_puts(&technical, technical.length > 0
                                            ? ", "
                                            : "passed over DYTurbo keys that are technical or do "
                                              "not enter the V+jet term: ");
            dyh_buffer_puts(&technical, given->key);
        } else if (dyh_dyturbo_get(t->theirs, given->key).key == NULL) {
            dyh_buffer_printf(&unknown, "%s%s (line %d; the nearest known key is %s)",
                              unknown.length > 0 ? ", " : "ignored unknown DYTurbo keys: ",
                              given->key, given->line, nearest_key(given->key).nearest);
        }
    }
    add_note(t, &technical);
    add_note(t, &unknown);
}

static void note_differences(dyh_translation *t)
{
    static const char *const widths[] = {"ptbinwidth", "ybinwidth", "mbinwidth"};
    dyh_buffer note = {0};
    if (!dyh_dyturbo_flag(t, "alphaslha")) {
        dyh_buffer_puts(&note, "alpha_s comes from the PDF set, as with alphaslha = true");
    }
    add_note(t, &note);
    if (dyh_dyturbo_choice(t, "helicity", -1, 7, "-1 to 7") >= 0) {
        dyh_buffer_puts(&note, "helicity: all nine cross sections are computed, not just this one");
    }
    add_note(t, &note);
    for (size_t k = 0; k < sizeof widths / sizeof *widths; k++) {
        if (dyh_dyturbo_flag(t, widths[k])) {
            dyh_buffer_printf(&note, "%s: results are not divided by the bin width", widths[k]);
        }
        add_note(t, &note);
    }
}

void dyh_dyturbo_add_notes(dyh_translation *t)
{
    note_unused_keys(t);
    note_differences(t);
}
