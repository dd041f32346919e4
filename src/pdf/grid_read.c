/* The blocks of a member's file: x knots, Q knots, parton codes, the rows of x f, and "---". */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/error.h"
#include "pdf/member.h"
#include "pdf/quick_row.h"
#include "text/number.h"
#include "text/read.h"

enum { MAX_COLUMNS = 64, MAX_ROWS = 4000000, GLUON_CODE = 21 };

/* Unused columns are read into the place after the partons, which is then cleared. */
enum { NO_PARTON = DYHEL_PARTONS };

/* Far beyond any density, yet small enough that no sum or slope overflows. */
static const double LARGEST_VALUE = 1e100;

/* The floor of ForcePositive: 2. */
static const double SMALLEST_POSITIVE = 1e-10;

/* The charm and bottom thresholds of any set lie below this scale, in GeV. */
static const double ABOVE_BOTTOM = 10;

typedef struct {
    const dyh_set_file *file;
    const char *next;
    const char *line; /* the one that a message is about */
    dyhel_error *error;
    bool listed[DYHEL_PARTONS];
    double numbers[DYH_MAX_KNOTS]; /* of the last line */
    size_t count;
} reader;

#define FAIL(in, ...) \
    (dyh_error_format((in)->error, __VA_ARGS__), \
     dyh_error_prefix((in)->error, "%s:%d: ", (in)->file->name, \
                      dyh_text_line((in)->file->text, (in)->line)), \
     DYHEL_BAD_INPUT)

static const char *skip_blanks(const char *text)
{
    while (*text == ' ' || *text == '\t') {
        text++;
    }
    return text;
}

/* Passes over empty lines and comments; false at the end of the file. */
static bool find_line(reader *in)
{
    for (in->next = skip_blanks(in->next); *in->next == '\n' || *in->next == '#';) {
        in->next += strcspn(in->next, "\n");
        in->next = skip_blanks(in->next + (*in->next == '\n'));
    }
    if (*in->next != '\0') {
        in->line = in->next;
    }
    return *in->next != '\0';
}

static dyhel_status refuse_word(reader *in, const char *start)
{
    char word[40] = "";
    const size_t length = strcspn(start, " \t\n");
    if (start[length] == '\0') {
        return FAIL(in, "the file is truncated: it ends within a line");
    }
    memcpy(word, start, length < sizeof word ? length : sizeof word - 1);
    return FAIL(in, "'%s' is not a finite number%s", word,
                dyh_has_decimal_comma(word) ? ": write a point for the decimal comma" : "");
}

/* Fortran drops the E from an exponent of three digits: 0.123-105. */
static const char *scan_bare_exponent(const char *start, const char *sign, double *value)
{
    char word[64] = "";
    const size_t length = (size_t)(sign - start);
    if (length + 6 > sizeof word || strspn(sign + 1, "0123456789") != 3) {
        return NULL;
    }
    memcpy(word, start, length);
    word[length] = 'e';
    memcpy(word + length + 1, sign, 4);
    return dyh_number_parse(word, value) ? sign + 4 : NULL;
}

/* The numbers of the line that find_line found. */
static dyhel_status read_numbers(reader *in)
{
    const char *at = in->next;
    size_t count = 0;
    while (*at != '\n' && *at != '\0' && *at != '#') {
        if (count == DYH_MAX_KNOTS) {
            return FAIL(in, "a line may hold at most %d numbers", DYH_MAX_KNOTS);
        }
        const char *end = dyh_number_scan(at, &in->numbers[count]);
        if (end != NULL && (*end == '-' || *end == '+')) {
            end = scan_bare_exponent(at, end, &in->numbers[count]);
        }
        /* No control character is left in the text but tab, line break and its end. */
        if (end == NULL || (unsigned char)*end > ' ') {
            return refuse_word(in, at);
        }
        count++;
        at = skip_blanks(end);
    }
    in->count = count;
    at += strcspn(at, "\n");
    in->next = at + (*at == '\n');
    return DYHEL_OK;
}

static dyhel_status read_list(reader *in, const char *what)
{
    if (!find_line(in)) {
        return FAIL(in, "the file is truncated: it ends before the %s", what);
    }
    if (dyh_after_separator(in->next) != NULL) {
        return FAIL(in, "expected the %s, not '---'", what);
    }
    DYH_TRY(read_numbers(in));
    if (*in->next == '\0') {
        return FAIL(in, "the file is truncated: it ends at the %s", what);
    }
    return DYHEL_OK;
}

