/* The table for a terminal: a short header, the central values and the bands. */
#ifndef DYH_OUTPUT_SUMMARY_H
#define DYH_OUTPUT_SUMMARY_H

#include "output/formats.h"

dyhel_status dyh_summary_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error);

/* summary_header.c: the process and the settings that shape the result, in a few lines. */
dyhel_status dyh_summary_put_header(const dyhel_result *result, dyh_buffer *out,
                                    dyhel_error *error);

#endif
