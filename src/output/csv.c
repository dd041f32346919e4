/* CSV: one row for each variation and bin. */
#include "output/formats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "record/comments.h"

/* The shape lets a reader tell that a file is whole. */
static const char shape_start[] = "\n# shape:";

/* The axis of each of a point's columns. */
static const dyhel_axis point_axes[DYH_AXES] = {DYHEL_AXIS_M, DYHEL_AXIS_QT, DYHEL_AXIS_Y};

/* The last column, in a file that has a flagged row. */
static const char flags_column[] = ",flags";

/* The columns that every file has. */
static void put_header(bool point, dyh_buffer *out)
{
    dyh_buffer_puts(out, "variation");
    for (int k = 0; k < DYH_AXES; k++) {
        const char *name = dyh_axis_name(point ? point_axes[k] : (dyhel_axis)k);
        if (point) {
            dyh_buffer_printf(out, ",%s", name);
        } else {
            dyh_buffer_printf(out, ",%s_lo,%s_hi", name, name);
        }
    }
    for (int quantity = 0; quantity < DYHEL_A0_MINUS_A2; quantity++) {
        dyh_buffer_printf(out, ",%s", dyhel_quantity_name(quantity));
    }
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        dyh_buffer_printf(out, ",error_%s", dyh_helicity_name(i));
    }
}

/* ---- Writing --------------------------------------------------------------------------------- */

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
    const dyh_bin bin = dyh_binning_bin(&result->binning, index);
    const size_t at = dyh_result_index(result, variation, index);
    const bool point = dyh_result_is_point(result);
    put_name(out, result->labels[variation].name);
    for (int k = 0; k < DYH_AXES; k++) {
        put_cell(out, bin.low[point ? point_axes[k] : (dyhel_axis)k]);
        if (!point) {
            put_cell(out, bin.high[k]);
        }
    }
    for (int quantity = 0; quantity < DYHEL_A0_MINUS_A2; quantity++) {
        put_cell(out, dyh_quantity_value(quantity, result->sigma + at, result->sigma + at));
    }
    for (size_t i = 0; i < DYHEL_HELICITIES; i++) {
        put_cell(out, result->error[at + i]);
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
    const dyh_axis *axes = result->binning.axes;
    const dyh_flag_rules rules = dyh_flag_rules_of(result);
    const bool flagged = dyh_all_flags(&rules) != 0;
    dyh_comments_write(&result->record, &sink->text);
    if (flagged) {
        put_flag_legend(&sink->text);
    }
    dyh_buffer_printf(&sink->text, "%s %zu %zu %zu %zu\n", shape_start + 1, result->variations,
                      axes[0].bins, axes[1].bins, axes[2].bins);
    put_header(dyh_result_is_point(result), &sink->text);
    dyh_buffer_printf(&sink->text, "%s\n", flagged ? flags_column : "");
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

/* ---- Reading --------------------------------------------------------------------------------- */

static dyhel_status expected(const char *at, const char *what, dyhel_error *error)
{
    return DYH_FAIL(error, DYHEL_BAD_INPUT, "expected %s%s", what,
                    strchr(at, '\n') == NULL ? ", but the file ends here: it has been cut short"
                                             : "");
}

bool dyh_csv_has_shape(const char *comments)
{
    return strstr(comments, shape_start) != NULL;
}

/* The variations and the bins of each axis, from the comments in [comments, rows). */
static dyhel_status read_shape(const char *comments, const char *rows, size_t shape[1 + DYH_AXES],
                               dyhel_error *error)
{
    const char *at = strstr(comments, shape_start);
    at = at != NULL && at < rows ? at + strlen(shape_start) : NULL;
    double product = 1;
    for (int k = 0; k <= DYH_AXES; k++) {
        double count = 0;
        at = at != NULL && *at == ' ' ? dyh_number_scan(at + 1, &count) : NULL;
        if (at == NULL || count < 1 || count > DYH_MAX_BINS || count != floor(count)) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "the entry shape is missing or damaged");
        }
        shape[k] = (size_t)count;
        product *= count;
    }
    /* Before memory is taken for them: a row has at least a comma and a digit for each quantity. */
    if (product * 2 * DYH_QUANTITIES > (double)strlen(rows)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "the file should have %.0f rows: it has been cut short", product);
    }
    return DYHEL_OK;
}

static dyhel_status read_header(const char **at, bool point, bool *flagged, dyhel_error *error)
{
    dyh_buffer header = {0};
    put_header(point, &header);
    const char *end = *at + strcspn(*at, "\n");
    *flagged = (size_t)(end - *at) == header.length + strlen(flags_column);
    dyh_buffer_printf(&header, "%s\n", *flagged ? flags_column : "");
    dyhel_status status = header.failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
    if (status == DYHEL_OK && strncmp(*at, header.data, header.length) != 0) {
        status = DYH_FAIL(error, DYHEL_BAD_INPUT, "expected the header %.*s",
                          (int)header.length - 1, header.data);
    }
    *at += status == DYHEL_OK ? header.length : 0;
    dyh_buffer_clear(&header);
    return status;
}

