/* Merging the bins of a result. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "result/derived.h"
#include "result/flags.h"

/* Edges that were computed, say as 0.1 * k, are a few roundings away from those in a card.
 * Gives a place beyond the last edge if none from `from` on is near enough. */
static size_t find_edge(const dyh_axis *axis, double edge, size_t from)
{
    for (size_t k = from; k <= axis->bins; k++) {
        const double width = fmin(k > 0 ? axis->edges[k] - axis->edges[k - 1] : INFINITY,
                                  k < axis->bins ? axis->edges[k + 1] - axis->edges[k] : INFINITY);
        const double slack = 1e-9 * fmin(width, 1 + fabs(edge));
        if (edge == axis->edges[k] || (isfinite(edge) && fabs(edge - axis->edges[k]) <= slack)) {
            return k;
        }
    }
    return axis->bins + 1;
}

/* The place of each new edge among the old ones. */
static dyhel_status match_edges(const dyh_axis *old, const char *name, const double *edges,
                                size_t count, size_t *place, dyhel_error *error)
{
    for (size_t k = 0; k < count; k++) {
        place[k] = find_edge(old, edges[k], k > 0 ? place[k - 1] + 1 : 0);
        if (place[k] <= old->bins) {
            continue;
        }
        if (find_edge(old, edges[k], 0) <= old->bins) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "the new %s edges must rise, but %s follows %s",
                            name, dyh_number_format(edges[k]).text,
                            dyh_number_format(edges[k - 1]).text);
        }
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "%s = %s is not an edge of the result, and bins can only be merged", name,
                        dyh_number_format(edges[k]).text);
    }
    return DYHEL_OK;
}

static void add(double *sum, const double *term, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        sum[k] += term[k];
    }
}

/* The numbers are laid out as [outer][bin along the axis][inner]. */
static void sum_bins(const dyhel_result *result, int axis, const size_t *place,
                     dyhel_result *merged)
{
    const size_t old_bins = dyh_result_axis(result, axis)->bins;
    const size_t new_bins = dyh_result_axis(merged, axis)->bins;
    const size_t inner = dyh_axis_stride(result, axis) * DYHEL_HELICITIES;
    const size_t outer = dyh_result_index(result, result->variations, 0) / (old_bins * inner);
    for (size_t row = 0; row < outer; row++) {
        for (size_t bin = 0; bin < new_bins; bin++) {
            const size_t to = (row * new_bins + bin) * inner;
            for (size_t old = place[bin]; old < place[bin + 1]; old++) {
                add(merged->sigma + to, result->sigma + (row * old_bins + old) * inner, inner);
                add(merged->error + to, result->error + (row * old_bins + old) * inner, inner);
            }
        }
    }
}

static const char *axis_key(const dyhel_result *result, int axis)
{
    return axis == DYHEL_AXIS_Y && result->binning.abs_y ? "abs_y"
                                                         : dyhel_result_axis_name(result, axis);
}

static dyhel_status record_edges(dyhel_result *merged, int axis, dyhel_error *error)
{
    const dyh_axis *own = dyh_result_axis(merged, axis);
    dyh_buffer key = {0};
    dyh_buffer list = {0};
    dyh_buffer_printf(&key, "bins.%s", axis_key(merged, axis));
    for (size_t k = 0; k <= own->bins; k++) {
        dyh_buffer_printf(&list, "%s%s", k > 0 ? ", " : "[", dyh_number_format(own->edges[k]).text);
    }
    dyh_buffer_puts(&list, "]");
    const dyhel_status status = key.failed || list.failed
                                    ? DYH_NO_MEMORY(error)
                                    : dyh_derived_amend_card(merged, key.data, list.data, error);
    dyh_buffer_clear(&key);
    dyh_buffer_clear(&list);
    return status;
}

static dyhel_status merge(const dyhel_result *result, int axis, const size_t *place, size_t count,
                          dyhel_result **merged, dyhel_error *error)
{
    dyh_binning binning = result->binning;
    dyh_lepton_axes leptons = result->leptons;
    (axis < DYH_BOSON_AXES ? &binning.axes[axis] : &leptons.axes[axis - DYH_BOSON_AXES])->bins =
        count - 1;
    DYH_TRY(dyh_derived_allocate(result, &binning, &leptons, merged, error));
    for (size_t k = 0; k < count; k++) {
        dyh_result_axis(*merged, axis)->edges[k] = dyh_result_axis(result, axis)->edges[place[k]];
    }
    sum_bins(result, axis, place, *merged);
    DYH_TRY(dyh_result_warn_of_flags(*merged, error));
    return record_edges(*merged, axis, error);
}

dyhel_status dyhel_result_rebin(const dyhel_result *result, dyhel_axis axis, const double *edges,
                                size_t count, dyhel_result **merged, dyhel_error *error)
{
    *merged = NULL;
    if (dyhel_result_axis_name(result, (int)axis) == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "there is no axis %d", (int)axis);
    }
    if (dyh_result_is_point(result)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "a point has no bins to merge");
    }
    const char *name = axis_key(result, (int)axis);
    if (count < 2) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "at least two new %s edges are needed", name);
    }
    size_t *place = calloc(count, sizeof *place);
    if (place == NULL) {
        return DYH_NO_MEMORY(error);
    }
    dyhel_status status =
        match_edges(dyh_result_axis(result, (int)axis), name, edges, count, place, error);
    if (status == DYHEL_OK) {
        status = merge(result, (int)axis, place, count, merged, error);
    }
    free(place);
    return dyh_result_keep_if(status, merged);
}
