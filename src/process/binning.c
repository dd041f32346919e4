#include "process/binning.h"

#include <math.h>

#include "base/sort.h"

size_t dyh_binning_count(const dyh_binning *binning)
{
    return binning->axes[0].bins * binning->axes[1].bins * binning->axes[2].bins;
}

dyh_bin dyh_binning_bin(const dyh_binning *binning, size_t index)
{
    dyh_bin bin = {.abs_y = binning->abs_y};
    for (int k = DYHEL_AXIS_QT; k >= DYHEL_AXIS_M; k--) {
        const dyh_axis *axis = &binning->axes[k];
        bin.low[k] = axis->edges[index % axis->bins];
        bin.high[k] = axis->edges[index % axis->bins + 1];
        index /= axis->bins;
    }
    return bin;
}

double dyh_axis_low(const dyh_axis *axis)
{
    return axis->edges[0];
}

double dyh_axis_high(const dyh_axis *axis)
{
    return axis->edges[axis->bins];
}

size_t dyh_axis_find(const dyh_axis *axis, double value)
{
    return dyh_find_interval(axis->edges, axis->bins + 1, value);
}

double dyh_binning_reach_in_y(const dyh_binning *binning)
{
    const dyh_axis *axis = &binning->axes[DYHEL_AXIS_Y];
    return fmax(fabs(dyh_axis_low(axis)), fabs(dyh_axis_high(axis)));
}
