/* Writing a directory of result files so that it is either complete or untouched. */
#ifndef DYH_OUTPUT_FOLDER_H
#define DYH_OUTPUT_FOLDER_H

#include "output/sink.h"

/* A temporary directory beside `path`, which takes its place on commit. It replaces an earlier
 * directory only if that holds nothing but result files. */
typedef struct {
    const char *path;
    char *target, *temporary;
    dyhel_error left_out; /* what the writer had no room for; otherwise empty */
} dyh_folder;

/* Abandon the folder at the end, whatever happens: after a commit that only releases it. */
dyhel_status dyh_folder_open(dyh_folder *folder, const char *path, dyhel_error *error);
dyhel_status dyh_folder_commit(dyh_folder *folder, dyhel_error *error);
void dyh_folder_abandon(dyh_folder *folder);

/* Starts a file of the folder. Every one must carry a record (record/comments.h) near its start. */
dyhel_status dyh_folder_add(const dyh_folder *folder, const char *name, dyh_sink *sink,
                            dyhel_error *error);
/* Ends that file, and releases the sink whatever happens. */
dyhel_status dyh_folder_close(const dyh_folder *folder, dyh_sink *sink, dyhel_error *error);

#endif
