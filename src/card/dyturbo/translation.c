#include "card/dyturbo/translation.h"

#include "base/error.h"
#include "text/names.h"
#include "text/number.h"

/* The card's assignment, or else the default. The name outlives the card. */
static dyh_assignment consult(dyh_translation *t, const char *key)
{
    dyh_assignment found = dyh_dyturbo_default(key);
    dyh_assignment *given = dyh_dyturbo_find(t->theirs, key);
    if (given != NULL) {
        given->consulted = true;
        found.value = given->value;
        found.line = given->line;
    }
    return found;
}

static dyh_origin origin_of(dyh_translation *t, const char *key)
{
    const dyh_assignment given = consult(t, key);
    return (dyh_origin){.given = true, .line = given.line, .alias = given.key};
}

const char *dyh_dyturbo_text(dyh_translation *t, const char *key)
{
    return consult(t, key).value;
}

void dyh_dyturbo_expected(dyh_translation *t, const char *key, const char *what)
{
    if (t->status == DYHEL_OK) {
        const char *text = dyh_dyturbo_text(t, key);
        t->status = DYH_FAIL(t->error, DYHEL_BAD_INPUT, "expected %s, not '%.60s'%s", what, text,
                             dyh_has_decimal_comma(text) ? " (a decimal comma?)" : "");
        dyh_card_locate(t->ours, key, origin_of(t, key), t->error);
    }
}

double dyh_dyturbo_number(dyh_translation *t, const char *key)
{
    double value = 0;
    if (!dyh_number_parse(dyh_dyturbo_text(t, key), &value)) {
        dyh_dyturbo_expected(t, key, "a number");
    }
    return value;
}

int dyh_dyturbo_choice(dyh_translation *t, const char *key, int low, int high, const char *what)
{
    int value = 0;
    if (!dyh_integer_parse(dyh_dyturbo_text(t, key), &value) || value < low || value > high) {
        dyh_dyturbo_expected(t, key, what);
        return low;
    }
    return value;
}

bool dyh_dyturbo_flag(dyh_translation *t, const char *key)
{
    bool value = false;
    if (!dyh_boolean_parse(dyh_dyturbo_text(t, key), &value)) {
        dyh_dyturbo_expected(t, key, "true or false");
    }
    return value;
}

void dyh_dyturbo_refuse(dyh_translation *t, const char *key, const char *advice)
{
    const dyh_assignment found = consult(t, key);
    dyh_buffer_printf(&t->refusals, "\n  %s = %.20s (", key, found.value);
    if (found.line > 0) {
        dyh_buffer_printf(&t->refusals, "line %d", found.line);
    } else {
        dyh_buffer_puts(&t->refusals, "DYTurbo's default");
    }
    for (size_t k = 0; k < t->theirs->count && found.line == 0; k++) {
        const dyh_assignment *given = &t->theirs->assignments[k];
        if (dyh_name_equal(given->key, key)) {
            dyh_buffer_printf(&t->refusals, "; '%s' on line %d has the wrong letter case",
                              given->key, given->line);
        }
    }
    dyh_buffer_printf(&t->refusals, "): %s", advice);
}

void dyh_dyturbo_set(dyh_translation *t, const char *ours, const char *value, const char *theirs)
{
    if (t->status == DYHEL_OK) {
        t->status = dyh_card_assign(t->ours, ours, value, origin_of(t, theirs), t->error);
    }
}

void dyh_dyturbo_set_number(dyh_translation *t, const char *ours, double value, const char *theirs)
{
    const dyh_number_text text = dyh_number_format(value);
    dyh_dyturbo_set(t, ours, text.text, theirs);
}

void dyh_dyturbo_set_buffer(dyh_translation *t, const char *ours, dyh_buffer *value,
                            const char *theirs)
{
    if (value->failed) {
        t->status = DYH_NO_MEMORY(t->error);
    }
    dyh_dyturbo_set(t, ours, dyh_buffer_text(value), theirs);
    dyh_buffer_clear(value);
}

void dyh_dyturbo_copy(dyh_translation *t, const char *ours, const char *theirs)
{
    dyh_buffer value = {0};
    dyh_buffer_quoted(&value, dyh_dyturbo_text(t, theirs));
    dyh_dyturbo_set_buffer(t, ours, &value, theirs);
}

void dyh_dyturbo_say_buffer(dyh_translation *t, dyh_weight weight, dyh_buffer *text)
{
    if (t->status == DYHEL_OK) {
        t->status = weight == DYH_SAY_WARNING ? dyh_card_add_warning(t->ours, text, t->error)
                                              : dyh_card_add_note(t->ours, text, t->error);
    }
    dyh_buffer_clear(text);
}

void dyh_dyturbo_say(dyh_translation *t, dyh_weight weight, const char *text)
{
    dyh_buffer copy = {0};
    dyh_buffer_puts(&copy, text);
    dyh_dyturbo_say_buffer(t, weight, &copy);
}
