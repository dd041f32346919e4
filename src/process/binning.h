/* The bins of a run, as edges along three axes. */
#ifndef DYH_PROCESS_BINNING_H
#define DYH_PROCESS_BINNING_H

#include <stdbool.h>

#include "dyhel.h"

typedef struct {
    double *edges; /* bins + 1, ascending; those of y may be infinite */
    size_t bins;
} dyh_axis;

/* Bins are numbered with m slowest, then y, then qT. */
typedef struct {
    dyh_axis axes[3]; /* by dyhel_axis */
    bool abs_y;       /* the y edges are in |y|, and both signs are summed */
} dyh_binning;

typedef struct {
    double low[3], high[3]; /* by dyhel_axis */
    bool abs_y;
} dyh_bin;

size_t dyh_binning_count(const dyh_binning *binning);
dyh_bin dyh_binning_bin(const dyh_binning *binning, size_t index);

/* The outermost edges along an axis. */
double dyh_axis_low(const dyh_axis *axis);
double dyh_axis_high(const dyh_axis *axis);

/* The bin that holds the value, or else the nearest. */
size_t dyh_axis_find(const dyh_axis *axis, double value);

static inline double dyh_axis_half_width(const dyh_axis *axis, size_t bin)
{
    return (axis->edges[bin + 1] - axis->edges[bin]) / 2;
}

/* From a value to the bin's coordinate, which runs from -1 to 1, and back. */
static inline double dyh_axis_coordinate(const dyh_axis *axis, size_t bin, double value)
{
    return (value - axis->edges[bin]) / dyh_axis_half_width(axis, bin) - 1;
}

static inline double dyh_axis_value(const dyh_axis *axis, size_t bin, double x)
{
    return axis->edges[bin] + (x + 1) * dyh_axis_half_width(axis, bin);
}

/* The largest |y| of any bin, which may be infinite. */
double dyh_binning_reach_in_y(const dyh_binning *binning);

#endif
