/* The two JSON formats: our own, and UHI's histogram. */
#include "output/formats.h"

#include <float.h>
#include <math.h>

#include "base/error.h"
#include "record/members.h"

static void put_list(dyh_sink *sink, const double *values, size_t count)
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

static const char *separator(size_t index)
{
    return index > 0 ? "," : "";
}

/* ---- Our own --------------------------------------------------------------------------------- */

static void put_axes(const dyhel_result *result, dyh_sink *sink)
{
    dyh_buffer_puts(&sink->text, ",\n  \"edges\": {");
    for (size_t k = 0; k < DYH_AXES; k++) {
        const dyh_axis *axis = &result->binning.axes[k];
        dyh_buffer_printf(&sink->text, "%s\n    \"%s\": ", separator(k),
                          dyh_axis_name((dyhel_axis)k));
        put_list(sink, axis->edges, axis->bins + 1);
    }
    dyh_buffer_puts(&sink->text, "\n  },\n  \"helicities\": [");
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        dyh_buffer_printf(&sink->text, "%s\"%s\"", separator((size_t)i), dyh_helicity_name(i));
    }
    dyh_buffer_puts(&sink->text, "]");
}

static void put_central(const dyhel_result *result, dyh_sink *sink)
{
    dyh_buffer_puts(&sink->text, ",\n  \"central\": {");
    for (int quantity = 0; quantity < DYH_QUANTITIES; quantity++) {
        dyh_buffer_printf(&sink->text, "%s\n    \"%s\": [", separator((size_t)quantity),
                          dyhel_quantity_name(quantity));
        for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
            const double *sigma = result->sigma + dyh_result_index(result, 0, bin);
            dyh_buffer_puts(&sink->text, separator(bin));
            dyh_buffer_number(&sink->text, dyh_quantity_value(quantity, sigma, sigma));
            dyh_sink_drain(sink);
        }
        dyh_buffer_puts(&sink->text, "]");
    }
    dyh_buffer_puts(&sink->text, "\n  }");
}

static void put_band(const dyh_band_ends *ends, size_t bins, dyh_sink *sink)
{
    if (ends->low == NULL) {
        dyh_buffer_puts(&sink->text, "\n      \"left_out\": ");
        dyh_buffer_quoted(&sink->text, ends->reason.message);
        return;
    }
    for (size_t quantity = 0; quantity < DYH_QUANTITIES; quantity++) {
        dyh_buffer_printf(&sink->text, "%s\n      \"%s\": {\"low\": ", separator(quantity),
                          dyhel_quantity_name((int)quantity));
        put_list(sink, ends->low + quantity * bins, bins);
        dyh_buffer_puts(&sink->text, ", \"high\": ");
        put_list(sink, ends->high + quantity * bins, bins);
        dyh_buffer_puts(&sink->text, "}");
    }
}

static dyhel_status put_bands(const dyhel_result *result, dyh_sink *sink, dyhel_error *error)
{
    size_t written = 0;
    dyh_buffer_puts(&sink->text, ",\n  \"bands\": {");
    for (int band = 0; band < DYH_BANDS; band++) {
        if (!dyh_band_wanted(result, (dyhel_band)band)) {
            continue;
        }
        dyh_band_ends ends;
        DYH_TRY(dyh_band_ends_init(&ends, result, (dyhel_band)band, error));
        dyh_buffer_printf(&sink->text, "%s\n    \"%s\": {", separator(written++),
                          dyhel_band_name(band));
        put_band(&ends, dyhel_result_bins(result), sink);
        dyh_buffer_puts(&sink->text, "\n    }");
        dyh_band_ends_clear(&ends);
    }
    dyh_buffer_puts(&sink->text, written > 0 ? "\n  }" : "}");
    return DYHEL_OK;
}

static void put_rows(const char *key, const double *numbers, size_t bins, dyh_sink *sink)
{
    dyh_buffer_printf(&sink->text, ",\n      \"%s\": [", key);
    for (size_t bin = 0; bin < bins; bin++) {
        dyh_buffer_puts(&sink->text, bin > 0 ? ",\n        " : "\n        ");
        put_list(sink, numbers + bin * DYHEL_HELICITIES, DYHEL_HELICITIES);
    }
    dyh_buffer_puts(&sink->text, "\n      ]");
}

