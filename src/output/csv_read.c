/* Reading the CSV back. record/resaved.h first undoes what a spreadsheet has done to it. */
#include "output/csv.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "record/comments.h"
#include "text/names.h"

static const char shape_start[] = "\n" DYH_CSV_SHAPE;

static dyhel_status expected(const char *at, const char *what, dyhel_error *error)
{
    return DYH_FAIL(error, DYHEL_BAD_INPUT, "expected %s%s", what,
                    strchr(at, '\n') == NULL ? ", but the file ends here: it has been cut short"
                                             : "");
}

static void skip_blank_rows(const char **at)
{
    *at += strspn(*at, "\n");
}

bool dyh_csv_has_shape(const char *comments)
{
    return strstr(comments, shape_start) != NULL;
}

/* ---- The head -------------------------------------------------------------------------------- */

/* The variations and the bins of each axis, from the comments in [comments, rows). */
static dyhel_status read_shape(const char *comments, const char *rows, int axes,
                               size_t shape[1 + DYH_MOST_AXES], dyhel_error *error)
{
    const char *at = strstr(comments, shape_start);
    at = at != NULL && at < rows ? at + strlen(shape_start) : NULL;
    double product = 1;
    for (int k = 0; k <= axes; k++) {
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

/* From the columns NAME_lo that follow those of the boson. */
static dyhel_status read_lepton_axes(const char *header, dyh_lepton_axes *leptons,
                                     dyhel_error *error)
{
    static const char low[] = "_lo";
    const size_t suffix = strlen(low);
    for (int column = 0; *header != '\n' && *header != '\0'; column++) {
        const size_t length = strcspn(header, ",\n");
        char name[32] = {0};
        for (size_t k = 0; k < length && length < sizeof name; k++) {
            name[k] = dyh_lower(header[k]);
        }
        if (column > 2 * DYH_BOSON_AXES && strlen(name) > suffix &&
            strcmp(name + length - suffix, low) == 0) {
            name[length - suffix] = '\0';
            if (dyh_lepton_axes_add(leptons, name, error) != DYHEL_OK) {
                dyh_error_prefix(error, "columns must stay as written: ");
                return DYHEL_BAD_INPUT;
            }
        }
        header += length + (header[length] == ',');
    }
    return DYHEL_OK;
}

static dyhel_status read_header(const char **at, const dyhel_result *result, bool *flagged,
                                dyhel_error *error)
{
    dyh_buffer header = {0};
    dyh_csv_put_header(result, &header);
    *flagged = strcspn(*at, "\n") == header.length + strlen(DYH_CSV_FLAGS);
    dyh_buffer_printf(&header, "%s\n", *flagged ? DYH_CSV_FLAGS : "");
    dyhel_status status = header.failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
    size_t same = 0;
    while (same < header.length && dyh_lower((*at)[same]) == dyh_lower(header.data[same])) {
        same++;
    }
    if (status == DYHEL_OK && same < header.length) {
        status = DYH_FAIL(error, DYHEL_BAD_INPUT,
                          "columns must stay as written: expected the header %.*s",
                          (int)header.length - 1, header.data);
    }
    *at += status == DYHEL_OK ? header.length : 0;
    dyh_buffer_clear(&header);
    return status;
}

static dyhel_status read_head(const char **at, dyh_record *record, dyhel_result **result,
                              dyhel_error *error)
{
    const char *comments = *at;
    size_t shape[1 + DYH_MOST_AXES] = {0};
    dyh_lepton_axes leptons = {0};
    DYH_TRY(dyh_comments_read(at, record, error));
    if (record->fiducial) {
        DYH_TRY(read_lepton_axes(*at, &leptons, error));
    }
    DYH_TRY(read_shape(comments, *at, DYH_BOSON_AXES + leptons.count, shape, error));
    const dyh_binning binning = {{{NULL, shape[1]}, {NULL, shape[2]}, {NULL, shape[3]}},
                                 dyh_record_flag(record, DYH_FIELD_ABS_Y)};
    for (int k = 0; k < leptons.count; k++) {
        leptons.axes[k].bins = shape[1 + DYH_BOSON_AXES + k];
    }
    return dyh_result_allocate(record, &binning, &leptons, shape[0], result, error);
}

/* ---- Rows ------------------------------------------------------------------------------------ */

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

static dyhel_status read_cell(const char **at, double *value, dyhel_error *error)
{
    const char *end = **at == ',' ? dyh_number_scan(*at + 1, value) : NULL;
    if (end == NULL || strchr(",\n", *end) == NULL) {
        enum { SHOWN = 30 };
        const size_t length = **at == ',' ? strcspn(*at + 1, ",\n") : 0;
        dyhel_error what;
        dyh_error_format(&what, **at == ',' ? "a number, not '%.*s'" : "more cells%.*s",
                         length < SHOWN ? (int)length : SHOWN, *at + (**at == ','));
        return expected(*at, what.message, error);
    }
    *at = end;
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
        DYH_TRY(read_cell(at, &value, error));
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
    for (int k = 0; k < dyh_result_axes(result); k++) {
        const int axis = dyh_csv_axis(result, k);
        double *edges = dyh_result_axis(result, axis)->edges + dyh_axis_place(result, axis, bin);
        DYH_TRY(read_edge(at, edges, error));
        if (dyh_result_is_point(result)) {
            edges[1] = edges[0];
        } else {
            DYH_TRY(read_edge(at, edges + 1, error));
        }
    }
    return DYHEL_OK;
}

static size_t digits_of(double value)
{
    const dyh_number_text spelled = dyh_number_format(fabs(value));
    return strcspn(spelled.text + strspn(spelled.text, "0."), "e");
}

/* A file that lacks its last newline may as well have been cut within its last number, the error of
 * sigma_7. Then that has lost its exponent, and dwarfs the others, or has far fewer digits. */
static bool ends_whole(const char *end, const double *sigma, const double *errors)
{
    enum { DIGITS_THAT_VARY = 5, TIMES_THE_OTHERS = 100, EXPONENT = sizeof "e-05" - 1 };
    double others = 0;
    for (int i = 0; i < DYH_H7; i++) {
        others = fmax(others, errors[i]);
    }
    const double last = errors[DYH_H7];
    if (last == 0) {
        return sigma[DYH_H7] == 0 || errors[DYH_H6] == 0;
    }
    const bool has_exponent = end[-EXPONENT] == 'e' || end[-EXPONENT] == 'E';
    return last <= TIMES_THE_OTHERS * others &&
           (has_exponent || digits_of(last) + DIGITS_THAT_VARY > digits_of(errors[DYH_H6]));
}

typedef struct {
    dyhel_result *result;
    dyh_csv_column columns[DYH_CSV_MOST_COLUMNS];
    int column_count;
    bool flagged;
} layout;

/* The A_i, or the sum of the shares, follow from the other cells to the last bit. */
static dyhel_status check_digits(const layout *file, size_t variation, size_t bin,
                                 const double *cells, dyhel_error *error)
{
    for (int k = 0; k < file->column_count; k++) {
        const dyh_csv_column column = file->columns[k];
        const double due = dyh_csv_cell(file->result, variation, bin, column);
        if (cells[k] != due) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "%s is %s, but the rest of the row gives %s: digits were lost, as when "
                            "a spreadsheet saves 15 or fewer, or a number was changed. Use the "
                            "file as dyhel wrote it, or give this one to `dyhel run` as a card",
                            column.is_error ? "error" : dyhel_quantity_name(column.quantity),
                            dyh_number_format(cells[k]).text, dyh_number_format(due).text);
        }
    }
    return DYHEL_OK;
}

