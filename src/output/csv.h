/* What the writer and the reader of the CSV agree on. It has a row for each variation and bin. */
#ifndef DYH_OUTPUT_CSV_H
#define DYH_OUTPUT_CSV_H

#include "output/formats.h"

/* The shape lets a reader tell that a file is whole. */
#define DYH_CSV_SHAPE "# shape:"
/* The last column, in a file that has a flagged row. */
#define DYH_CSV_FLAGS ",flags"

/* A column of numbers after those of the bin. */
typedef struct {
    int quantity;
    bool is_error;
} dyh_csv_column;

enum { DYH_CSV_MOST_COLUMNS = DYH_QUANTITIES + DYHEL_HELICITIES };

/* Lists them, and returns their number. */
int dyh_csv_columns(const dyhel_result *result, dyh_csv_column columns[DYH_CSV_MOST_COLUMNS]);

double dyh_csv_cell(const dyhel_result *result, size_t variation, size_t bin,
                    dyh_csv_column column);

/* The axis that comes at this place in a row: a point has m, qt, y. */
int dyh_csv_axis(const dyhel_result *result, int place);

/* The names of all columns but that of the flags. */
void dyh_csv_put_header(const dyhel_result *result, dyh_buffer *out);

#endif
