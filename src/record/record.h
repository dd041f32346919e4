/* The record that every result file carries: what was computed, from what, and by which release.
 * It holds no date, host or thread count, so that equal runs give identical files. */
#ifndef DYH_RECORD_RECORD_H
#define DYH_RECORD_RECORD_H

#include <stdbool.h>

#include "dyhel.h"
#include "text/number.h"

/* The words by which our files are known, and the latest version of their layout. Readers pass over
 * entries that they do not know, so adding one leaves the version as it is. */
#define DYH_RECORD_MARK "dyhel result"
enum { DYH_FORMAT_VERSION = 2, DYH_MAX_RESULT_MEGABYTES = 4000, DYH_MAX_NOTES = 10000 };

typedef enum {
    DYH_FIELD_VERSION,
    DYH_FIELD_BOSON,
    DYH_FIELD_BEAMS,
    DYH_FIELD_SQRT_S,
    DYH_FIELD_CALCULATION,
    DYH_FIELD_POINT,
    DYH_FIELD_ABS_Y,
    DYH_FIELD_UNITS,
    DYH_FIELD_CONVENTION,
    DYH_FIELD_PRECISION_MET,
    DYH_FIELD_PDF,
    DYH_FIELD_PDF_MEMBER,
    DYH_FIELD_PDF_MEMBERS,
    DYH_FIELD_PDF_ERROR_TYPE,
    DYH_FIELD_PDF_CONFIDENCE_LEVEL,
    DYH_FIELD_PDF_BEAM2,
    DYH_FIELD_PDF_BEAM2_MEMBER,
    DYH_FIELD_PDF_DEMONSTRATION,
    DYH_FIELDS
} dyh_field;

typedef enum { DYH_FIELD_IS_TEXT, DYH_FIELD_IS_NUMBER, DYH_FIELD_IS_FLAG } dyh_field_type;

/* Start from {0}. */
typedef struct {
    char *texts[DYH_FIELDS];             /* of the fields that are text */
    dyh_number_text spelled[DYH_FIELDS]; /* numbers and flags, as in a file */
    char **notes;
    size_t note_count;
    char *card;
    bool fiducial; /* an entry that files have only if it is true */
} dyh_record;

#define DYH_FIDUCIAL_KEY "fiducial"

/* The earliest that can hold the result: a reader of version 1 would take shares for sigma_i. */
int dyh_record_format_version(const dyh_record *record);

const char *dyh_field_name(dyh_field field);
dyh_field_type dyh_field_type_of(dyh_field field);
/* DYH_FIELDS if there is none of that name. */
dyh_field dyh_field_named(const char *name);

/* Any field as text; NULL if it has not been set. */
const char *dyh_record_text(const dyh_record *record, dyh_field field);
double dyh_record_number(const dyh_record *record, dyh_field field);
bool dyh_record_flag(const dyh_record *record, dyh_field field);

/* Sets any field from text, which must suit its type. */
dyhel_status dyh_record_set(dyh_record *record, dyh_field field, const char *text,
                            dyhel_error *error);
void dyh_record_set_number(dyh_record *record, dyh_field field, double value);
void dyh_record_set_flag(dyh_record *record, dyh_field field, bool value);
dyhel_status dyh_record_set_card(dyh_record *record, const char *card, dyhel_error *error);

/* A note that is already there is not repeated. */
dyhel_status dyh_record_add_note(dyh_record *record, const char *note, dyhel_error *error);
/* Removes the notes that begin with `start`. */
void dyh_record_drop_notes(dyh_record *record, const char *start);

/* Takes one entry of a file: "format_version", "note", "card", "fiducial", a field, or one to pass
 * over. */
dyhel_status dyh_record_take(dyh_record *record, const char *key, const char *text,
                             dyhel_error *error);
/* Fails unless every field and the card have been set. */
dyhel_status dyh_record_check(const dyh_record *record, dyhel_error *error);

/* Copies into an empty record, which is to be cleared even after a failure. */
dyhel_status dyh_record_copy(dyh_record *copy, const dyh_record *record, dyhel_error *error);
void dyh_record_clear(dyh_record *record);

#endif