static dyhel_status read_row(const char **at, const layout *file, size_t variation, size_t bin,
                             dyhel_error *error)
{
    dyhel_result *result = file->result;
    double *sigma = result->sigma + dyh_result_index(result, variation, bin);
    double *errors = result->error + dyh_result_index(result, variation, bin);
    double cells[DYH_CSV_MOST_COLUMNS + 1] = {0}; /* the flags, too, follow from the rest */
    skip_blank_rows(at);
    DYH_TRY(read_label(at, &result->labels[variation], error));
    DYH_TRY(read_place(at, result, bin, error));
    for (int k = 0; k < file->column_count + file->flagged; k++) {
        DYH_TRY(read_cell(at, &cells[k], error));
        if (k < file->column_count && file->columns[k].quantity < DYHEL_HELICITIES) {
            (file->columns[k].is_error ? errors : sigma)[file->columns[k].quantity] = cells[k];
        }
    }
    if (**at != '\n' && (**at != '\0' || !(file->flagged || ends_whole(*at, sigma, errors)))) {
        return expected(*at, "the end of the row", error);
    }
    return check_digits(file, variation, bin, cells, error);
}

dyhel_status dyh_csv_read(const char **at, dyhel_result **result, dyhel_error *error)
{
    dyh_record record = {0};
    const dyhel_status status = read_head(at, &record, result, error);
    dyh_record_clear(&record);
    DYH_TRY(status);
    layout file = {.result = *result};
    file.column_count = dyh_csv_columns(*result, file.columns);
    DYH_TRY(read_header(at, *result, &file.flagged, error));
    for (size_t v = 0; v < (*result)->variations; v++) {
        for (size_t bin = 0; bin < dyhel_result_bins(*result); bin++) {
            DYH_TRY(read_row(at, &file, v, bin, error));
        }
    }
    return DYHEL_OK;
}
