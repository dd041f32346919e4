/* Finding the files of a set, on disk or inside the library. */
#ifndef DYH_PDF_LOCATE_H
#define DYH_PDF_LOCATE_H

#include "dyhel.h"
#include "pdf/paths.h"

typedef struct {
    char *set;         /* its name */
    char *folder;      /* an absolute path; NULL for the bundled set */
    char *info;        /* the path of its .info file */
    char *search_path; /* absolute folders (pdf/search_path.h); NULL for the bundled set */
    bool on_path;      /* it was found there, and so may have members in another of those folders */
} dyh_set_place;

/* `name` is as for dyhel_pdf_open. Clear the place even after a failure. */
dyhel_status dyh_set_locate(const char *name, dyh_set_place *place, int *member,
                            dyhel_error *error);
dyhel_status dyh_set_place_copy(const dyh_set_place *place, dyh_set_place *copy,
                                dyhel_error *error);
void dyh_set_place_clear(dyh_set_place *place);

#endif
