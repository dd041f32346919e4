#include "card/dyturbo_translation.h"

#include "base/error.h"
#include "text/names.h"
#include "text/number.h"

dyh_origin dyh_dyturbo_origin(const dyh_translation *t, const char *key)
{
    const dyh_assignment given = dyh_dyturbo_get(t->theirs, key);
    return (dyh_origin){.given = true, .line = given.line, .alias = given.key};
}

const char *dyh_dyturbo_text(const dyh_translation *t, const char *key)
{
    return dyh_dyturbo_get(t->theirs, key).value;
}

void dyh_dyturbo_expected(dyh_translation *t, const char *key, const char *what)
{
    if (t->status == DYHEL_OK) {
        const char *text = dyh_dyturbo_text(t, key);
        t->status = DYH_FAIL(t->error, DYHEL_BAD_INPUT, "expected %s, not '%.60s'%s", what, text,
                             dyh_has_decimal_comma(text) ? " (a decimal comma?)" : "");
        dyh_card_locate(t->ours, key, dyh_dyturbo_origin(t, key), t->error);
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
