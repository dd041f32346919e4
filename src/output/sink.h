/* Where writers put their text: in memory, in a file as it grows, or nowhere, to learn its size. */
#ifndef DYH_OUTPUT_SINK_H
#define DYH_OUTPUT_SINK_H

#include <stdio.h>

#include "text/buffer.h"

typedef struct {
    dyh_buffer text; /* append here */
    FILE *stream;    /* NULL keeps everything in `text`, unless `measuring` is set */
    bool measuring;
    size_t passed_on; /* in bytes */
} dyh_sink;

/* Passes the text on once there is enough of it. Call it between rows. */
void dyh_sink_drain(dyh_sink *sink);

/* Passes on the rest and releases the text. The stream stays open, and keeps its own failures. */
dyhel_status dyh_sink_finish(dyh_sink *sink, dyhel_error *error);

#endif