dyhel_status dyh_json_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error)
{
    dyh_buffer_puts(&sink->text, "{\n");
    dyh_members_write(&result->record, "  ", false, &sink->text);
    put_axes(result, sink);
    put_central(result, sink);
    DYH_TRY(put_bands(result, sink, error));
    dyh_buffer_puts(&sink->text, ",\n  \"variations\": [");
    for (size_t v = 0; v < result->variations; v++) {
        dyh_buffer_printf(&sink->text, "%s\n    {\n      \"name\": ", separator(v));
        dyh_buffer_quoted(&sink->text, result->labels[v].name);
        put_rows("sigma", dyhel_result_sigma(result, v), dyhel_result_bins(result), sink);
        put_rows("error", dyhel_result_error(result, v), dyhel_result_bins(result), sink);
        dyh_buffer_puts(&sink->text, "\n    }");
    }
    dyh_buffer_puts(&sink->text, "\n  ]\n}\n");
    return DYHEL_OK;
}

/* ---- UHI ------------------------------------------------------------------------------------- */

static const char no_flow[] = "\"underflow\": false, \"overflow\": false, \"circular\": false";

static void put_uhi_edges(const dyhel_result *result, dyhel_axis axis, dyh_buffer *out)
{
    static const char *const labels[DYH_AXES] = {"m [GeV]", "y", "qT [GeV]"};
    const bool folded = axis == DYHEL_AXIS_Y && result->binning.abs_y;
    dyh_buffer_printf(out,
                      ",\n    {\"type\": \"variable\", \"metadata\": {\"name\": \"%s\", \"label\": "
                      "\"%s\"}, %s, \"edges\": [",
                      dyh_axis_name(axis), folded ? "|y|" : labels[axis], no_flow);
    for (size_t k = 0; k <= result->binning.axes[axis].bins; k++) {
        dyh_buffer_puts(out, separator(k));
        dyh_buffer_number(out, dyh_finite_edge(result, axis, k));
    }
    dyh_buffer_puts(out, "]}");
}

static void put_uhi_axes(const dyhel_result *result, dyh_buffer *out)
{
    dyh_buffer_puts(out, "  \"axes\": [\n    {\"type\": \"category_str\", \"metadata\": {\"name\": "
                         "\"variation\"}, \"flow\": false, \"categories\": [");
    for (size_t v = 0; v < result->variations; v++) {
        dyh_buffer_puts(out, separator(v));
        dyh_buffer_quoted(out, result->labels[v].name);
    }
    dyh_buffer_puts(out, "]}");
    for (int k = 0; k < DYH_AXES && !dyh_result_is_point(result); k++) {
        put_uhi_edges(result, (dyhel_axis)k, out);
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
        put_list(sink, row, DYHEL_HELICITIES);
        return numbers + DYHEL_HELICITIES;
    }
    for (size_t k = 0; k < shape[0]; k++) {
        dyh_buffer_puts(&sink->text, k == 0 ? "[" : ",\n      ");
        numbers = put_nested(sink, numbers, shape + 1, rank - 1, squared);
    }
    dyh_buffer_puts(&sink->text, "]");
    return numbers;
}

dyhel_status dyh_uhi_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error)
{
    (void)error;
    dyh_buffer *out = &sink->text;
    const dyh_axis *axes = result->binning.axes;
    const bool point = dyh_result_is_point(result);
    const size_t shape[] = {result->variations, axes[0].bins, axes[1].bins, axes[2].bins};
    dyh_buffer_puts(out, "{\n  \"uhi_schema\": 1,\n  \"metadata\": {\n");
    dyh_members_write(&result->record, "    ", true, out);
    for (int k = 0; point && k < DYH_AXES; k++) {
        dyh_buffer_printf(out, ",\n    \"%s\": %s", dyh_axis_name((dyhel_axis)k),
                          dyh_number_format(axes[k].edges[0]).text);
    }
    dyh_buffer_printf(out, "\n  },\n  \"writer_info\": {\"dyhel\": {\"version\": \"%s\"}},\n",
                      DYHEL_VERSION);
    put_uhi_axes(result, out);
    dyh_buffer_puts(out, "  \"storage\": {\n    \"type\": \"weighted\",\n    \"values\": ");
    (void)put_nested(sink, result->sigma, shape, point ? 1 : 1 + DYH_AXES, false);
    dyh_buffer_puts(out, ",\n    \"variances\": ");
    (void)put_nested(sink, result->error, shape, point ? 1 : 1 + DYH_AXES, true);
    dyh_buffer_puts(out, "\n  }\n}\n");
    return DYHEL_OK;
}
