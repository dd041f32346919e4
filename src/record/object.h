/* The record as members of a JSON object, which is how both JSON formats carry it. */
#ifndef DYH_RECORD_OBJECT_H
#define DYH_RECORD_OBJECT_H

#include "record/record.h"
#include "text/buffer.h"
#include "text/json.h"

/* One member a line, with nothing after the last. The notes are a list or, with `scalars_only`,
 * the lines of one text. */
void dyh_object_write(const dyh_record *record, const char *indent, bool scalars_only,
                      dyh_buffer *out);

/* Reads the value of the member `key`, or moves past it if it is no part of a record. */
dyhel_status dyh_object_read_member(dyh_json *json, const char *key, dyh_record *record,
                                    dyhel_error *error);

/* Whether the object at `json` has the member that marks a record. */
bool dyh_object_is_record(dyh_json json);

#endif
