#include "result/axes.h"

#include <string.h>

#include "base/error.h"
#include "result/data.h"

static const struct {
    const char *name, *symbol, *unit;
} boson_axes[DYH_BOSON_AXES] = {{"m", "m", "GeV"}, {"y", "y", ""}, {"qt", "qT", "GeV"}};

dyhel_status dyh_lepton_axes_add(dyh_lepton_axes *leptons, const char *name, dyhel_error *error)
{
    const int found = dyh_observable_find(name);
    if (found < 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "there is no axis called %.40s", name);
    }
    if (leptons->count == DYH_MAX_LEPTON_AXES) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "there are more than %d lepton axes",
                        DYH_MAX_LEPTON_AXES);
    }
    if (leptons->count > 0 && (int)leptons->observables[leptons->count - 1] >= found) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the axis %s comes twice, or out of turn", name);
    }
    leptons->axes[leptons->count] = (dyh_axis){0};
    leptons->observables[leptons->count++] = (dyh_observable)found;
    return DYHEL_OK;
}

const char *dyhel_axis_name(size_t index)
{
    if (index < DYH_BOSON_AXES) {
        return boson_axes[index].name;
    }
    const size_t observable = index - DYH_BOSON_AXES;
    return observable < DYH_OBSERVABLES ? dyh_observable_info((dyh_observable)observable)->name
                                        : NULL;
}

const char *dyhel_axis_unit(const char *name)
{
    for (int k = 0; name != NULL && k < DYH_BOSON_AXES; k++) {
        if (strcmp(name, boson_axes[k].name) == 0) {
            return boson_axes[k].unit;
        }
    }
    const int found = name != NULL ? dyh_observable_find(name) : -1;
    return found >= 0 ? dyh_observable_info((dyh_observable)found)->unit : NULL;
}

int dyh_result_axes(const dyhel_result *result)
{
    return DYH_BOSON_AXES + result->leptons.count;
}

const dyh_axis *dyh_result_axis(const dyhel_result *result, int axis)
{
    return axis < DYH_BOSON_AXES ? &result->binning.axes[axis]
                                 : &result->leptons.axes[axis - DYH_BOSON_AXES];
}

const char *dyhel_result_axis_name(const dyhel_result *result, int axis)
{
    if (axis < 0 || axis >= dyh_result_axes(result)) {
        return NULL;
    }
    return axis < DYH_BOSON_AXES
               ? boson_axes[axis].name
               : dyh_observable_info(result->leptons.observables[axis - DYH_BOSON_AXES])->name;
}

const char *dyh_axis_symbol(const dyhel_result *result, int axis)
{
    if (axis == DYHEL_AXIS_Y && result->binning.abs_y) {
        return "|y|";
    }
    return axis < DYH_BOSON_AXES ? boson_axes[axis].symbol : dyhel_result_axis_name(result, axis);
}

const double *dyhel_result_edges(const dyhel_result *result, dyhel_axis axis, size_t *bins)
{
    const bool known = dyhel_result_axis_name(result, (int)axis) != NULL;
    const dyh_axis own = known ? *dyh_result_axis(result, (int)axis) : (dyh_axis){0};
    if (bins != NULL) {
        *bins = own.bins;
    }
    return own.edges;
}

size_t dyh_axis_stride(const dyhel_result *result, int axis)
{
    size_t stride = 1;
    for (int k = axis + 1; k < dyh_result_axes(result); k++) {
        stride *= dyh_result_axis(result, k)->bins;
    }
    return stride;
}

size_t dyhel_result_bins(const dyhel_result *result)
{
    return dyh_binning_count(&result->binning) * dyh_axis_stride(result, DYHEL_AXIS_QT);
}

size_t dyh_axis_place(const dyhel_result *result, int axis, size_t bin)
{
    return bin / dyh_axis_stride(result, axis) % dyh_result_axis(result, axis)->bins;
}

dyh_bin_box dyh_result_box(const dyhel_result *result, size_t bin)
{
    dyh_bin_box box = {0};
    for (int k = dyh_result_axes(result) - 1; k >= 0; k--) {
        const dyh_axis *axis = dyh_result_axis(result, k);
        box.low[k] = axis->edges[bin % axis->bins];
        box.high[k] = axis->edges[bin % axis->bins + 1];
        bin /= axis->bins;
    }
    return box;
}

bool dyh_bin_has_both_signs_of_y(const dyhel_result *result, size_t bin)
{
    const dyh_bin_box box = dyh_result_box(result, bin);
    return result->binning.abs_y || (box.low[DYHEL_AXIS_Y] < 0 && box.high[DYHEL_AXIS_Y] > 0);
}

void dyh_bin_box_put_name(const dyhel_result *result, const dyh_bin_box *box, dyh_buffer *out)
{
    const char *before = "";
    for (int k = 0; k < dyh_result_axes(result); k++) {
        const char *name = dyh_axis_symbol(result, k);
        if (dyh_result_is_point(result)) {
            dyh_buffer_printf(out, "%s%s = %g", before, name, box->low[k]);
        } else if (dyh_result_axis(result, k)->bins > 1 ||
                   (k == DYHEL_AXIS_QT && dyhel_result_bins(result) == 1)) {
            dyh_buffer_printf(out, "%s%g < %s < %g", before, box->low[k], name, box->high[k]);
        } else {
            continue;
        }
        before = ", ";
    }
}

void dyh_bin_put_name(const dyhel_result *result, size_t bin, dyh_buffer *out)
{
    const dyh_bin_box box = dyh_result_box(result, bin);
    dyh_bin_box_put_name(result, &box, out);
}
