/* The record as lines that start with #, which is how all formats but JSON carry it. */
#ifndef DYH_RECORD_COMMENTS_H
#define DYH_RECORD_COMMENTS_H

#include "record/record.h"
#include "text/buffer.h"

void dyh_comments_write(const dyh_record *record, dyh_buffer *out);

/* One line, "# key: text", with the text in quotes unless it is plain. */
void dyh_comments_entry(const char *key, const char *text, dyh_buffer *out);

/* Where the record begins among the comments that `text` starts with; NULL if it is not there. */
const char *dyh_comments_find(const char *text);

/* Reads from `*at` to the first line that is neither a comment nor blank, or to the fault. */
dyhel_status dyh_comments_read(const char **at, dyh_record *record, dyhel_error *error);

#endif
