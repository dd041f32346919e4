/* The one place where input files are read and decoded. */
#ifndef DYH_TEXT_READ_H
#define DYH_TEXT_READ_H

#include "dyhel.h"

#define DYH_MEGABYTES(count) ((size_t)(count)*1024 * 1024)

/* The whole file as terminated UTF-8, to be released with free(). `length` may be NULL.
 *
 * The file may be in UTF-8, UTF-16 or, failing those, Windows-1252. Lines come back ending in \n,
 * non-breaking spaces and typographic minus signs as ASCII, and invisible marks not at all. No
 * control character is left but \n and \t. Plain ASCII is handed over without a copy.
 *
 * A file of more than `limit` bytes is refused. Messages name the file. */
dyhel_status dyh_text_read(const char *path, size_t limit, char **text, size_t *length,
                           dyhel_error *error);

/* Likewise for bytes in memory. Messages call them `name`. */
dyhel_status dyh_text_decode(const char *name, const char *bytes, size_t count, char **text,
                             size_t *length, dyhel_error *error);

/* The line, from 1, that `at` lies on. */
int dyh_text_line(const char *text, const char *at);

/* Fails with "cannot <action> <path>: <what the errno `cause` means>". */
dyhel_status dyh_file_failure(const char *action, const char *path, int cause, dyhel_error *error);

#endif
