#include "output/rows.h"

#include <math.h>

int dyh_row_axis(const dyhel_result *result)
{
    for (int axis = dyh_result_axes(result) - 1; axis >= 0; axis--) {
        if (dyh_result_axis(result, axis)->bins > 1) {
            return axis;
        }
    }
    return DYHEL_AXIS_QT;
}

bool dyh_row_is_first(const dyhel_result *result, size_t bin)
{
    return dyh_axis_place(result, dyh_row_axis(result), bin) == 0;
}

static void put_range(const dyhel_result *result, int axis, const dyh_bin_box *box, dyh_buffer *out)
{
    const char *unit = dyhel_axis_unit(dyhel_result_axis_name(result, axis));
    const bool is_signed = axis == DYHEL_AXIS_Y && !result->binning.abs_y;
    if (axis < DYH_BOSON_AXES && isinf(box->high[axis]) &&
        box->low[axis] == (is_signed ? -INFINITY : 0)) {
        dyh_buffer_printf(out, "all %s",
                          axis == DYHEL_AXIS_Y ? "y" : dyh_axis_symbol(result, axis));
    } else {
        dyh_buffer_printf(out, "%.7g < %s < %.7g%s%s", box->low[axis],
                          dyh_axis_symbol(result, axis), box->high[axis],
                          unit[0] != '\0' ? " " : "", unit);
    }
}

void dyh_rows_put_heading(const dyhel_result *result, size_t bin, dyh_buffer *out)
{
    const int rows = dyh_row_axis(result);
    const dyh_bin_box box = dyh_result_box(result, bin);
    const char *before = "\n";
    for (int axis = 0; axis < dyh_result_axes(result); axis++) {
        if (axis != rows) {
            dyh_buffer_puts(out, before);
            put_range(result, axis, &box, out);
            before = ", ";
        }
    }
    const char *name =
        rows == DYHEL_AXIS_Y ? dyh_axis_symbol(result, rows) : dyhel_result_axis_name(result, rows);
    if (rows < DYH_BOSON_AXES) {
        const int width = DYH_EDGES_WIDTH / 2 - (int)sizeof "lo";
        dyh_buffer_printf(out, "\n%*s_lo %*s_hi", width, name, width, name);
    } else {
        dyh_buffer_printf(out, "\n%*s", DYH_EDGES_WIDTH, name);
    }
}

void dyh_put_point_heading(const dyhel_result *result, dyh_buffer *out)
{
    const dyh_bin_box point = dyh_result_box(result, 0);
    dyh_buffer_printf(out, "\nm = %.10g GeV, qT = %.10g GeV, y = %.10g\n", point.low[DYHEL_AXIS_M],
                      point.low[DYHEL_AXIS_QT], point.low[DYHEL_AXIS_Y]);
}

void dyh_put_block_title(const dyhel_result *result, int quantity, dyh_buffer *out)
{
    if (dyh_is_coefficient(quantity)) {
        dyh_buffer_printf(out, "angular coefficients, %s convention",
                          dyh_record_text(&result->record, DYH_FIELD_CONVENTION));
    } else {
        dyh_buffer_puts(out, dyh_result_is_point(result) ? "d(sigma_i)/(dm dqT dy) in pb/GeV^2"
                                                         : "cross sections in pb");
    }
}

int dyh_block_size(const int *quantities, int count)
{
    int size = 1;
    while (size < count &&
           dyh_is_coefficient(quantities[size]) == dyh_is_coefficient(*quantities)) {
        size++;
    }
    return size;
}
