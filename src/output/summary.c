#include "output/summary.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "output/rows.h"
#include "text/wrap.h"

/* Nine columns, the edges and the flags just fill a line. */
enum { COLUMN_WIDTH = 8, VALUE_WIDTH = 12, BAND_END_WIDTH = 9, MOST_DIGITS = 6 };

typedef struct {
    const dyhel_result *result;
    dyh_flag_rules rules;
    dyh_band_ends bands[DYH_BAND_KINDS]; /* with no ends for those that are not shown */
    dyh_sink *sink;
    dyh_buffer scratch;
} summary;

/* ---- Numbers in little room ------------------------------------------------------------------ */

/* Drops the sign and the leading zeros that an exponent does not need. */
static void shorten_exponent(dyh_buffer *number)
{
    char *exponent = number->failed ? NULL : strchr(number->data, 'e');
    if (exponent != NULL) {
        char *to = exponent + 1 + (exponent[1] == '-');
        const char *from = to + strspn(to, "+0");
        memmove(to, from, strlen(from) + 1);
        number->length = strlen(number->data);
    }
}

/* With as many digits as fit, up to `digits`. */
static void put_fitted(summary *s, double value, int width, int digits)
{
    dyh_buffer *number = &s->scratch;
    for (int attempt = 0; attempt < 2 * digits; attempt++) {
        number->length = 0;
        if (attempt % 2 == 0) {
            dyh_buffer_printf(number, "%.*g", digits - attempt / 2, value);
        } else if (fabs(value) < 0.1 || fabs(value) > 10) {
            dyh_buffer_printf(number, "%.*e", digits - attempt / 2 - 1, value);
        }
        if (number->length > 0) {
            shorten_exponent(number);
            if (number->length <= (size_t)width) {
                break;
            }
        }
    }
    dyh_buffer_printf(&s->sink->text, "%*s", width, dyh_buffer_text(number));
}

static void put_value(summary *s, int quantity, double value, int width)
{
    dyh_buffer_puts(&s->sink->text, " ");
    if (dyh_is_coefficient(quantity) && fabs(value) < 9) {
        /* Sign, unit and point take three places. What rounds to zero gets no minus sign. */
        const int decimals = width - 3 < MOST_DIGITS ? width - 3 : MOST_DIGITS;
        dyh_buffer_printf(&s->sink->text, "%*.*f", width, decimals,
                          fabs(value) > 0.5 * pow(10, -decimals) ? value : 0);
    } else {
        put_fitted(s, value, width, MOST_DIGITS + (width == VALUE_WIDTH));
    }
}

static void put_edges(summary *s, size_t bin)
{
    const dyh_bin_box box = dyh_result_box(s->result, bin);
    const int axis = dyh_row_axis(s->result);
    put_fitted(s, box.low[axis], DYH_EDGES_WIDTH / 2, MOST_DIGITS);
    dyh_buffer_puts(&s->sink->text, " ");
    put_fitted(s, box.high[axis], DYH_EDGES_WIDTH / 2, MOST_DIGITS);
}

static char letter_of(unsigned flag)
{
    return (char)(dyhel_flag_name(flag)[0] - 'a' + 'A');
}

/* Ends a row. */
static void put_flags(summary *s, size_t bin)
{
    const unsigned flags = dyh_bin_flags(&s->rules, 0, bin);
    for (unsigned flag = 1; flag <= flags; flag *= 2) {
        if ((flags & flag) != 0) {
            dyh_buffer_printf(&s->sink->text, "%s%c", flags % flag == 0 ? " " : "",
                              letter_of(flag));
        }
    }
    dyh_buffer_puts(&s->sink->text, "\n");
}

static double band_end(const summary *s, int band, bool high, int quantity, size_t bin)
{
    const double *ends = high ? s->bands[band].high : s->bands[band].low;
    return ends[dyh_band_row(quantity) * dyhel_result_bins(s->result) + bin];
}

/* ---- Many quantities: a column for each, with the bands below each bin ----------------------- */

