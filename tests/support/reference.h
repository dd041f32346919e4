/* The tables in tests/data. Whatever goes wrong here fails the running test. */
#ifndef TESTS_SUPPORT_REFERENCE_H
#define TESTS_SUPPORT_REFERENCE_H

#include <stdbool.h>
#include <stddef.h>

#include "electroweak/weights.h"

typedef struct reference_table reference_table;

/* Reads a table by its file name, such as "points.csv". Rows count from 0, after the header. */
reference_table *reference_open(const char *name);
void reference_close(reference_table *table);
size_t reference_rows(const reference_table *table);

const char *reference_text(const reference_table *table, size_t row, const char *column);
bool reference_is(const reference_table *table, size_t row, const char *column, const char *text);
double reference_number(const reference_table *table, size_t row, const char *column);
dyh_boson reference_boson(const reference_table *table, size_t row);

/* The columns `prefix`UL, `prefix`0 ... `prefix`7, and zeros for those that the table lacks.
 * Returns how many it has. */
int reference_helicities(const reference_table *table, size_t row, const char *prefix,
                         double values[DYHEL_HELICITIES]);

/* reference_sets.c: checks the rows of the toy densities, and then those of the published sets, or
 * else skips the running test. */
typedef void reference_row_check(const reference_table *table, size_t row, const dyhel_pdf *pdf);
void reference_for_all_sets(const char *name, reference_row_check *check);

/* In a table with the columns `a` and `b`, a group is a run of rows that agree in every column
 * before `a`. This is the first row after the group that starts at `first`. */
size_t reference_next_group(const reference_table *table, size_t first);

/* Kernels in GeV, as the tables have them, and zero for the classes that play no part. */
typedef struct {
    double kernel[DYH_CLASSES][DYHEL_HELICITIES];
} reference_kernels;

/* Compares kernels times weights with the group that starts at `first`, for all parton pairs; a
 * pair that it does not list must be zero. The electroweak inputs are the defaults, without the
 * photon if the `term` ends in "no_photon". `tolerance` and the worst deviation, which is returned,
 * are relative to each row's largest entry. */
double reference_check_pairs(const reference_table *table, size_t first,
                             const reference_kernels *kernels, double tolerance);

#endif
