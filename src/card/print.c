/* Settings as a YAML card. */
#include <string.h>

#include "card/keys.h"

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
