#include "record/object.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

static void write_notes(const dyh_record *record, bool scalars_only, dyh_buffer *out)
{
    if (scalars_only) {
        dyh_buffer lines = {0};
        for (size_t k = 0; k < record->note_count; k++) {
            dyh_buffer_printf(&lines, "%s%s", k > 0 ? "\n" : "", record->notes[k]);
        }
        dyh_buffer_quoted(out, dyh_buffer_text(&lines));
        out->failed = out->failed || lines.failed;
        dyh_buffer_clear(&lines);
        return;
    }
    dyh_buffer_puts(out, "[");
    for (size_t k = 0; k < record->note_count; k++) {
        dyh_buffer_puts(out, k > 0 ? ", " : "");
        dyh_buffer_quoted(out, record->notes[k]);
    }
    dyh_buffer_puts(out, "]");
}

void dyh_object_write(const dyh_record *record, const char *indent, bool scalars_only,
                      dyh_buffer *out)
{
    dyh_buffer_printf(out, "%s\"format\": \"%s\",\n%s\"format_version\": %d", indent,
                      DYH_RECORD_MARK, indent, dyh_record_format_version(record));
    if (record->fiducial) {
        dyh_buffer_printf(out, ",\n%s\"" DYH_FIDUCIAL_KEY "\": true", indent);
    }
    for (int k = 0; k < DYH_FIELDS; k++) {
        const dyh_field field = (dyh_field)k;
        dyh_buffer_printf(out, ",\n%s\"%s\": ", indent, dyh_field_name(field));
        if (dyh_field_type_of(field) == DYH_FIELD_IS_TEXT) {
            dyh_buffer_quoted(out, dyh_record_text(record, field));
        } else {
            dyh_buffer_puts(out, dyh_record_text(record, field));
        }
    }
    dyh_buffer_printf(out, ",\n%s\"card\": ", indent);
    dyh_buffer_quoted(out, record->card);
    dyh_buffer_printf(out, ",\n%s\"notes\": ", indent);
    write_notes(record, scalars_only, out);
}

static dyhel_status read_scalar(dyh_json *json, const char *key, void *record, dyhel_error *error)
{
    char *text = NULL;
    DYH_TRY(dyh_json_scalar(json, &text, error));
    const dyhel_status status = dyh_record_take(record, key != NULL ? key : "note", text, error);
    free(text);
    return status;
}

dyhel_status dyh_object_read_member(dyh_json *json, const char *key, dyh_record *record,
                                    dyhel_error *error)
{
    const char next = dyh_json_peek(json);
    if (next == '[' && strcmp(key, "notes") == 0) {
        return dyh_json_array(json, read_scalar, record, error);
    }
    return next == '[' || next == '{' ? dyh_json_skip(json, error)
                                      : read_scalar(json, key, record, error);
}

bool dyh_object_is_record(dyh_json json)
{
    static const char mark[] = "\"" DYH_RECORD_MARK "\"";
    return dyh_json_seek(&json, "format") && dyh_json_peek(&json) == '"' &&
           strncmp(json.at, mark, strlen(mark)) == 0;
}
