/* Sorting, and searching what is sorted. */
#ifndef DYH_BASE_SORT_H
#define DYH_BASE_SORT_H

#include <stddef.h>

/* For qsort on several keys: the sign of the first of their differences that is not zero. */
int dyh_compare_keys(const double *differences, size_t count);

/* In place, ascending. None may be NaN. */
void dyh_sort_numbers(double *numbers, size_t count);

/* The i with edges[i] <= x < edges[i + 1], among `count` ascending edges; outside them, the first
 * or the last interval. */
static inline size_t dyh_find_interval(const double *edges, size_t count, double x)
{
    size_t first = 0;
    for (size_t left = count - 1; left > 1; left -= left / 2) {
        first += x >= edges[first + left / 2] ? left / 2 : 0;
    }
    return first;
}

#endif
