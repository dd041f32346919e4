/* Writing a file so that it is either complete or untouched. */
#ifndef DYH_TEXT_WRITE_H
#define DYH_TEXT_WRITE_H

#include <stdbool.h>
#include <stdio.h>

#include "dyhel.h"

/* A temporary file beside `path`, which takes its place on commit. A link is followed and
 * permissions are kept. A device or a pipe is written directly. */
typedef struct {
    FILE *stream; /* write here, unchecked: the commit finds any failure */
    char *path, *temporary;
} dyh_new_file;

dyhel_status dyh_new_file_open(dyh_new_file *file, const char *path, dyhel_error *error);
/* Each releases the file, whatever happens. Abandoning a released file does nothing. */
dyhel_status dyh_new_file_commit(dyh_new_file *file, dyhel_error *error);
void dyh_new_file_abandon(dyh_new_file *file);

/* Opens, writes and commits. */
dyhel_status dyh_file_write(const char *path, const char *bytes, size_t count, dyhel_error *error);

/* Tells whether `path` can be written, and leaves no trace. */
dyhel_status dyh_file_check_writable(const char *path, dyhel_error *error);

/* Creates `name`, unless it exists. A failure leaves its cause in errno. */
typedef bool (*dyh_creator)(const char *name, void *data);

/* Creates something under a new, hidden name in the folder of `path`, and gives that name in
 * `made`, to be released with free(). Returns 0 or an errno. */
int dyh_create_beside(const char *path, dyh_creator create, void *data, char **made);

#endif
