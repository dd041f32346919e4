/* The table for people: the central result, its bands, and then every other variation. */
#include "output/formats.h"

#include <math.h>

#include "base/error.h"
#include "record/comments.h"

/* The sigma_i make one block of nine columns, and the A_i with A0 - A2 another. */
enum { COLUMNS = DYHEL_A0, EDGE_WIDTH = 7 };

typedef struct {
    const dyhel_result *result;
    dyh_sink *sink;
    size_t variation;
    const dyh_band_ends *band; /* NULL for the values themselves */
    int first;                 /* quantity */
} block;

static int column_width(int quantity)
{
    return quantity < DYHEL_A0 ? 12 : 9;
}

static void put_value(dyh_buffer *out, int quantity, double value)
{
    if (quantity < DYHEL_A0) {
        dyh_buffer_printf(out, " %*.6g", column_width(quantity), value);
    } else {
        /* Large values keep to the column, and what rounds to zero gets no minus sign. */
        const int decimals = fabs(value) < 10 ? 6 : (fabs(value) < 1000 ? 4 : 0);
        dyh_buffer_printf(out, " %*.*f", column_width(quantity), decimals,
                          fabs(value) > 5e-7 ? value : 0);
    }
}

static void put_heading(const block *part, const dyh_bin *bin)
{
    dyh_buffer *out = &part->sink->text;
    dyh_buffer_printf(out, "\n%.10g < m < %.10g GeV, ", bin->low[DYHEL_AXIS_M],
                      bin->high[DYHEL_AXIS_M]);
    if (isinf(bin->high[DYHEL_AXIS_Y]) && bin->low[DYHEL_AXIS_Y] == (bin->abs_y ? 0 : -INFINITY)) {
        dyh_buffer_puts(out, "all y\n");
    } else {
        dyh_buffer_printf(out, "%.10g < %s < %.10g\n", bin->low[DYHEL_AXIS_Y],
                          bin->abs_y ? "|y|" : "y", bin->high[DYHEL_AXIS_Y]);
    }
    dyh_buffer_printf(out, "%*s %*s", EDGE_WIDTH, "qt_lo", EDGE_WIDTH, "qt_hi");
    for (int quantity = part->first; quantity < part->first + COLUMNS; quantity++) {
        dyh_buffer_printf(out, " %*s", column_width(quantity), dyhel_quantity_name(quantity));
    }
    dyh_buffer_puts(out, part->band != NULL ? "\n" : "    error\n");
}

static void put_edges(dyh_buffer *out, const dyh_bin *bin)
{
    dyh_buffer_printf(out, "%*.7g %*.7g", EDGE_WIDTH, bin->low[DYHEL_AXIS_QT], EDGE_WIDTH,
                      bin->high[DYHEL_AXIS_QT]);
}

/* Ends a row. */
static void put_flags(const block *part, size_t index)
{
    const dyh_flag_rules rules = dyh_flag_rules_of(part->result);
    const unsigned flags = dyh_bin_flags(&rules, part->variation, index);
    dyh_buffer_puts(&part->sink->text, flags != 0 ? "  " : "");
    dyh_flags_put_names(flags, &part->sink->text);
    dyh_buffer_puts(&part->sink->text, "\n");
}

static void put_values(const block *part, size_t index, const dyh_bin *bin)
{
    dyh_buffer *out = &part->sink->text;
    double worst = 0;
    put_edges(out, bin);
    for (int quantity = part->first; quantity < part->first + COLUMNS; quantity++) {
        put_value(out, quantity, dyh_result_value(part->result, part->variation, index, quantity));
        worst = fmax(worst, dyh_result_value_error(part->result, part->variation, index, quantity));
    }
    dyh_buffer_printf(out, " %8.1e", worst);
    put_flags(part, index);
}

static void put_ends(const block *part, size_t index, const dyh_bin *bin)
{
    dyh_buffer *out = &part->sink->text;
    const size_t bins = dyhel_result_bins(part->result);
    for (int side = 0; side < 2; side++) {
        const double *ends = side == 0 ? part->band->low : part->band->high;
        put_edges(out, bin);
        for (int quantity = part->first; quantity < part->first + COLUMNS; quantity++) {
            put_value(out, quantity, ends[(size_t)quantity * bins + index]);
        }
        dyh_buffer_puts(out, side == 0 ? "  low\n" : "  high\n");
    }
}

