/* Intervals, and rectangles in the coordinates of fast/sheet.h. */
#ifndef DYH_FAST_RANGE_H
#define DYH_FAST_RANGE_H

#include <math.h>
#include <stdbool.h>

typedef struct {
    double low, high;
} dyh_range;

typedef struct {
    dyh_range a, v;
} dyh_rectangle;

static inline double dyh_range_width(dyh_range range)
{
    return range.high - range.low;
}

/* What both hold; its width is not positive if that is nothing. */
static inline dyh_range dyh_range_common(dyh_range first, dyh_range second)
{
    return (dyh_range){fmax(first.low, second.low), fmin(first.high, second.high)};
}

static inline bool dyh_ranges_overlap(dyh_range first, dyh_range second)
{
    return first.low < second.high && first.high > second.low;
}

#endif