static dyhel_status read_knots(reader *in, const char *what, bool may_repeat)
{
    DYH_TRY(read_list(in, what));
    if (in->count < 2) {
        return FAIL(in, "there must be at least two %s", what);
    }
    for (size_t i = 0; i < in->count; i++) {
        const double *knot = &in->numbers[i];
        if (!(*knot > 0) ||
            !(i == 0 || log(*knot) > log(knot[-1]) || (may_repeat && *knot == knot[-1]))) {
            return FAIL(in, "the %s must be positive and rise, but number %zu does not", what,
                        i + 1);
        }
    }
    return DYHEL_OK;
}

static dyhel_status read_x_knots(reader *in, dyh_grid *grid)
{
    DYH_TRY(read_knots(in, "x knots", false));
    if (grid->log_x != NULL) {
        bool same = in->count == grid->x_count;
        for (size_t i = 0; same && i < in->count; i++) {
            same = log(in->numbers[i]) == grid->log_x[i];
        }
        return same ? DYHEL_OK : FAIL(in, "these x knots differ from those of the first subgrid");
    }
    if (in->numbers[in->count - 1] > 1 + 1e-6) {
        return FAIL(in, "the x knots must not exceed 1");
    }
    grid->log_x = malloc(in->count * sizeof *grid->log_x);
    if (grid->log_x == NULL) {
        return DYH_NO_MEMORY(in->error);
    }
    grid->x_count = in->count;
    grid->x_min = in->numbers[0];
    for (size_t i = 0; i < in->count; i++) {
        grid->log_x[i] = log(in->numbers[i]);
    }
    return DYHEL_OK;
}

static bool grow(double **array, size_t count)
{
    double *larger = realloc(*array, count * sizeof *larger);
    *array = larger != NULL ? larger : *array;
    return larger != NULL;
}

/* A subgrid starts where the one before it ends, but for rounding. It may also start a step later,
 * and then carries on the same spline. A far larger step means that one is missing. */
static dyhel_status join_subgrid(reader *in, const dyh_grid *grid)
{
    double *q = in->numbers;
    const double start = q[0];
    const double end = grid->q[grid->q_count - 1];
    if (fabs(start / end - 1) <= DYH_SAME_THRESHOLD) {
        for (size_t i = 0; i < in->count && (q[i] == start || log(q[i]) <= log(end)); i++) {
            q[i] = end;
        }
        return DYHEL_OK;
    }
    const double step = fmax(q[1] / start, end / grid->q[grid->q_count - 2]);
    if (start < end || start / end > step * step) {
        return FAIL(in, "this subgrid must start at Q = %s GeV, where the one before it ends",
                    dyh_number_format(end).text);
    }
    return DYHEL_OK;
}

/* Appends the subgrid's scales, and makes room for its rows. A knot that is repeated within it
 * divides it, just as one that two subgrids share. */
static dyhel_status read_q_knots(reader *in, dyh_grid *grid)
{
    DYH_TRY(read_knots(in, "Q knots", true));
    const size_t first = grid->q_count;
    const size_t total = first + in->count;
    if (first > 0) {
        DYH_TRY(join_subgrid(in, grid));
    }
    if (total > DYH_MAX_KNOTS || total * grid->x_count > MAX_ROWS) {
        return FAIL(in, "a grid may have at most %d Q knots and %d rows", DYH_MAX_KNOTS, MAX_ROWS);
    }
    dyh_pdf_row *rows = realloc(grid->xf, total * grid->x_count * sizeof *rows);
    grid->xf = rows != NULL ? rows : grid->xf;
    if (rows == NULL || !grow(&grid->q, total) || !grow(&grid->log_q, total)) {
        return DYH_NO_MEMORY(in->error);
    }
    for (size_t i = 0; i < in->count; i++) {
        grid->q[first + i] = in->numbers[i];
        grid->log_q[first + i] = log(in->numbers[i]);
    }
    grid->q_count = total;
    return DYHEL_OK;
}

/* The place of a PDG code among the DYHEL_PARTONS. Tops, photons and leptons have none. */
static int parton_place(double code)
{
    if (code == GLUON_CODE) {
        return DYH_GLUON;
    }
    return fabs(code) <= DYH_FLAVOURS ? DYH_GLUON + (int)code : NO_PARTON;
}