static void put_bins(const block *part)
{
    const dyh_binning *binning = &part->result->binning;
    for (size_t index = 0; index < dyh_binning_count(binning); index++) {
        const dyh_bin bin = dyh_binning_bin(binning, index);
        if (index % binning->axes[DYHEL_AXIS_QT].bins == 0) {
            put_heading(part, &bin);
        }
        (part->band != NULL ? put_ends : put_values)(part, index, &bin);
        dyh_sink_drain(part->sink);
    }
}

/* A point has a row for each quantity, and so room for every error. */
static void put_point(const block *part)
{
    dyh_buffer *out = &part->sink->text;
    const dyh_bin point = dyh_binning_bin(&part->result->binning, 0);
    dyh_buffer_printf(out, "\nm = %.10g GeV, qT = %.10g GeV, y = %.10g\n%-8s %15s %15s\n",
                      point.low[DYHEL_AXIS_M], point.low[DYHEL_AXIS_QT], point.low[DYHEL_AXIS_Y],
                      "", part->band != NULL ? "low" : "value",
                      part->band != NULL ? "high" : "error");
    for (int quantity = part->first; quantity < part->first + COLUMNS; quantity++) {
        const char *name = dyhel_quantity_name(quantity);
        if (part->band != NULL) {
            dyh_buffer_printf(out, "%-8s %15.8g %15.8g\n", name, part->band->low[quantity],
                              part->band->high[quantity]);
        } else {
            dyh_buffer_printf(out, "%-8s %15.8g %15.1e\n", name,
                              dyh_result_value(part->result, part->variation, 0, quantity),
                              dyh_result_value_error(part->result, part->variation, 0, quantity));
        }
    }
}

/* The blocks from `part.first` on. */
static void put_blocks(block part, const char *title)
{
    const dyh_record *record = &part.result->record;
    const bool point = dyh_result_is_point(part.result);
    for (; part.first < DYH_QUANTITIES; part.first += COLUMNS) {
        if (part.first < DYHEL_A0) {
            dyh_buffer_printf(&part.sink->text, "\n== %s: %s\n", title,
                              point ? "d(sigma_i)/(dm dqT dy) in pb/GeV^2"
                                    : "cross sections in pb");
        } else {
            dyh_buffer_printf(&part.sink->text, "\n== %s: angular coefficients, %s convention\n",
                              title, dyh_record_text(record, DYH_FIELD_CONVENTION));
        }
        (point ? put_point : put_bins)(&part);
    }
}

static dyhel_status put_band(const dyhel_result *result, dyh_sink *sink, dyhel_band band,
                             dyhel_error *error)
{
    static const char *const titles[] = {
        [DYHEL_BAND_SCALE] = "scale band",
        [DYHEL_BAND_SCALE_UNCORRELATED] = "scale band, numerator and denominator varied separately",
        [DYHEL_BAND_PDF] = "PDF band, one standard deviation"};
    dyh_band_ends ends;
    DYH_TRY(dyh_band_ends_init(&ends, result, band, error));
    if (ends.low != NULL) {
        /* The sigma_i have no denominator, so their two scale bands are the same. */
        const int first = band == DYHEL_BAND_SCALE_UNCORRELATED ? DYHEL_A0 : 0;
        put_blocks((block){result, sink, 0, &ends, first}, titles[band]);
    } else if (ends.reason.message[0] != '\0') {
        dyh_buffer_puts(&sink->text, "\n");
        dyh_comments_entry("left out", ends.reason.message, &sink->text);
    }
    dyh_band_ends_clear(&ends);
    return DYHEL_OK;
}

dyhel_status dyh_table_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error)
{
    dyh_comments_write(&result->record, &sink->text);
    put_blocks((block){result, sink, 0, NULL, 0}, result->labels[0].name);
    for (int band = DYHEL_BAND_SCALE; band <= DYHEL_BAND_PDF; band++) {
        DYH_TRY(put_band(result, sink, (dyhel_band)band, error));
    }
    for (size_t v = 1; v < result->variations; v++) {
        put_blocks((block){result, sink, v, NULL, 0}, result->labels[v].name);
    }
    return DYHEL_OK;
}
