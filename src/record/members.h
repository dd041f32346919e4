/* The record as members of a JSON object. */
#ifndef DYH_RECORD_MEMBERS_H
#define DYH_RECORD_MEMBERS_H

#include "record/json.h"
#include "record/record.h"
#include "text/buffer.h"

/* One member a line, with nothing after the last. The notes are a list or, with `scalars_only`,
 * the lines of one text. */
void dyh_members_write(const dyh_record *record, const char *indent, bool scalars_only,
                       dyh_buffer *out);

/* Reads the value of the member `key`, or moves past it if it is no part of a record. */
dyhel_status dyh_members_read(dyh_json *json, const char *key, dyh_record *record,
                              dyhel_error *error);

/* Whether the object at `json` has the member that marks a record. */
bool dyh_members_marked(dyh_json json);

/* Moves from the start of an object to the value of its member `key`, if it has one. */
bool dyh_members_seek(dyh_json *json, const char *key);

#endif
