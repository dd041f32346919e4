/* Recognising our result files, and finding the card in them. */
#ifndef DYH_RECORD_RECORDED_H
#define DYH_RECORD_RECORDED_H

#include <stdbool.h>

#include "dyhel.h"

/* The file that every result directory of each format has. */
#define DYH_HEPDATA_INDEX "submission.yaml"
#define DYH_DYTURBO_INDEX "central_sigma_UL.txt"

/* Whether `path` is a regular file that has the first lines of a record in comments near its
 * start, as every file of a result directory has. */
bool dyh_file_has_record(const char *path);

/* The card in any of our result files or directories, to be released with free(). If `path` is
 * none of them, `*yaml` is NULL, and no pipe has been read from. */
dyhel_status dyh_recorded_card(const char *path, char **yaml, dyhel_error *error);

/* Likewise for decoded text. Messages call it `name`. */
dyhel_status dyh_recorded_card_in(const char *name, const char *text, char **yaml,
                                  dyhel_error *error);

#endif