static dyhel_status read_name(const char **at, char **name, dyhel_error *error)
{
    dyh_buffer text = {0};
    if (**at != '"') {
        dyh_buffer_append(&text, *at, strcspn(*at, ",\n"));
        *at += text.length;
    }
    /* Each turn reads from one quote to the next, so a doubled quote starts another. */
    for (bool first = true; **at == '"'; first = false) {
        const size_t length = strcspn(*at + 1, "\"\n");
        dyh_buffer_append(&text, *at + first, length + !first);
        *at += 1 + length;
        *at += **at == '"';
    }
    return dyh_buffer_finish(&text, name, error);
}

static dyhel_status read_label(const char **at, dyh_label *label, dyhel_error *error)
{
    if (**at == '\0') {
        return expected(*at, "another row", error);
    }
    char *name = NULL;
    DYH_TRY(read_name(at, &name, error));
    dyhel_status status = DYHEL_OK;
    if (label->name == NULL) {
        status = dyh_label_from_name(label, name, error);
    } else if (strcmp(name, label->name) != 0) {
        status = DYH_FAIL(error, DYHEL_BAD_INPUT, "expected another row of %s", label->name);
    }
    free(name);
    return status;
}

static dyhel_status read_cells(const char **at, double *values, size_t count, dyhel_error *error)
{
    for (size_t k = 0; k < count; k++) {
        const char *end = **at == ',' ? dyh_number_scan(*at + 1, &values[k]) : NULL;
        if (end == NULL) {
            return expected(*at, "a comma and a number", error);
        }
        *at = end;
    }
    return DYHEL_OK;
}

/* The first row to give an edge sets it, and the others must agree. */
static dyhel_status read_edge(const char **at, double *edge, dyhel_error *error)
{
    const bool negative = strncmp(*at, ",-inf", strlen(",-inf")) == 0;
    double value = negative ? -INFINITY : INFINITY;
    if (negative || strncmp(*at, ",inf", strlen(",inf")) == 0) {
        *at += strlen(",inf") + negative;
    } else {
        DYH_TRY(read_cells(at, &value, 1, error));
    }
    if (!isnan(*edge) && *edge != value) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "expected the edge %s: rows must stay in the order written",
                        dyh_number_format(*edge).text);
    }
    *edge = value;
    return DYHEL_OK;
}

static dyhel_status read_place(const char **at, dyhel_result *result, size_t bin,
                               dyhel_error *error)
{
    const dyh_axis *axes = result->binning.axes;
    const bool point = dyh_result_is_point(result);
    size_t stride = dyhel_result_bins(result);
    for (int k = 0; k < DYH_AXES; k++) {
        const dyh_axis *axis = &axes[point ? point_axes[k] : (dyhel_axis)k];
        stride /= axis->bins;
        double *edges = axis->edges + bin / stride % axis->bins;
        DYH_TRY(read_edge(at, edges, error));
        if (point) {
            edges[1] = edges[0];
        } else {
            DYH_TRY(read_edge(at, edges + 1, error));
        }
    }
    return DYHEL_OK;
}

static dyhel_status read_row(const char **at, dyhel_result *result, size_t variation, size_t bin,
                             bool flagged, dyhel_error *error)
{
    double flags = 0; /* like the A_i, they follow from the rest */
    const size_t index = dyh_result_index(result, variation, bin);
    double coefficients[DYHEL_A0_MINUS_A2 - DYHEL_A0];
    DYH_TRY(read_label(at, &result->labels[variation], error));
    DYH_TRY(read_place(at, result, bin, error));
    DYH_TRY(read_cells(at, result->sigma + index, DYHEL_HELICITIES, error));
    DYH_TRY(read_cells(at, coefficients, DYHEL_A0_MINUS_A2 - DYHEL_A0, error));
    DYH_TRY(read_cells(at, result->error + index, DYHEL_HELICITIES, error));
    DYH_TRY(read_cells(at, &flags, flagged, error));
    if (**at != '\n') {
        return expected(*at, "the end of the row", error);
    }
    ++*at;
    return DYHEL_OK;
}

static dyhel_status read_head(const char **at, dyh_record *record, dyhel_result **result,
                              bool *flagged, dyhel_error *error)
{
    const char *comments = *at;
    size_t shape[1 + DYH_AXES];
    DYH_TRY(dyh_comments_read(at, record, error));
    DYH_TRY(read_shape(comments, *at, shape, error));
    DYH_TRY(read_header(at, dyh_record_flag(record, DYH_FIELD_POINT), flagged, error));
    const dyh_binning binning = {{{NULL, shape[1]}, {NULL, shape[2]}, {NULL, shape[3]}},
                                 dyh_record_flag(record, DYH_FIELD_ABS_Y)};
    return dyh_result_allocate(record, &binning, shape[0], result, error);
}

dyhel_status dyh_csv_read(const char **at, dyhel_result **result, dyhel_error *error)
{
    dyh_record record = {0};
    bool flagged = false;
    const dyhel_status status = read_head(at, &record, result, &flagged, error);
    dyh_record_clear(&record);
    DYH_TRY(status);
    for (size_t v = 0; v < (*result)->variations; v++) {
        for (size_t bin = 0; bin < dyhel_result_bins(*result); bin++) {
            DYH_TRY(read_row(at, *result, v, bin, flagged, error));
        }
    }
    return DYHEL_OK;
}
