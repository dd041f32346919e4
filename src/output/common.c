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

double dyh_finite_edge(const dyhel_result *result, dyhel_axis axis, size_t index)
{
    const dyh_axis *own = &result->binning.axes[axis];
    const double edge = own->edges[index];
    if (isfinite(edge)) {
        return edge;
    }
    const double lightest = result->binning.axes[DYHEL_AXIS_M].edges[0];
    const double limit = log(dyh_record_number(&result->record, DYH_FIELD_SQRT_S) / lightest);
    const double neighbour = own->edges[index == 0 ? 1 : index - 1];
    enum { BEYOND_ANY_LIMIT = 100 }; /* for a file whose masses or energy give none */
    const double beyond = fmax(isfinite(limit) ? fabs(limit) : BEYOND_ANY_LIMIT,
                               isfinite(neighbour) ? copysign(1, edge) * neighbour : 0);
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
    ends->low = calloc(bins, DYH_QUANTITIES * sizeof(double));
    ends->high = calloc(bins, DYH_QUANTITIES * sizeof(double));
    dyhel_status status = ends->low != NULL && ends->high != NULL ? DYHEL_OK : DYHEL_NO_MEMORY;
    for (int quantity = 0; status == DYHEL_OK && quantity < DYH_QUANTITIES; quantity++) {
        const size_t first = (size_t)quantity * bins;
        status = dyhel_result_band(result, band, quantity, ends->low + first, ends->high + first,
                                   &ends->reason);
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
