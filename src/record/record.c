#include "record/record.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/unicode.h"

static const struct {
    const char *name;
    dyh_field_type type;
} fields[DYH_FIELDS] = {
    [DYH_FIELD_VERSION] = {"version", DYH_FIELD_IS_TEXT},
    [DYH_FIELD_BOSON] = {"boson", DYH_FIELD_IS_TEXT},
    [DYH_FIELD_BEAMS] = {"beams", DYH_FIELD_IS_TEXT},
    [DYH_FIELD_SQRT_S] = {"sqrt_s", DYH_FIELD_IS_NUMBER},
    [DYH_FIELD_CALCULATION] = {"calculation", DYH_FIELD_IS_TEXT},
    [DYH_FIELD_POINT] = {"point", DYH_FIELD_IS_FLAG},
    [DYH_FIELD_ABS_Y] = {"abs_y", DYH_FIELD_IS_FLAG},
    [DYH_FIELD_UNITS] = {"units", DYH_FIELD_IS_TEXT},
    [DYH_FIELD_CONVENTION] = {"convention", DYH_FIELD_IS_TEXT},
    [DYH_FIELD_PRECISION_MET] = {"precision_met", DYH_FIELD_IS_FLAG},
    [DYH_FIELD_PDF] = {"pdf", DYH_FIELD_IS_TEXT},
    [DYH_FIELD_PDF_MEMBER] = {"pdf_member", DYH_FIELD_IS_NUMBER},
    [DYH_FIELD_PDF_MEMBERS] = {"pdf_members", DYH_FIELD_IS_NUMBER},
    [DYH_FIELD_PDF_ERROR_TYPE] = {"pdf_error_type", DYH_FIELD_IS_TEXT},
    [DYH_FIELD_PDF_CONFIDENCE_LEVEL] = {"pdf_confidence_level", DYH_FIELD_IS_NUMBER},
    [DYH_FIELD_PDF_BEAM2] = {"pdf_beam2", DYH_FIELD_IS_TEXT},
    [DYH_FIELD_PDF_BEAM2_MEMBER] = {"pdf_beam2_member", DYH_FIELD_IS_NUMBER},
    [DYH_FIELD_PDF_DEMONSTRATION] = {"pdf_demonstration", DYH_FIELD_IS_FLAG},
};

int dyh_record_format_version(const dyh_record *record)
{
    return record->fiducial ? 2 : 1;
}

const char *dyh_field_name(dyh_field field)
{
    return fields[field].name;
}

dyh_field_type dyh_field_type_of(dyh_field field)
{
    return fields[field].type;
}

dyh_field dyh_field_named(const char *name)
{
    int field = 0;
    while (field < DYH_FIELDS && (name == NULL || strcmp(name, fields[field].name) != 0)) {
        field++;
    }
    return (dyh_field)field;
}

const char *dyh_record_text(const dyh_record *record, dyh_field field)
{
    const char *spelled = record->spelled[field].text;
    return spelled[0] != '\0' ? spelled : record->texts[field];
}

double dyh_record_number(const dyh_record *record, dyh_field field)
{
    double value = 0;
    return dyh_number_parse(record->spelled[field].text, &value) ? value : 0;
}

bool dyh_record_flag(const dyh_record *record, dyh_field field)
{
    return strcmp(record->spelled[field].text, "true") == 0;
}

void dyh_record_set_number(dyh_record *record, dyh_field field, double value)
{
    record->spelled[field] = dyh_number_format(value);
}

void dyh_record_set_flag(dyh_record *record, dyh_field field, bool value)
{
    record->spelled[field] = value ? (dyh_number_text){"true"} : (dyh_number_text){"false"};
}

static dyhel_status replace(char **place, const char *text, dyhel_error *error)
{
    char *copy = strdup(text);
    if (copy == NULL) {
        return DYH_NO_MEMORY(error);
    }
    free(*place);
    *place = copy;
    return DYHEL_OK;
}

dyhel_status dyh_record_set(dyh_record *record, dyh_field field, const char *text,
                            dyhel_error *error)
{
    if (fields[field].type == DYH_FIELD_IS_TEXT) {
        return replace(&record->texts[field], text, error);
    }
    if (fields[field].type == DYH_FIELD_IS_NUMBER) {
        double value = 0;
        if (!dyh_number_parse(text, &value)) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s must be a number", fields[field].name);
        }
        dyh_record_set_number(record, field, value);
        return DYHEL_OK;
    }
    if (strcmp(text, "true") != 0 && strcmp(text, "false") != 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s must be true or false", fields[field].name);
    }
    dyh_record_set_flag(record, field, strcmp(text, "true") == 0);
    return DYHEL_OK;
}

