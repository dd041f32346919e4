/* Reading the files of a set that has been found. */
#ifndef DYH_PDF_SET_FILES_H
#define DYH_PDF_SET_FILES_H

#include "pdf/locate.h"

/* The text of a file, and what messages call it. */
typedef struct {
    char *name;
    const char *text;
    size_t length;
    char *owned; /* the text, unless it is bundled */
} dyh_set_file;

/* Fails if the member has no file. `members` is the number that the .info file states, or 0. */
dyhel_status dyh_set_check_member(const dyh_set_place *place, int member, int members,
                                  dyhel_error *error);

/* Each starts from {0}. Clear the file even after a failure. The defaults are the first
 * lhapdf.conf on the search path, and have no text if there is none. */
dyhel_status dyh_set_read_defaults(const dyh_set_place *place, dyh_set_file *file,
                                   dyhel_error *error);
dyhel_status dyh_set_read_info(const dyh_set_place *place, dyh_set_file *file, dyhel_error *error);
dyhel_status dyh_set_read_member(const dyh_set_place *place, int member, int members,
                                 dyh_set_file *file, dyhel_error *error);
void dyh_set_file_clear(dyh_set_file *file);

#endif
