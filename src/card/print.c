/* Settings as a YAML card. */
#include <string.h>

#include "card/resummation.h"

/* Opens those sections of `name` that the `previous` key was not in, and writes its last part. */
static void write_key(dyh_buffer *out, const char *name, const char *previous)
{
    int indent = 0;
    const char *part = name;
    for (const char *dot = strchr(part, '.'); dot != NULL; dot = strchr(part, '.')) {
        if (strncmp(name, previous, (size_t)(dot - name) + 1) != 0) {
            dyh_buffer_printf(out, "%*s%.*s:\n", indent, "", (int)(dot - part), part);
        }
        indent += 2;
        part = dot + 1;
    }
    dyh_buffer_printf(out, "%*s%s: ", indent, "", part);
}

dyhel_status dyh_settings_yaml(const dyh_settings *settings, char **text, dyhel_error *error)
{
    dyh_key_table table;
    dyh_key_table_init(&table);
    dyh_buffer out = {0};
    const char *previous = "";
    for (const dyh_key *key = table.keys; key < table.keys + table.count; key++) {
        dyh_buffer value = {0};
        key->type->write(key, settings, &value);
        if (value.length > 0) {
            write_key(&out, key->name, previous);
            dyh_buffer_printf(&out, "%s\n", value.data);
            previous = key->name;
        }
        out.failed = out.failed || value.failed;
        dyh_buffer_clear(&value);
    }
    return dyh_buffer_finish(&out, text, error);
}

bool dyh_card_departs_from_default(const dyhel_card *card, const dyh_key *key)
{
    /* Which keys are written at all, and some defaults, depend on the rest of the card. */
    dyh_settings defaults = dyh_settings_defaults();
    if (strcmp(key->name, "term") != 0 && strcmp(key->name, "resummation.accuracy") != 0) {
        defaults.process.term = card->settings.process.term;
        defaults.process.accuracy = card->settings.process.accuracy;
        defaults.process.order = dyh_default_order(&defaults.process);
    }
    dyh_buffer own = {0};
    dyh_buffer usual = {0};
    key->type->write(key, &card->settings, &own);
    key->type->write(key, &defaults, &usual);
    const bool differs =
        own.length > 0 && strcmp(dyh_buffer_text(&own), dyh_buffer_text(&usual)) != 0;
    dyh_buffer_clear(&own);
    dyh_buffer_clear(&usual);
    return differs && (key->input == NULL || dyh_card_uses(card, key->input));
}
