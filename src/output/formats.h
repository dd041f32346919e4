/* The writers and readers of each format (docs/formats.md), and what they share. */
#ifndef DYH_OUTPUT_FORMATS_H
#define DYH_OUTPUT_FORMATS_H

#include "output/band_ends.h"
#include "output/folder.h"
#include "output/sink.h"
#include "result/flags.h"

dyhel_status dyh_table_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error);
dyhel_status dyh_csv_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error);
dyhel_status dyh_json_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error);
dyhel_status dyh_uhi_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error);
dyhel_status dyh_hepdata_write(const dyhel_result *result, dyh_folder *folder, dyhel_error *error);
dyhel_status dyh_dyturbo_write(const dyhel_result *result, dyh_folder *folder, dyhel_error *error);

/* Each reads from `*at` and leaves it at the fault, if there is one. The caller checks what was
 * read, and frees `*result` after a failure. */
dyhel_status dyh_csv_read(const char **at, dyhel_result **result, dyhel_error *error);
dyhel_status dyh_json_read(const char **at, dyhel_result **result, dyhel_error *error);

/* Reads decoded text in either format. Messages call it `name`. */
dyhel_status dyh_result_parse(const char *name, const char *text, dyhel_result **result,
                              dyhel_error *error);

/* Whether these comments are those of the CSV, and not of another format. */
bool dyh_csv_has_shape(const char *comments);

/* "UL", "0" ... "7". */
const char *dyh_helicity_name(int helicity);

/* An edge for formats that have no infinity: an infinite one becomes the first whole number beyond
 * the kinematic limit, which leaves the bin's cross section as it is. */
double dyh_finite_edge(const dyhel_result *result, int axis, size_t index);

/* At least one number as a JSON list, with "inf" and "-inf" in quotes. */
void dyh_json_put_list(dyh_sink *sink, const double *values, size_t count);

/* For each flag that the variation has, a comment such as "# negative_bins: 0 3". */
void dyh_put_flag_comments(const dyh_flag_rules *rules, size_t variation, dyh_buffer *out);

#endif
