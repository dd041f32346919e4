/* How tables for people lay out the bins: rows along one axis, under a heading for the others. */
#ifndef DYH_OUTPUT_ROWS_H
#define DYH_OUTPUT_ROWS_H

#include "result/data.h"
#include "text/buffer.h"

/* The two edges at the start of a row, together. */
enum { DYH_EDGES_WIDTH = 15 };

/* The last axis that has several bins, or else qT. */
int dyh_row_axis(const dyhel_result *result);

/* Whether a new heading goes before this bin's row. */
bool dyh_row_is_first(const dyhel_result *result, size_t bin);

/* After a blank line, "80 < m < 100 GeV, all y", and on the next line the title of the edges. */
void dyh_rows_put_heading(const dyhel_result *result, size_t bin, dyh_buffer *out);

/* After a blank line, "m = 91 GeV, qT = 30 GeV, y = 1". */
void dyh_put_point_heading(const dyhel_result *result, dyh_buffer *out);

/* "cross sections in pb" and the like, for the block that starts with this quantity. */
void dyh_put_block_title(const dyhel_result *result, int quantity, dyh_buffer *out);

/* How many quantities from the first on make one block: the cross sections, or the A_i. */
int dyh_block_size(const int *quantities, int count);

#endif
