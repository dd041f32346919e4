#include "base/sort.h"

#include <stdlib.h>

static int ascending(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

int dyh_compare_keys(const double *differences, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        if (differences[k] != 0) {
            return differences[k] < 0 ? -1 : 1;
        }
    }
    return 0;
}

void dyh_sort_numbers(double *numbers, size_t count)
{
    qsort(numbers, count, sizeof *numbers, ascending);
}