static bool has_code(const reader *in, double code)
{
    for (size_t i = 0; i < in->count; i++) {
        if (in->numbers[i] == code) {
            return true;
        }
    }
    return false;
}

static dyhel_status read_partons(reader *in, dyh_grid *grid, int place[MAX_COLUMNS])
{
    DYH_TRY(read_list(in, "parton codes"));
    if (in->count > MAX_COLUMNS) {
        return FAIL(in, "a grid may have at most %d partons", MAX_COLUMNS);
    }
    bool seen[DYHEL_PARTONS] = {false};
    bool any = false;
    for (size_t i = 0; i < in->count; i++) {
        const double code = in->numbers[i];
        if (code != floor(code)) {
            return FAIL(in, "expected the parton codes, but %s is not a whole number",
                        dyh_number_format(code).text);
        }
        place[i] = code == 0 && has_code(in, GLUON_CODE) ? NO_PARTON : parton_place(code);
        if (place[i] == NO_PARTON) {
            continue;
        }
        if (seen[place[i]] || !in->listed[place[i]]) {
            return FAIL(in, "parton %s %s", dyh_number_format(code).text,
                        seen[place[i]] ? "has two columns" : "is not among the set's Flavors");
        }
        any = seen[place[i]] = grid->present[place[i]] = true;
    }
    return any ? DYHEL_OK
               : FAIL(in, "no column is a quark or the gluon (codes -5 to 5 and 21), so this set "
                          "holds no parton densities");
}

static dyhel_status read_row(reader *in, const int *place, size_t columns, dyh_pdf_row row)
{
    DYH_TRY(read_numbers(in));
    if (in->count < columns && *in->next == '\0') {
        return FAIL(in, "the file is truncated: it ends within a row");
    }
    if (in->count != columns) {
        return FAIL(in, "this row has %zu values, but the subgrid has %zu partons", in->count,
                    columns);
    }
    for (size_t i = 0; i < columns; i++) {
        if (fabs(in->numbers[i]) > LARGEST_VALUE) {
            return FAIL(in, "value %zu is too large for a parton density", i + 1);
        }
        row[place[i]] = in->numbers[i];
    }
    return DYHEL_OK;
}

static dyhel_status read_block(reader *in, dyh_grid *grid)
{
    const size_t first = grid->q_count;
    int place[MAX_COLUMNS] = {0};
    DYH_TRY(read_x_knots(in, grid));
    DYH_TRY(read_q_knots(in, grid));
    DYH_TRY(read_partons(in, grid, place));
    const size_t columns = in->count;
    const size_t scales = grid->q_count - first;
    const size_t rows = grid->x_count * scales;
    const char *end = in->file->text + in->file->length;
    for (size_t ix = 0; ix < grid->x_count; ix++) {
        for (size_t iq = 0; iq < scales; iq++) {
            double *row = grid->xf[(first + iq) * grid->x_count + ix];
            memset(row, 0, sizeof(dyh_pdf_row));
            const char *next = dyh_quick_row(in->next, end, columns, place, row);
            if (next != NULL) {
                in->line = in->next;
                in->next = next;
            } else if (!find_line(in) || (in->next[0] == '-' && in->next[1] == '-')) {
                return FAIL(in, "the grid is truncated: this subgrid has %zu of its %zu rows",
                            ix * scales + iq, rows);
            } else {
                DYH_TRY(read_row(in, place, columns, row));
            }
            row[NO_PARTON] = 0;
        }
    }
    if (!find_line(in)) {
        return FAIL(in, "the file is truncated: no line '---' ends the subgrid");
    }
    in->next = dyh_after_separator(in->next);
    if (in->next == NULL) {
        return FAIL(in, "expected '---' after the %zu rows of this subgrid", rows);
    }
    return DYHEL_OK;
}

/* Which partons the set says it has: all, if it does not say. */
static dyhel_status read_flavours(const dyh_metadata *metadata, reader *in)
{
    double *codes = NULL;
    size_t count = 0;
    const dyhel_status status =
        dyh_metadata_numbers(metadata, "Flavors", &codes, &count, in->error);
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        in->listed[p] = count == 0;
    }
    for (size_t i = 0; i < count; i++) {
        if (parton_place(codes[i]) != NO_PARTON) {
            in->listed[parton_place(codes[i])] = true;
        }
    }
    free(codes);
    return status;
}

