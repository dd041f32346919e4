/* The paths of a set's files. */
#ifndef DYH_PDF_PATHS_H
#define DYH_PDF_PATHS_H

#include <limits.h>
#include <stdbool.h>

#define DYH_INFO_ENDING ".info"
#define DYH_DATA_ENDING ".dat"

/* Members' files are named like SET_0000.dat. */
enum { DYH_MEMBER_DIGITS = 4, DYH_MAX_MEMBER = 9999 };

typedef struct {
    char text[PATH_MAX];
} dyh_path;

/* FOLDER/NAME ENDING, or "", which names no file, if that is too long. */
dyh_path dyh_path_join(const char *folder, const char *name, const char *ending);

bool dyh_path_exists(const char *path);
bool dyh_path_is_folder(const char *path);

#endif