static void put_wide_bin(summary *s, size_t bin, const int *quantities, int count)
{
    dyh_buffer *out = &s->sink->text;
    put_edges(s, bin);
    for (int k = 0; k < count; k++) {
        put_value(s, quantities[k], dyh_result_value(s->result, 0, bin, quantities[k]),
                  COLUMN_WIDTH);
    }
    put_flags(s, bin);
    for (int band = 0; band < DYH_BAND_KINDS; band++) {
        for (int high = 0; s->bands[band].low != NULL && high < 2; high++) {
            dyh_buffer_printf(out, "%*s %s", DYH_EDGES_WIDTH - (int)sizeof "lo",
                              dyhel_band_name(band), high ? "hi" : "lo");
            for (int k = 0; k < count; k++) {
                put_value(s, quantities[k], band_end(s, band, high, quantities[k], bin),
                          COLUMN_WIDTH);
            }
            dyh_buffer_puts(out, "\n");
        }
    }
}

static void put_wide_block(summary *s, const int *quantities, int count)
{
    dyh_buffer *out = &s->sink->text;
    for (size_t bin = 0; bin < dyhel_result_bins(s->result); bin++) {
        if (dyh_row_is_first(s->result, bin)) {
            dyh_rows_put_heading(s->result, bin, out);
            for (int k = 0; k < count; k++) {
                dyh_buffer_printf(out, " %*s", COLUMN_WIDTH, dyhel_quantity_name(quantities[k]));
            }
            dyh_buffer_puts(out, "\n");
        }
        put_wide_bin(s, bin, quantities, count);
    }
}

/* ---- One number to a row, with its error and its bands beside it ----------------------------- */

static void put_narrow_titles(summary *s, const char *title)
{
    dyh_buffer_printf(&s->sink->text, " %*s %*s", VALUE_WIDTH, title, COLUMN_WIDTH - 1, "error");
    for (int band = 0; band < DYH_BAND_KINDS; band++) {
        if (s->bands[band].low != NULL) {
            dyh_buffer_printf(&s->sink->text, " %*s band", 2 * BAND_END_WIDTH - (int)strlen("band"),
                              dyhel_band_name(band));
        }
    }
    dyh_buffer_puts(&s->sink->text, "\n");
}

static void put_narrow_row(summary *s, size_t bin, int quantity)
{
    put_value(s, quantity, dyh_result_value(s->result, 0, bin, quantity), VALUE_WIDTH);
    dyh_buffer_printf(&s->sink->text, " %*.1e", COLUMN_WIDTH - 1,
                      dyh_result_value_error(s->result, 0, bin, quantity));
    for (int band = 0; band < DYH_BAND_KINDS; band++) {
        for (int high = 0; s->bands[band].low != NULL && high < 2; high++) {
            put_value(s, quantity, band_end(s, band, high, quantity, bin), BAND_END_WIDTH);
        }
    }
    put_flags(s, bin);
}

static void put_point_block(summary *s, const int *quantities, int count)
{
    dyh_put_point_heading(s->result, &s->sink->text);
    dyh_buffer_printf(&s->sink->text, "%*s", COLUMN_WIDTH, "");
    put_narrow_titles(s, "value");
    for (int k = 0; k < count; k++) {
        dyh_buffer_printf(&s->sink->text, "%-*s", COLUMN_WIDTH, dyhel_quantity_name(quantities[k]));
        put_narrow_row(s, 0, quantities[k]);
    }
}

/* The harmonics' shares are left to the whole table. */
static void put_fiducial_block(summary *s)
{
    for (size_t bin = 0; bin < dyhel_result_bins(s->result); bin++) {
        if (dyh_row_is_first(s->result, bin)) {
            dyh_rows_put_heading(s->result, bin, &s->sink->text);
            put_narrow_titles(s, dyhel_quantity_name(DYHEL_SIGMA));
        }
        put_edges(s, bin);
        put_narrow_row(s, bin, DYHEL_SIGMA);
    }
}

/* ---- The whole ------------------------------------------------------------------------------- */

