/* Where writers put their text: in memory, or in a file as it grows. */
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

#endif
