/* What several formats share. */
#include "output/formats.h"

#include <math.h>
#include <string.h>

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
        axis < DYH_BOSON_AXES
            ? DYH_MOMENTUM
            : dyh_observable_info(result->leptons.observables[axis - DYH_BOSON_AXES])->kind;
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
