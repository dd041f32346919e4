/* Sorting. */
#ifndef DYH_BASE_SORT_H
#define DYH_BASE_SORT_H

#include <stddef.h>

/* For qsort on several keys: the sign of the first of their differences that is not zero. */
int dyh_compare_keys(const double *differences, size_t count);

/* In place, ascending. None may be NaN. */
void dyh_sort_numbers(double *numbers, size_t count);

#endif
