#include "support/reference.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/check.h"

enum { MAX_BYTES = 1 << 20, MAX_CELLS = MAX_BYTES / 2 };

struct reference_table {
    const char *name;
    size_t rows, columns;
    char text[MAX_BYTES];
    const char *cells[MAX_CELLS]; /* row by row, with the header first */
};

reference_table *reference_open(const char *name)
{
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/tests/data/%s", DYHEL_SOURCE_DIR, name);
    FILE *file = fopen(path, "rb");
    reference_table *table = calloc(1, sizeof *table);
    if (file == NULL || table == NULL) {
        fail_msg("cannot read %s", path);
        abort();
    }
    assert_in_range(fread(table->text, 1, MAX_BYTES - 1, file), 1, MAX_BYTES - 2);
    assert_int_equal(fclose(file), 0);

    table->name = name;
    table->columns = 1;
    for (size_t k = 0; k < strcspn(table->text, "\n"); k++) {
        table->columns += table->text[k] == ',';
    }
    size_t cells = 0;
    for (char *cell = table->text; *cell != '\0'; cell += strspn(cell, ",\r\n")) {
        const bool quoted = *cell == '"';
        table->cells[cells++] = cell += quoted;
        cell += strcspn(cell, quoted ? "\"" : ",\r\n");
        if (*cell != '\0') {
            *cell++ = '\0';
        }
    }
    assert_int_equal(cells % table->columns, 0);
    table->rows = cells / table->columns - 1;
    assert_true(cells > table->columns); /* or else a loop over its rows would check nothing */
    return table;
}

void reference_close(reference_table *table)
{
    free(table);
}

size_t reference_rows(const reference_table *table)
{
    return table->rows;
}

/* table->columns if there is no such column. */
static size_t find_column(const reference_table *table, const char *name)
{
    size_t column = 0;
    while (column < table->columns && strcmp(table->cells[column], name) != 0) {
        column++;
    }
    return column;
}

static bool has_column(const reference_table *table, const char *name)
{
    return find_column(table, name) < table->columns;
}

const char *reference_text(const reference_table *table, size_t row, const char *column)
{
    if (row >= table->rows || !has_column(table, column)) {
        fail_msg("%s has no row %zu with a column %s", table->name, row, column);
    }
    return table->cells[(row + 1) * table->columns + find_column(table, column)];
}

bool reference_is(const reference_table *table, size_t row, const char *column, const char *text)
{
    return strcmp(reference_text(table, row, column), text) == 0;
}

double reference_number(const reference_table *table, size_t row, const char *column)
{
    char *end = NULL;
    const double value = strtod(reference_text(table, row, column), &end);
    assert_string_equal(end, "");
    return value;
}

dyh_boson reference_boson(const reference_table *table, size_t row)
{
    if (reference_is(table, row, "boson", "Z")) {
        return DYH_BOSON_Z;
    }
    return reference_is(table, row, "boson", "W+") ? DYH_BOSON_WPLUS : DYH_BOSON_WMINUS;
}

int reference_helicities(const reference_table *table, size_t row, const char *prefix,
                         double values[DYHEL_HELICITIES])
{
    static const char *const names[] = {"UL", "0", "1", "2", "3", "4", "5", "6", "7"};
    int count = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        char column[64];
        (void)snprintf(column, sizeof column, "%s%s", prefix, names[i]);
        values[i] = 0;
        if (has_column(table, column)) {
            values[i] = reference_number(table, row, column);
            count++;
        }
    }
    return count;
}

size_t reference_next_group(const reference_table *table, size_t first)
{
    const size_t keys = find_column(table, "a");
    for (size_t row = first + 1; row < table->rows; row++) {
        for (size_t k = 0; k < keys; k++) {
            const char *column = table->cells[k];
            if (!reference_is(table, row, column, reference_text(table, first, column))) {
                return row;
            }
        }
    }
    return table->rows;
}

static void weigh(const reference_table *table, size_t first, const reference_kernels *kernels,
                  int a, int b, double sum[DYHEL_HELICITIES])
{
    dyh_electroweak inputs = dyh_electroweak_defaults();
    inputs.photon = !has_column(table, "term") ||
                    strstr(reference_text(table, first, "term"), "no_photon") == NULL;
    const dyh_boson boson = reference_boson(table, first);
    const double m = reference_number(table, first, "m");
    memset(sum, 0, DYHEL_HELICITIES * sizeof *sum);
    for (dyh_class c = 0; c < DYH_CLASSES; c++) {
        double weight[DYHEL_HELICITIES];
        dyh_pair_weights(boson, &inputs, m, c, a, b, weight);
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            sum[i] += weight[i] * kernels->kernel[c][i];
        }
    }
}

static double check_pair(const reference_table *table, size_t first,
                         const reference_kernels *kernels, int a, int b,
                         const double expected[DYHEL_HELICITIES], double tolerance)
{
    double value[DYHEL_HELICITIES];
    double unused[DYHEL_HELICITIES];
    weigh(table, first, kernels, a, b, value);
    const int helicities = reference_helicities(table, first, "M_", unused);
    double largest = 0;
    for (int i = 0; i < helicities; i++) {
        largest = fmax(largest, fabs(expected[i]));
    }
    double worst = 0;
    for (int i = 0; i < helicities; i++) {
        const double deviation = fabs(value[i] - expected[i]);
        if (!(deviation <= tolerance * largest)) {
            fail_msg("%s, group from line %zu, partons %d and %d, helicity %d (UL is -1): "
                     "%.12g, not %.12g",
                     table->name, first + 2, a - DYH_GLUON, b - DYH_GLUON, i - 1, value[i],
                     expected[i]);
        }
        worst = largest > 0 ? fmax(worst, deviation / largest) : worst;
    }
    return worst;
}

double reference_check_pairs(const reference_table *table, size_t first,
                             const reference_kernels *kernels, double tolerance)
{
    double expected[DYHEL_PARTONS][DYHEL_PARTONS][DYHEL_HELICITIES] = {{{0}}};
    const size_t end = reference_next_group(table, first);
    for (size_t row = first; row < end; row++) {
        const int a = DYH_GLUON + (int)reference_number(table, row, "a");
        const int b = DYH_GLUON + (int)reference_number(table, row, "b");
        assert_true(reference_helicities(table, row, "M_", expected[a][b]) >= DYH_T_EVEN);
    }
    double worst = 0;
    for (int a = 0; a < DYHEL_PARTONS; a++) {
        for (int b = 0; b < DYHEL_PARTONS; b++) {
            worst = fmax(worst, check_pair(table, first, kernels, a, b, expected[a][b], tolerance));
        }
    }
    return worst;
}
