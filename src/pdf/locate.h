/* Finding the files of a set, on disk or inside the library. */
#ifndef DYH_PDF_LOCATE_H
#define DYH_PDF_LOCATE_H

#include "dyhel.h"

enum { DYH_MAX_MEMBER = 9999 };

typedef struct {
    char *set;    /* its name */
    char *folder; /* an absolute path; NULL for the bundled set */
    char *info;   /* the path of its .info file */
} dyh_set_place;

/* The text of a file, and what messages call it. */
typedef struct {
    char *name;
    const char *text;
    size_t length;
    char *owned; /* the text, unless it is bundled */
} dyh_set_file;

/* `name` is as for dyhel_pdf_open. Release the place even after a failure. */
dyhel_status dyh_set_locate(const char *name, dyh_set_place *place, int *member,
                            dyhel_error *error);
dyhel_status dyh_set_place_copy(const dyh_set_place *place, dyh_set_place *copy,
                                dyhel_error *error);
void dyh_set_place_release(dyh_set_place *place);

/* Fails if there is no such member. `members` is the number that the .info file states, or 0. */
dyhel_status dyh_set_check_member(const dyh_set_place *place, int member, int members,
                                  dyhel_error *error);

/* Each starts from {0}. Release the file even after a failure. */
dyhel_status dyh_set_read_info(const dyh_set_place *place, dyh_set_file *file, dyhel_error *error);
dyhel_status dyh_set_read_member(const dyh_set_place *place, int member, int members,
                                 dyh_set_file *file, dyhel_error *error);
void dyh_set_file_release(dyh_set_file *file);

#endif
