/* Writing the CSV. */
#include "output/csv.h"

#include <string.h>

#include "record/comments.h"

int dyh_csv_columns(const dyhel_result *result, dyh_csv_column columns[DYH_CSV_MOST_COLUMNS])
{
    int quantities[DYH_QUANTITIES];
    const int known = dyh_result_quantities(result, quantities);
    int count = 0;
    for (int k = 0; k < known; k++) {
        if (quantities[k] != DYHEL_A0_MINUS_A2) {
            columns[count++] = (dyh_csv_column){quantities[k], false};
        }
        if (quantities[k] == DYHEL_SIGMA) {
            columns[count++] = (dyh_csv_column){DYHEL_SIGMA, true};
        }
    }
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        columns[count++] = (dyh_csv_column){i, true};
    }
    return count;
}

double dyh_csv_cell(const dyhel_result *result, size_t variation, size_t bin, dyh_csv_column column)
{
    return (column.is_error ? dyh_result_value_error : dyh_result_value)(result, variation, bin,
                                                                         column.quantity);
}

int dyh_csv_axis(const dyhel_result *result, int place)
{
    static const int point_axes[DYH_BOSON_AXES] = {DYHEL_AXIS_M, DYHEL_AXIS_QT, DYHEL_AXIS_Y};
    return place < DYH_BOSON_AXES && dyh_result_is_point(result) ? point_axes[place] : place;
}

void dyh_csv_put_header(const dyhel_result *result, dyh_buffer *out)
{
    dyh_buffer_puts(out, "variation");
    for (int k = 0; k < dyh_result_axes(result); k++) {
        const char *name = dyhel_result_axis_name(result, dyh_csv_axis(result, k));
        if (dyh_result_is_point(result)) {
            dyh_buffer_printf(out, ",%s", name);
        } else {
            dyh_buffer_printf(out, ",%s_lo,%s_hi", name, name);
        }
    }
    dyh_csv_column columns[DYH_CSV_MOST_COLUMNS];
    const int count = dyh_csv_columns(result, columns);
    for (int k = 0; k < count; k++) {
        const char *name = dyhel_quantity_name(columns[k].quantity);
        dyh_buffer_printf(out, ",%s%s", columns[k].is_error ? "error" : "",
                          name + (columns[k].is_error ? strlen("sigma") : 0));
    }
}

static void put_name(dyh_buffer *out, const char *name)
{
    if (strpbrk(name, ",\"#") == NULL) {
        dyh_buffer_puts(out, name);
        return;
    }
    dyh_buffer_puts(out, "\"");
    for (; *name != '\0'; name++) {
        dyh_buffer_append(out, name, 1);
        dyh_buffer_append(out, name, *name == '"');
    }
    dyh_buffer_puts(out, "\"");
}

static void put_cell(dyh_buffer *out, double value)
{
    dyh_buffer_append(out, ",", 1);
    dyh_buffer_number(out, value);
}

static void put_row(const dyhel_result *result, size_t variation, size_t index, dyh_buffer *out)
{
    const dyh_bin_box bin = dyh_result_box(result, index);
    put_name(out, result->labels[variation].name);
    for (int k = 0; k < dyh_result_axes(result); k++) {
        put_cell(out, bin.low[dyh_csv_axis(result, k)]);
        if (!dyh_result_is_point(result)) {
            put_cell(out, bin.high[k]);
        }
    }
    dyh_csv_column columns[DYH_CSV_MOST_COLUMNS];
    const int count = dyh_csv_columns(result, columns);
    for (int k = 0; k < count; k++) {
        put_cell(out, dyh_csv_cell(result, variation, index, columns[k]));
    }
}

/* Says what the numbers in the column of flags mean. */
static void put_flag_legend(dyh_buffer *out)
{
    dyh_buffer_puts(out, "# flags: the sum of");
    for (unsigned flag = 1; dyhel_flag_name(flag) != NULL; flag *= 2) {
        dyh_buffer_printf(out, " %u (%s)", flag, dyhel_flag_name(flag));
    }
    dyh_buffer_puts(out, "\n");
}

dyhel_status dyh_csv_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error)
{
    (void)error;
    const dyh_flag_rules rules = dyh_flag_rules_of(result);
    const bool flagged = dyh_all_flags(&rules) != 0;
    dyh_comments_write(&result->record, &sink->text);
    if (flagged) {
        put_flag_legend(&sink->text);
    }
    dyh_buffer_printf(&sink->text, DYH_CSV_SHAPE " %zu", result->variations);
    for (int k = 0; k < dyh_result_axes(result); k++) {
        dyh_buffer_printf(&sink->text, " %zu", dyh_result_axis(result, k)->bins);
    }
    dyh_buffer_puts(&sink->text, "\n");
    dyh_csv_put_header(result, &sink->text);
    dyh_buffer_printf(&sink->text, "%s\n", flagged ? DYH_CSV_FLAGS : "");
    for (size_t v = 0; v < result->variations; v++) {
        for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
            put_row(result, v, bin, &sink->text);
            if (flagged) {
                put_cell(&sink->text, dyh_bin_flags(&rules, v, bin));
            }
            dyh_buffer_puts(&sink->text, "\n");
            dyh_sink_drain(sink);
        }
    }
    return DYHEL_OK;
}
