/* The central values of one quantity, with their errors. */
#include "output/hepdata/submission.h"

#include <string.h>

#include "record/comments.h"

dyh_submission_table dyh_submission_table_of(const dyh_submission *whole, int quantity, size_t part)
{
    const size_t bins = dyhel_result_bins(whole->result);
    dyh_submission_table own = {.quantity = quantity, .first = part * whole->bins_per_table};
    own.end = own.first + whole->bins_per_table < bins ? own.first + whole->bins_per_table : bins;
    (void)snprintf(own.name, sizeof own.name, whole->parts > 1 ? "%s_part%zu" : "%s",
                   dyhel_quantity_name(own.quantity), part + 1);
    return own;
}

static bool field_is(const dyh_record *record, dyh_field field, const char *text)
{
    return strcmp(dyh_record_text(record, field), text) == 0;
}

void dyh_submission_put_reaction(const dyh_record *record, dyh_buffer *out)
{
    const char *beams = dyh_record_text(record, DYH_FIELD_BEAMS);
    const char *second = strchr(beams, ' ');
    const char *w = field_is(record, DYH_FIELD_BOSON, "W+") ? "W+" : "W-";
    dyh_buffer_printf(out, "\"%s %s --> %s X\"", strncmp(beams, "pbar", 4) == 0 ? "PBAR" : "P",
                      second != NULL && strcmp(second, " pbar") == 0 ? "PBAR" : "P",
                      field_is(record, DYH_FIELD_BOSON, "Z") ? "Z0" : w);
}

static void put_axis(const dyhel_result *result, const dyh_submission_table *own, int axis,
                     dyh_sink *sink)
{
    static const char *const headers[DYH_BOSON_AXES] = {"M", "YRAP", "PT"};
    const char *name = dyhel_result_axis_name(result, axis);
    const char *unit = dyhel_axis_unit(name);
    const bool folded = axis == DYHEL_AXIS_Y && result->binning.abs_y;
    const char *header = axis < DYH_BOSON_AXES ? headers[axis] : name;
    dyh_buffer_printf(&sink->text, "- header: {name: %s%s%s}\n  values:\n",
                      folded ? "ABS(YRAP)" : header, unit[0] != '\0' ? ", units: " : "", unit);
    for (size_t bin = own->first; bin < own->end; bin++) {
        const size_t place = dyh_axis_place(result, axis, bin);
        const dyh_number_text low = dyh_number_format(dyh_finite_edge(result, axis, place));
        const dyh_number_text high = dyh_number_format(dyh_finite_edge(result, axis, place + 1));
        if (dyh_result_is_point(result)) {
            dyh_buffer_printf(&sink->text, "  - {value: %s}\n", low.text);
        } else {
            dyh_buffer_printf(&sink->text, "  - {low: %s, high: %s}\n", low.text, high.text);
        }
        dyh_sink_drain(sink);
    }
}

static void put_qualifiers(const dyh_record *record, dyh_buffer *out)
{
    static const dyh_field texts[] = {DYH_FIELD_CALCULATION, DYH_FIELD_PDF, DYH_FIELD_CONVENTION};
    dyh_buffer_puts(out, "  qualifiers:\n  - {name: RE, value: ");
    dyh_submission_put_reaction(record, out);
    dyh_buffer_printf(out, "}\n  - {name: SQRT(S), units: GeV, value: %s}\n",
                      dyh_record_text(record, DYH_FIELD_SQRT_S));
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
        dyh_buffer_printf(out, "  - {name: %s, value: ", dyh_field_name(texts[k]));
        dyh_buffer_quoted(out, dyh_record_text(record, texts[k]));
        dyh_buffer_puts(out, "}\n");
    }
}

/* HEPData rejects a point whose errors are all zero, so such a point gets none. */
static void put_value(const dyh_submission *whole, int quantity, size_t bin, dyh_buffer *out)
{
    const char *const labels[DYH_SUBMITTED_BANDS] = {dyhel_band_name(whole->theory_band), "PDF"};
    const dyhel_result *result = whole->result;
    const size_t place = dyh_band_row(quantity) * dyhel_result_bins(result) + bin;
    const double value = dyh_result_value(result, 0, bin, quantity);
    const double error = dyh_result_value_error(result, 0, bin, quantity);
    double minus[DYH_SUBMITTED_BANDS] = {0};
    double plus[DYH_SUBMITTED_BANDS] = {0};
    bool any = error != 0;
    for (int k = 0; k < DYH_SUBMITTED_BANDS; k++) {
        if (whole->bands[k].low != NULL) {
            minus[k] = whole->bands[k].low[place] - value;
            plus[k] = whole->bands[k].high[place] - value;
            any = any || minus[k] != 0 || plus[k] != 0;
        }
    }
    dyh_buffer_printf(out, "  - value: %s\n", dyh_number_format(value).text);
    if (!any) {
        return;
    }
    dyh_buffer_printf(out, "    errors:\n    - {label: integration, symerror: %s}\n",
                      dyh_number_format(error).text);
    for (int k = 0; k < DYH_SUBMITTED_BANDS; k++) {
        if (whole->bands[k].low != NULL) {
            dyh_buffer_printf(out, "    - {label: %s, asymerror: {minus: %s, plus: %s}}\n",
                              labels[k], dyh_number_format(minus[k]).text,
                              dyh_number_format(plus[k]).text);
        }
    }
}

/* A second column, if the central variation has flags. HEPData writes a dash for no entry. */
static void put_flags(const dyhel_result *result, const dyh_submission_table *own, dyh_sink *sink)
{
    const dyh_flag_rules rules = dyh_flag_rules_of(result);
    if (dyh_variation_flags(&rules, 0) == 0) {
        return;
    }
    dyh_buffer_puts(&sink->text, "- header: {name: flags}\n  values:\n");
    for (size_t bin = own->first; bin < own->end; bin++) {
        const unsigned flags = dyh_bin_flags(&rules, 0, bin);
        dyh_buffer_puts(&sink->text, flags != 0 ? "  - value: " : "  - value: '-'");
        dyh_flags_put_names(flags, &sink->text);
        dyh_buffer_puts(&sink->text, "\n");
        dyh_sink_drain(sink);
    }
}

void dyh_submission_put_table(const dyh_submission *whole, const dyh_submission_table *own,
                              dyh_sink *sink)
{
    const dyh_record *record = &whole->result->record;
    dyh_comments_write(record, &sink->text);
    dyh_buffer_puts(&sink->text, "independent_variables:\n");
    for (int k = 0; k < dyh_result_axes(whole->result); k++) {
        put_axis(whole->result, own, k, sink);
    }
    dyh_buffer_printf(&sink->text, "dependent_variables:\n- header: {name: %s",
                      dyhel_quantity_name(own->quantity));
    if (!dyh_is_coefficient(own->quantity)) {
        dyh_buffer_puts(&sink->text, ", units: ");
        dyh_buffer_quoted(&sink->text, dyh_record_text(record, DYH_FIELD_UNITS));
    }
    dyh_buffer_puts(&sink->text, "}\n");
    put_qualifiers(record, &sink->text);
    dyh_buffer_puts(&sink->text, "  values:\n");
    for (size_t bin = own->first; bin < own->end; bin++) {
        put_value(whole, own->quantity, bin, &sink->text);
        dyh_sink_drain(sink);
    }
    put_flags(whole->result, own, sink);
}
