/* Where writers put their text: memory, a file, or the files of a directory. */
#ifndef DYH_OUTPUT_SINK_H
#define DYH_OUTPUT_SINK_H

#include <stdio.h>

#include "text/buffer.h"

typedef struct {
    dyh_buffer text; /* append here */
    FILE *stream;    /* NULL keeps everything in `text` */
} dyh_sink;

/* Passes the text on once there is enough of it. Call it between rows. */
void dyh_sink_drain(dyh_sink *sink);

/* Passes on the rest and releases the text. The stream stays open, and keeps its own failures. */
dyhel_status dyh_sink_finish(dyh_sink *sink, dyhel_error *error);

/* A temporary directory beside `path`, which takes its place on commit. It replaces an earlier
 * directory only if that holds nothing but result files. */
typedef struct {
    const char *path;
    char *target, *temporary;
} dyh_folder;

/* Abandon the folder at the end, whatever happens: after a commit that only releases it. */
dyhel_status dyh_folder_open(dyh_folder *folder, const char *path, dyhel_error *error);
dyhel_status dyh_folder_commit(dyh_folder *folder, dyhel_error *error);
void dyh_folder_abandon(dyh_folder *folder);

/* Starts a file of the folder. Every one must carry a record (record/comments.h) near its start. */
dyhel_status dyh_folder_add(const dyh_folder *folder, const char *name, dyh_sink *sink,
                            dyhel_error *error);
dyhel_status dyh_folder_close(const dyh_folder *folder, dyh_sink *sink, dyhel_error *error);

#endif
