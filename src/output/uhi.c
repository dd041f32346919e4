/* UHI JSON: the cross sections as one histogram, with the record as its metadata. */
#include "output/formats.h"

#include <float.h>
#include <math.h>

#include "record/object.h"

static const char no_flow[] = "\"underflow\": false, \"overflow\": false, \"circular\": false";

static void put_edges(const dyhel_result *result, int axis, dyh_buffer *out)
{
    const char *name = dyhel_result_axis_name(result, axis);
    dyh_buffer_printf(out,
                      ",\n    {\"type\": \"variable\", \"metadata\": {\"name\": \"%s\", \"label\": "
                      "\"%s",
                      name, dyh_axis_symbol(result, axis));
    if (dyhel_axis_unit(name)[0] != '\0') {
        dyh_buffer_printf(out, " [%s]", dyhel_axis_unit(name));
    }
    dyh_buffer_printf(out, "\"}, %s, \"edges\": [", no_flow);
    for (size_t k = 0; k <= dyh_result_axis(result, axis)->bins; k++) {
        dyh_buffer_puts(out, k > 0 ? "," : "");
        dyh_buffer_number(out, dyh_finite_edge(result, axis, k));
    }
    dyh_buffer_puts(out, "]}");
}

static void put_axes(const dyhel_result *result, dyh_buffer *out)
{
    dyh_buffer_puts(out, "  \"axes\": [\n    {\"type\": \"category_str\", \"metadata\": {\"name\": "
                         "\"variation\"}, \"flow\": false, \"categories\": [");
    for (size_t v = 0; v < result->variations; v++) {
        dyh_buffer_puts(out, v > 0 ? "," : "");
        dyh_buffer_quoted(out, result->labels[v].name);
    }
    dyh_buffer_puts(out, "]}");
    for (int k = 0; k < dyh_result_axes(result) && !dyh_result_is_point(result); k++) {
        put_edges(result, k, out);
    }
    /* The writer_info makes it an integer axis in hist, as helicity axes are there. */
    dyh_buffer_printf(out,
                      ",\n    {\"type\": \"regular\", \"metadata\": {\"name\": \"helicity\"}, %s, "
                      "\"lower\": -1, \"upper\": %d, \"bins\": %d, \"writer_info\": "
                      "{\"boost-histogram\": {\"orig_type\": \"Integer\"}}}\n  ],\n",
                      no_flow, DYHEL_HELICITIES - 1, DYHEL_HELICITIES);
}

/* Lists nested to the depth `rank`. Returns the first number that has not been written. */
static const double *put_nested(dyh_sink *sink, const double *numbers, const size_t *shape,
                                int rank, bool squared)
{
    if (rank == 0) {
        double row[DYHEL_HELICITIES];
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            row[i] = squared ? fmin(numbers[i] * numbers[i], DBL_MAX) : numbers[i];
        }
        dyh_json_put_list(sink, row, DYHEL_HELICITIES);
        return numbers + DYHEL_HELICITIES;
    }
    for (size_t k = 0; k < shape[0]; k++) {
        dyh_buffer_puts(&sink->text, k == 0 ? "[" : ",\n      ");
        numbers = put_nested(sink, numbers, shape + 1, rank - 1, squared);
    }
    dyh_buffer_puts(&sink->text, "]");
    return numbers;
}

/* Of the central variation, as text, since metadata holds no lists. */
static void put_flags(const dyhel_result *result, dyh_buffer *out)
{
    const dyh_flag_rules rules = dyh_flag_rules_of(result);
    const unsigned flags = dyh_variation_flags(&rules, 0);
    for (unsigned flag = 1; flag <= flags; flag *= 2) {
        if ((flags & flag) != 0) {
            dyh_buffer_printf(out, ",\n    \"%s_bins\": \"", dyhel_flag_name(flag));
            dyh_flag_put_bins(&rules, 0, flag, " ", out);
            dyh_buffer_puts(out, "\"");
        }
    }
}

dyhel_status dyh_uhi_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error)
{
    (void)error;
    dyh_buffer *out = &sink->text;
    const dyh_axis *axes = result->binning.axes;
    const bool point = dyh_result_is_point(result);
    const int rank = point ? 1 : 1 + dyh_result_axes(result);
    size_t shape[1 + DYH_MOST_AXES] = {result->variations};
    for (int k = 0; k < dyh_result_axes(result); k++) {
        shape[1 + k] = dyh_result_axis(result, k)->bins;
    }
    dyh_buffer_puts(out, "{\n  \"uhi_schema\": 1,\n  \"metadata\": {\n");
    dyh_object_write(&result->record, "    ", true, out);
    put_flags(result, out);
    for (int k = 0; point && k < DYH_BOSON_AXES; k++) {
        dyh_buffer_printf(out, ",\n    \"%s\": %s", dyhel_result_axis_name(result, k),
                          dyh_number_format(axes[k].edges[0]).text);
    }
    dyh_buffer_printf(out, "\n  },\n  \"writer_info\": {\"dyhel\": {\"version\": \"%s\"}},\n",
                      DYHEL_VERSION);
    put_axes(result, out);
    dyh_buffer_puts(out, "  \"storage\": {\n    \"type\": \"weighted\",\n    \"values\": ");
    (void)put_nested(sink, result->sigma, shape, rank, false);
    dyh_buffer_puts(out, ",\n    \"variances\": ");
    (void)put_nested(sink, result->error, shape, rank, true);
    dyh_buffer_puts(out, "\n  }\n}\n");
    return DYHEL_OK;
}