static void put_blocks(summary *s)
{
    int quantities[DYH_QUANTITIES];
    const int count = dyh_result_quantities(s->result, quantities);
    for (int first = 0, size = 0; first < count; first += size) {
        size = dyh_block_size(quantities + first, count - first);
        dyh_buffer_puts(&s->sink->text, "\n== ");
        dyh_put_block_title(s->result, quantities[first], &s->sink->text);
        if (dyh_result_is_point(s->result)) {
            put_point_block(s, quantities + first, size);
        } else if (dyhel_result_is_fiducial(s->result)) {
            put_fiducial_block(s);
        } else {
            put_wide_block(s, quantities + first, size);
        }
    }
}

/* The wide blocks have no room for the errors. */
static void describe_errors(const summary *s, dyh_buffer *text)
{
    double worst = 0;
    bool any_unresolved = false;
    for (size_t bin = 0; bin < dyhel_result_bins(s->result); bin++) {
        const double sigma = fabs(dyh_result_value(s->result, 0, bin, DYHEL_SIGMA_UL));
        const bool unresolved = (dyh_bin_flags(&s->rules, 0, bin) & DYHEL_FLAG_UNRESOLVED) != 0;
        for (int i = 0; i < DYHEL_HELICITIES && !unresolved && sigma > 0; i++) {
            worst = fmax(worst, dyh_result_value_error(s->result, 0, bin, i) / sigma);
        }
        any_unresolved = any_unresolved || unresolved;
    }
    if (worst > 0) {
        dyh_buffer_printf(text, "The largest integration error%s is %.1e of its bin's sigma_UL.",
                          any_unresolved ? " of a resolved bin" : "", worst);
    }
}

static void put_footer(summary *s)
{
    dyh_buffer *out = &s->sink->text;
    dyh_buffer text = {0};
    dyh_buffer_puts(out, "\n");
    const unsigned flags = dyh_variation_flags(&s->rules, 0);
    for (unsigned flag = 1; flag <= flags; flag *= 2) {
        if ((flags & flag) != 0) {
            dyh_buffer_printf(&text, "%s%c: %s", text.length > 0 ? "; " : "", letter_of(flag),
                              dyhel_flag_name(flag));
        }
    }
    dyh_buffer_puts(&text, flags != 0 ? ". See the warnings." : "");
    dyh_wrap_lines(&text, out);
    for (int band = 0; band < DYH_BAND_KINDS; band++) {
        if (s->bands[band].low == NULL && s->bands[band].reason.message[0] != '\0') {
            dyh_buffer_printf(&text, "Left out: %s.", s->bands[band].reason.message);
            dyh_wrap_lines(&text, out);
        }
    }
    if (!dyh_result_is_point(s->result) && !dyhel_result_is_fiducial(s->result)) {
        describe_errors(s, &text);
        dyh_wrap_lines(&text, out);
    }
    if (s->result->variations > 1) {
        dyh_buffer_printf(out, "Files (-o) and --full have every setting and all %zu variations.\n",
                          s->result->variations);
    } else {
        dyh_buffer_puts(out, "Files (-o) and --full have every setting and error.\n");
    }
}

dyhel_status dyh_summary_write(const dyhel_result *result, dyh_sink *sink, dyhel_error *error)
{
    summary s = {.result = result, .rules = dyh_flag_rules_of(result), .sink = sink};
    dyhel_status status = dyh_summary_put_header(result, &sink->text, error);
    for (int band = 0; band < DYH_BAND_KINDS && status == DYHEL_OK; band++) {
        if (band != DYHEL_BAND_SCALE_UNCORRELATED && band != DYHEL_BAND_PDF_SYMMETRIC) {
            status = dyh_band_ends_init(&s.bands[band], result, (dyhel_band)band, error);
        }
    }
    if (status == DYHEL_OK) {
        put_blocks(&s);
        put_footer(&s);
    }
    for (int band = 0; band < DYH_BAND_KINDS; band++) {
        dyh_band_ends_clear(&s.bands[band]);
    }
    sink->text.failed = sink->text.failed || s.scratch.failed;
    dyh_buffer_clear(&s.scratch);
    return status;
}