static dyhel_status read_methods(const dyh_metadata *metadata, const reader *in, dyh_grid *grid)
{
    static const char *const interpolators[] = {"logcubic", "log", "cubic", "linear", NULL};
    static const char *const extrapolators[] = {"continuation", "nearest", "error", NULL};
    int interpolator = 0;
    int extrapolator = DYH_OUTSIDE_CONTINUATION;
    int floor = 0;
    DYH_TRY(dyh_metadata_choice(metadata, "Interpolator", interpolators, &interpolator, in->error));
    DYH_TRY(dyh_metadata_choice(metadata, "Extrapolator", extrapolators, &extrapolator, in->error));
    bool yes = false;
    if (dyh_node_boolean(dyh_metadata_find(metadata, "ForcePositive"), &yes)) {
        floor = yes;
    } else {
        DYH_TRY(dyh_metadata_integer(metadata, "ForcePositive", 0, 2, &floor, in->error));
    }
    grid->bilinear = interpolator % 2 == 1;
    grid->without_logarithms = interpolator >= 2;
    grid->extrapolator = (dyh_extrapolator)extrapolator;
    grid->floored = floor != 0;
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        grid->floor[p] = floor == 2 && grid->present[p] ? SMALLEST_POSITIVE : 0;
    }
    return DYHEL_OK;
}

/* A last knot that is repeated begins no interval. */
static dyhel_status drop_repeated_end(reader *in, dyh_grid *grid)
{
    while (grid->q_count > 1 && grid->q[grid->q_count - 1] == grid->q[grid->q_count - 2]) {
        grid->q_count--;
    }
    return grid->q_count > 1 ? DYHEL_OK : FAIL(in, "there must be at least two different Q knots");
}

static dyhel_status check_not_empty(const reader *in, const dyh_grid *grid)
{
    for (size_t row = grid->q_count * grid->x_count; row-- > 0;) {
        for (int p = 0; p < DYHEL_PARTONS; p++) {
            if (grid->xf[row][p] != 0) {
                return DYHEL_OK;
            }
        }
    }
    return DYH_FAIL(in->error, DYHEL_BAD_INPUT,
                    "%s: the densities of the gluon and of all quarks are zero", in->file->name);
}

/* A file cut off between two subgrids is well formed. It ends at a quark's threshold and far below
 * its QMax, whereas a whole grid with an overstated QMax ends elsewhere. */
static dyhel_status check_complete(const dyh_metadata *metadata, reader *in, const dyh_grid *grid)
{
    const double stated = dyh_metadata_hint(metadata, "QMax", 0);
    const double reached = grid->q[grid->q_count - 1];
    const double top = dyh_metadata_hint(metadata, "MTop", 0);
    const bool at_threshold = reached < ABOVE_BOTTOM || fabs(reached - top) < 0.01 * top;
    const bool stated_squared = fabs(reached * reached - stated) <= 0.01 * stated;
    if (at_threshold && reached < 0.5 * stated && !stated_squared) {
        return FAIL(in, "the grid is truncated: it ends at Q = %s GeV, but the set's QMax is %s",
                    dyh_number_format(reached).text, dyh_number_format(stated).text);
    }
    return DYHEL_OK;
}

static dyhel_status read_grid(reader *in, const dyh_metadata *metadata, dyh_grid *grid)
{
    static const char *const formats[] = {"lhagrid1", NULL};
    int format = 0;
    DYH_TRY(dyh_metadata_choice(metadata, "Format", formats, &format, in->error));
    DYH_TRY(read_flavours(metadata, in));
    do {
        DYH_TRY(read_block(in, grid));
    } while (find_line(in));
    DYH_TRY(drop_repeated_end(in, grid));
    DYH_TRY(check_not_empty(in, grid));
    DYH_TRY(check_complete(metadata, in, grid));
    DYH_TRY(read_methods(metadata, in, grid));
    return dyh_grid_index(grid, in->error);
}

dyhel_status dyh_grid_read(const dyh_set_file *data, const char *blocks,
                           const dyh_metadata *metadata, dyh_grid *grid, dyhel_error *error)
{
    reader *in = calloc(1, sizeof *in);
    if (in == NULL) {
        return DYH_NO_MEMORY(error);
    }
    in->file = data;
    in->next = in->line = blocks;
    in->error = error;
    const dyhel_status status = read_grid(in, metadata, grid);
    free(in);
    return status;
}
