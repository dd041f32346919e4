/* Sorting numbers. */
#ifndef DYH_BASE_SORT_H
#define DYH_BASE_SORT_H

#include <stddef.h>

/* In place, ascending. None may be NaN. */
void dyh_sort_numbers(double *numbers, size_t count);

#endif
