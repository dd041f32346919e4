/* The folders in which LHAPDF keeps sets, its defaults and its index. */
#ifndef DYH_PDF_SEARCH_PATH_H
#define DYH_PDF_SEARCH_PATH_H

#include "pdf/paths.h"
#include "text/buffer.h"

/* Appends the folders to search, with a colon after each. */
void dyh_search_path(dyh_buffer *folders);

/* Takes the next folder off such a list; false at its end. */
bool dyh_next_folder(const char **folders, dyh_path *folder);

/* Takes folders off the list up to the first that holds `name`, and gives that file's path. */
bool dyh_next_file(const char **folders, const char *name, dyh_path *path);

/* Those of the folders that exist, as absolute paths, to be released with free(). */
dyhel_status dyh_absolute_folders(const char *folders, char **absolute, dyhel_error *error);

/* The set and the member that an LHAPDF ID stands for, by the files pdfsets.index. */
dyhel_status dyh_index_look_up(const char *folders, const char *id, dyh_path *set, int *member,
                               dyhel_error *error);

#endif
