/* Writing our own JSON. */
#include "output/formats.h"

#include "base/error.h"
#include "record/object.h"

static const char *separator(size_t index)
{
    return index > 0 ? "," : "";
}

static void put_axes(const dyhel_result *result, dyh_sink *sink)
{
    dyh_buffer_puts(&sink->text, ",\n  \"edges\": {");
    for (int k = 0; k < dyh_result_axes(result); k++) {
        const dyh_axis *axis = dyh_result_axis(result, k);
        dyh_buffer_printf(&sink->text, "%s\n    \"%s\": ", separator((size_t)k),
                          dyhel_result_axis_name(result, k));
        dyh_json_put_list(sink, axis->edges, axis->bins + 1);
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
    int quantities[DYH_QUANTITIES];
    const int count = dyh_result_quantities(result, quantities);
    for (int k = 0; k < count; k++) {
        const int quantity = quantities[k];
        dyh_buffer_printf(&sink->text, "%s\n    \"%s\": [", separator((size_t)k),
                          dyhel_quantity_name(quantity));
        for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
            dyh_buffer_puts(&sink->text, separator(bin));
            dyh_buffer_number(&sink->text, dyh_result_value(result, 0, bin, quantity));
            dyh_sink_drain(sink);
        }
        dyh_buffer_puts(&sink->text, "]");
    }
    dyh_buffer_puts(&sink->text, "\n  }");
}

static void put_band(const dyhel_result *result, const dyh_band_ends *ends, dyh_sink *sink)
{
    if (ends->low == NULL) {
        dyh_buffer_puts(&sink->text, "\n      \"left_out\": ");
        dyh_buffer_quoted(&sink->text, ends->reason.message);
        return;
    }
    const size_t bins = dyhel_result_bins(result);
    int quantities[DYH_QUANTITIES];
    const int count = dyh_result_quantities(result, quantities);
    for (int k = 0; k < count; k++) {
        const size_t first = dyh_band_row(quantities[k]) * bins;
        dyh_buffer_printf(&sink->text, "%s\n      \"%s\": {\"low\": ", separator((size_t)k),
                          dyhel_quantity_name(quantities[k]));
        dyh_json_put_list(sink, ends->low + first, bins);
        dyh_buffer_puts(&sink->text, ", \"high\": ");
        dyh_json_put_list(sink, ends->high + first, bins);
        dyh_buffer_puts(&sink->text, "}");
    }
}

static dyhel_status put_bands(const dyhel_result *result, dyh_sink *sink, dyhel_error *error)
{
    size_t written = 0;
    dyh_buffer_puts(&sink->text, ",\n  \"bands\": {");
    for (int band = 0; band < DYH_BAND_KINDS; band++) {
        if (!dyh_band_wanted(result, (dyhel_band)band)) {
            continue;
        }
        dyh_band_ends ends;
        DYH_TRY(dyh_band_ends_init(&ends, result, (dyhel_band)band, error));
        dyh_buffer_printf(&sink->text, "%s\n    \"%s\": {", separator(written++),
                          dyhel_band_name(band));
        put_band(result, &ends, sink);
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
        dyh_json_put_list(sink, numbers + bin * DYHEL_HELICITIES, DYHEL_HELICITIES);
    }
    dyh_buffer_puts(&sink->text, "\n      ]");
}

static void put_flags(const dyh_flag_rules *rules, size_t variation, dyh_buffer *out)
{
    const unsigned flags = dyh_variation_flags(rules, variation);
    for (unsigned flag = 1; flag <= flags; flag *= 2) {
        if ((flags & flag) != 0) {
            dyh_buffer_printf(out, "%s\"%s\": [",
                              flags % flag != 0 ? ", " : ",\n      \"flags\": {",
                              dyhel_flag_name(flag));
            dyh_flag_put_bins(rules, variation, flag, ",", out);
            dyh_buffer_puts(out, flags < 2 * flag ? "]}" : "]");
        }
    }
}

dyhel_status dyh_json_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error)
{
    const dyh_flag_rules rules = dyh_flag_rules_of(result);
    dyh_buffer_puts(&sink->text, "{\n");
    dyh_object_write(&result->record, "  ", false, &sink->text);
    put_axes(result, sink);
    put_central(result, sink);
    DYH_TRY(put_bands(result, sink, error));
    dyh_buffer_puts(&sink->text, ",\n  \"variations\": [");
    for (size_t v = 0; v < result->variations; v++) {
        dyh_buffer_printf(&sink->text, "%s\n    {\n      \"name\": ", separator(v));
        dyh_buffer_quoted(&sink->text, result->labels[v].name);
        put_flags(&rules, v, &sink->text);
        put_rows("sigma", dyhel_result_sigma(result, v), dyhel_result_bins(result), sink);
        put_rows("error", dyhel_result_error(result, v), dyhel_result_bins(result), sink);
        dyh_buffer_puts(&sink->text, "\n    }");
    }
    dyh_buffer_puts(&sink->text, "\n  ]\n}\n");
    return DYHEL_OK;
}
