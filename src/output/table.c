/* The whole table for people: the record, the central result, its bands, and every variation. */
#include "output/formats.h"

#include <math.h>

#include "base/error.h"
#include "output/rows.h"
#include "record/comments.h"

typedef struct {
    const dyh_flag_rules *rules;
    const dyhel_result *result;
    dyh_sink *sink;
    size_t variation;
    const dyh_band_ends *band; /* NULL for the values themselves */
    const int *quantities;     /* one for each column */
    int count;
} block;

static int column_width(int quantity)
{
    return dyh_is_coefficient(quantity) ? 9 : 12;
}

static void put_value(dyh_buffer *out, int quantity, double value)
{
    if (dyh_is_coefficient(quantity)) {
        /* Large values keep to the column, and what rounds to zero gets no minus sign. */
        const int decimals = fabs(value) < 10 ? 6 : (fabs(value) < 1000 ? 4 : 0);
        dyh_buffer_printf(out, " %*.*f", column_width(quantity), decimals,
                          fabs(value) > 5e-7 ? value : 0);
    } else {
        dyh_buffer_printf(out, " %*.6g", column_width(quantity), value);
    }
}

static void put_heading(const block *part, size_t bin)
{
    dyh_buffer *out = &part->sink->text;
    dyh_rows_put_heading(part->result, bin, out);
    for (int k = 0; k < part->count; k++) {
        dyh_buffer_printf(out, " %*s", column_width(part->quantities[k]),
                          dyhel_quantity_name(part->quantities[k]));
    }
    dyh_buffer_puts(out, part->band != NULL ? "\n" : "    error\n");
}

static void put_edges(const block *part, size_t bin)
{
    const dyh_bin_box box = dyh_result_box(part->result, bin);
    const int axis = dyh_row_axis(part->result);
    dyh_buffer_printf(&part->sink->text, "%*.7g %*.7g", DYH_EDGES_WIDTH / 2, box.low[axis],
                      DYH_EDGES_WIDTH / 2, box.high[axis]);
}

static void put_values(const block *part, size_t bin)
{
    dyh_buffer *out = &part->sink->text;
    double worst = 0;
    put_edges(part, bin);
    for (int k = 0; k < part->count; k++) {
        const int quantity = part->quantities[k];
        put_value(out, quantity, dyh_result_value(part->result, part->variation, bin, quantity));
        worst = fmax(worst, dyh_result_value_error(part->result, part->variation, bin, quantity));
    }
    const unsigned flags = dyh_bin_flags(part->rules, part->variation, bin);
    dyh_buffer_printf(out, " %8.1e%s", worst, flags != 0 ? "  " : "");
    dyh_flags_put_names(flags, out);
    dyh_buffer_puts(out, "\n");
}

static void put_ends(const block *part, size_t bin)
{
    dyh_buffer *out = &part->sink->text;
    const size_t bins = dyhel_result_bins(part->result);
    for (int side = 0; side < 2; side++) {
        const double *ends = side == 0 ? part->band->low : part->band->high;
        put_edges(part, bin);
        for (int k = 0; k < part->count; k++) {
            const int quantity = part->quantities[k];
            put_value(out, quantity, ends[dyh_band_row(quantity) * bins + bin]);
        }
        dyh_buffer_puts(out, side == 0 ? "  low\n" : "  high\n");
    }
}

static void put_bins(const block *part)
{
    for (size_t bin = 0; bin < dyhel_result_bins(part->result); bin++) {
        if (dyh_row_is_first(part->result, bin)) {
            put_heading(part, bin);
        }
        (part->band != NULL ? put_ends : put_values)(part, bin);
        dyh_sink_drain(part->sink);
    }
}

/* A point has a row for each quantity, and so room for every error. */
static void put_point(const block *part)
{
    dyh_buffer *out = &part->sink->text;
    const dyh_band_ends *band = part->band;
    const unsigned flags = band != NULL ? 0 : dyh_bin_flags(part->rules, part->variation, 0);
    dyh_put_point_heading(part->result, out);
    dyh_buffer_printf(out, "%-8s %15s %15s%s", "", band != NULL ? "low" : "value",
                      band != NULL ? "high" : "error", flags != 0 ? "  " : "");
    dyh_flags_put_names(flags, out);
    dyh_buffer_puts(out, "\n");
    for (int k = 0; k < part->count; k++) {
        const int quantity = part->quantities[k];
        const char *name = dyhel_quantity_name(quantity);
        if (band != NULL) {
            dyh_buffer_printf(out, "%-8s %15.8g %15.8g\n", name, band->low[dyh_band_row(quantity)],
                              band->high[dyh_band_row(quantity)]);
        } else {
            dyh_buffer_printf(out, "%-8s %15.8g %15.1e\n", name,
                              dyh_result_value(part->result, part->variation, 0, quantity),
                              dyh_result_value_error(part->result, part->variation, 0, quantity));
        }
    }
}

static void put_blocks(block part, const char *title, bool coefficients_only)
{
    int quantities[DYH_QUANTITIES];
    const int count = dyh_result_quantities(part.result, quantities);
    for (int first = 0; first < count; first += part.count) {
        part.quantities = quantities + first;
        part.count = dyh_block_size(part.quantities, count - first);
        if (!coefficients_only || dyh_is_coefficient(quantities[first])) {
            dyh_buffer_printf(&part.sink->text, "\n== %s: ", title);
            dyh_put_block_title(part.result, quantities[first], &part.sink->text);
            dyh_buffer_puts(&part.sink->text, "\n");
            (dyh_result_is_point(part.result) ? put_point : put_bins)(&part);
        }
    }
}

static dyhel_status put_band(block part, dyhel_band band, dyhel_error *error)
{
    static const char *const titles[DYH_BAND_KINDS] = {
        [DYHEL_BAND_SCALE] = "scale band",
        [DYHEL_BAND_SCALE_UNCORRELATED] = "scale band, numerator and denominator varied separately",
        [DYHEL_BAND_PDF] = "PDF band, one standard deviation",
        [DYHEL_BAND_PERTURBATIVE] = "perturbative band"};
    dyh_band_ends ends;
    DYH_TRY(dyh_band_ends_init(&ends, part.result, band, error));
    part.band = &ends;
    if (ends.low != NULL) {
        /* The sigma_i have no denominator, so their two scale bands are the same. */
        put_blocks(part, titles[band] != NULL ? titles[band] : dyhel_band_name((int)band),
                   band == DYHEL_BAND_SCALE_UNCORRELATED);
    } else if (ends.reason.message[0] != '\0') {
        dyh_buffer_puts(&part.sink->text, "\n");
        dyh_comments_entry("left out", ends.reason.message, &part.sink->text);
    }
    dyh_band_ends_clear(&ends);
    return DYHEL_OK;
}

dyhel_status dyh_table_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error)
{
    const dyh_flag_rules rules = dyh_flag_rules_of(result);
    block part = {.rules = &rules, .result = result, .sink = sink};
    dyh_comments_write(&result->record, &sink->text);
    put_blocks(part, result->labels[0].name, false);
    for (int band = 0; band < DYH_BAND_KINDS; band++) {
        if (band != DYHEL_BAND_PDF_SYMMETRIC) {
            DYH_TRY(put_band(part, (dyhel_band)band, error));
        }
    }
    for (part.variation = 1; part.variation < result->variations; part.variation++) {
        put_blocks(part, result->labels[part.variation].name, false);
    }
    return DYHEL_OK;
}
