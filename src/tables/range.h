/* Intervals of real numbers. */
#ifndef DYH_TABLES_RANGE_H
#define DYH_TABLES_RANGE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double low, high;
} dyh_range;

static inline double dyh_range_width(dyh_range range)
{
    return range.high - range.low;
}

static inline bool dyh_range_is_empty(dyh_range range)
{
    return !(range.low < range.high);
}

static inline dyh_range dyh_range_common(dyh_range first, dyh_range second)
{
    return (dyh_range){fmax(first.low, second.low), fmin(first.high, second.high)};
}

static inline bool dyh_ranges_overlap(dyh_range first, dyh_range second)
{
    return first.low < second.high && first.high > second.low;
}

static inline bool dyh_ranges_equal(dyh_range first, dyh_range second)
{
    return first.low == second.low && first.high == second.high;
}

/* Piece k of so many equal ones. Neighbours share their end to the last bit. */
static inline dyh_range dyh_range_piece(dyh_range whole, size_t k, size_t pieces)
{
    const double step = dyh_range_width(whole) / (double)pieces;
    return (dyh_range){whole.low + (double)k * step,
                       k + 1 == pieces ? whole.high : whole.low + (double)(k + 1) * step};
}

#endif
