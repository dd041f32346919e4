/* What several formats share. */
#include "output/formats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

const char *dyh_helicity_name(int helicity)
{
    return dyhel_quantity_name(helicity) + strlen("sigma_");
}

/* How far the axis reaches. A lepton's eta and phi* have no limit, but beyond these they hold less
 * than the rounding of the cross section. */
static double reach(const dyhel_result *result, int axis)
{
    static const double FARTHEST_RAPIDITY = 99, LARGEST_PHI_STAR = 1e15;
    const double energy = fabs(dyh_record_number(&result->record, DYH_FIELD_SQRT_S));
    if (axis == DYHEL_AXIS_Y) {
        const double limit = log(energy / result->binning.axes[DYHEL_AXIS_M].edges[0]);
        return isfinite(limit) ? fabs(limit) : FARTHEST_RAPIDITY;
    }
    const dyh_observable_kind kind =
        axis < DYH_AXES ? DYH_MOMENTUM
                        : dyh_observable_info(result->leptons.observables[axis - DYH_AXES])->kind;
    if (kind == DYH_MOMENTUM) {
        return energy;
    }
    return kind == DYH_ACOPLANARITY ? LARGEST_PHI_STAR : FARTHEST_RAPIDITY;
}

double dyh_finite_edge(const dyhel_result *result, int axis, size_t index)
{
    const dyh_axis *own = dyh_result_axis(result, axis);
    const double edge = own->edges[index];
    if (isfinite(edge)) {
        return edge;
    }
    const double neighbour = own->edges[index == 0 ? 1 : index - 1];
    const double beyond =
        fmax(reach(result, axis), isfinite(neighbour) ? copysign(1, edge) * neighbour : 0);
    return copysign(floor(beyond) + 1, edge);
}

void dyh_json_put_list(dyh_sink *sink, const double *values, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        dyh_buffer_append(&sink->text, k == 0 ? "[" : ",", 1);
        if (isinf(values[k])) {
            dyh_buffer_quoted(&sink->text, dyh_number_format(values[k]).text);
        } else {
            dyh_buffer_number(&sink->text, values[k]);
        }
        dyh_sink_drain(sink);
    }
    dyh_buffer_puts(&sink->text, "]");
}

void dyh_put_flag_comments(const dyh_flag_rules *rules, size_t variation, dyh_buffer *out)
{
    const unsigned flags = dyh_variation_flags(rules, variation);
    for (unsigned flag = 1; flag <= flags; flag *= 2) {
        if ((flags & flag) != 0) {
            dyh_buffer_printf(out, "# %s_bins: ", dyhel_flag_name(flag));
            dyh_flag_put_bins(rules, variation, flag, " ", out);
            dyh_buffer_puts(out, "\n");
        }
    }
}

dyhel_status dyh_band_ends_init(dyh_band_ends *ends, const dyhel_result *result, dyhel_band band,
                                dyhel_error *error)
{
    ends->low = ends->high = NULL;
    ends->reason.message[0] = '\0';
    if (!dyh_band_wanted(result, band)) {
        return DYHEL_OK;
    }
    const size_t bins = dyhel_result_bins(result);
    ends->low = calloc(bins, (DYH_QUANTITIES + 1) * sizeof(double));
    ends->high = calloc(bins, (DYH_QUANTITIES + 1) * sizeof(double));
    dyhel_status status = ends->low != NULL && ends->high != NULL ? DYHEL_OK : DYHEL_NO_MEMORY;
    int quantities[DYH_QUANTITIES];
    const int count = dyh_result_quantities(result, quantities);
    for (int k = 0; status == DYHEL_OK && k < count; k++) {
        const size_t first = dyh_band_row(quantities[k]) * bins;
        status = dyhel_result_band(result, band, quantities[k], ends->low + first,
                                   ends->high + first, &ends->reason);
    }
    if (status != DYHEL_OK) {
        dyh_band_ends_clear(ends);
    }
    return status == DYHEL_NO_MEMORY ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

void dyh_band_ends_clear(dyh_band_ends *ends)
{
    free(ends->low);
    free(ends->high);
    ends->low = ends->high = NULL;
}