/* A card goes into comments line by line, so nothing else in it may end a line. */
dyhel_status dyh_record_set_card(dyh_record *record, const char *card, dyhel_error *error)
{
    const char *end = card + strlen(card);
    for (const char *at = card; at < end;) {
        unsigned code = 0;
        const size_t size = dyh_utf8_decode(at, (size_t)(end - at), &code);
        if (size == 0 || (code != '\n' && code != '\t' &&
                          (dyh_is_control(code) || dyh_plain_character(code) == '\n'))) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "the card holds a control character");
        }
        at += size;
    }
    return replace(&record->card, card, error);
}

dyhel_status dyh_record_add_note(dyh_record *record, const char *note, dyhel_error *error)
{
    for (size_t k = 0; k < record->note_count; k++) {
        if (strcmp(record->notes[k], note) == 0) {
            return DYHEL_OK;
        }
    }
    if (record->note_count >= DYH_MAX_NOTES) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "there are more than %d notes", DYH_MAX_NOTES);
    }
    char **notes = realloc(record->notes, (record->note_count + 1) * sizeof *notes);
    if (notes == NULL) {
        return DYH_NO_MEMORY(error);
    }
    record->notes = notes;
    notes[record->note_count] = NULL;
    DYH_TRY(replace(&notes[record->note_count], note, error));
    record->note_count++;
    return DYHEL_OK;
}

void dyh_record_drop_notes(dyh_record *record, const char *start)
{
    size_t kept = 0;
    for (size_t k = 0; k < record->note_count; k++) {
        if (strncmp(record->notes[k], start, strlen(start)) == 0) {
            free(record->notes[k]);
        } else {
            record->notes[kept++] = record->notes[k];
        }
    }
    record->note_count = kept;
}

static dyhel_status check_version(const char *text, dyhel_error *error)
{
    int version = 0;
    if (!dyh_integer_parse(text, &version) || version < 1) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "format_version must be a whole number from 1");
    }
    if (version > DYH_FORMAT_VERSION) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "format version %d needs a later dyhel: %s reads up to version %d", version,
                        DYHEL_VERSION, DYH_FORMAT_VERSION);
    }
    return DYHEL_OK;
}

dyhel_status dyh_record_take(dyh_record *record, const char *key, const char *text,
                             dyhel_error *error)
{
    if (strcmp(key, "format_version") == 0) {
        return check_version(text, error);
    }
    if (strcmp(key, "note") == 0) {
        return dyh_record_add_note(record, text, error);
    }
    if (strcmp(key, DYH_FIDUCIAL_KEY) == 0) {
        record->fiducial = strcmp(text, "true") == 0;
        return record->fiducial || strcmp(text, "false") == 0
                   ? DYHEL_OK
                   : DYH_FAIL(error, DYHEL_BAD_INPUT, "%s must be true or false", key);
    }
    const bool is_card = strcmp(key, "card") == 0;
    const dyh_field field = dyh_field_named(key);
    if (!is_card && field == DYH_FIELDS) {
        return DYHEL_OK;
    }
    if ((is_card ? record->card : dyh_record_text(record, field)) != NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s is given twice", key);
    }
    return is_card ? dyh_record_set_card(record, text, error)
                   : dyh_record_set(record, field, text, error);
}

dyhel_status dyh_record_check(const dyh_record *record, dyhel_error *error)
{
    for (int field = 0; field < DYH_FIELDS; field++) {
        if (dyh_record_text(record, (dyh_field)field) == NULL) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "the entry %s is missing", fields[field].name);
        }
    }
    if (record->card == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the entry card is missing");
    }
    return DYHEL_OK;
}

dyhel_status dyh_record_copy(dyh_record *copy, const dyh_record *record, dyhel_error *error)
{
    memcpy(copy->spelled, record->spelled, sizeof copy->spelled);
    copy->fiducial = record->fiducial;
    for (int field = 0; field < DYH_FIELDS; field++) {
        if (record->texts[field] != NULL) {
            DYH_TRY(replace(&copy->texts[field], record->texts[field], error));
        }
    }
    for (size_t k = 0; k < record->note_count; k++) {
        DYH_TRY(dyh_record_add_note(copy, record->notes[k], error));
    }
    return replace(&copy->card, record->card, error);
}

void dyh_record_clear(dyh_record *record)
{
    for (int field = 0; field < DYH_FIELDS; field++) {
        free(record->texts[field]);
    }
    for (size_t k = 0; k < record->note_count; k++) {
        free(record->notes[k]);
    }
    free(record->notes);
    free(record->card);
    *record = (dyh_record){0};
}
