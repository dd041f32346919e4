/* A HEPData submission: a table for each quantity, with its errors, and the CSV as a resource that
 * holds every variation. */
#include "output/formats.h"

#include <string.h>

#include "base/error.h"
#include "record/comments.h"
#include "record/recorded.h"

#define CSV_NAME "variations.csv"

/* HEPData takes tables of up to 10 MB, and a bin needs at most 550 bytes. */
enum { BINS_PER_TABLE = 15000 };

/* The bands that a table's errors are made of. They are added in quadrature there, so only one of
 * the scale bands may be among them. */
enum { SCALE, PDF, BANDS };

typedef struct {
    const dyhel_result *result;
    dyh_band_ends bands[BANDS];
    size_t parts; /* tables for each quantity */
} submission;

typedef struct {
    int quantity;
    size_t first, end; /* bins */
    char name[48];
} table;

static table table_of(const submission *whole, size_t index)
{
    const size_t part = index / DYH_QUANTITIES;
    const size_t bins = dyhel_result_bins(whole->result);
    table own = {.quantity = (int)(index % DYH_QUANTITIES), .first = part * BINS_PER_TABLE};
    own.end = own.first + BINS_PER_TABLE < bins ? own.first + BINS_PER_TABLE : bins;
    (void)snprintf(own.name, sizeof own.name, whole->parts > 1 ? "%s_part%zu" : "%s",
                   dyhel_quantity_name(own.quantity), part + 1);
    return own;
}

static bool field_is(const dyh_record *record, dyh_field field, const char *text)
{
    return strcmp(dyh_record_text(record, field), text) == 0;
}

static void put_reaction(const dyh_record *record, dyh_buffer *out)
{
    const char *beams = dyh_record_text(record, DYH_FIELD_BEAMS);
    const char *second = strchr(beams, ' ');
    const char *w = field_is(record, DYH_FIELD_BOSON, "W+") ? "W+" : "W-";
    dyh_buffer_printf(out, "\"%s %s --> %s X\"", strncmp(beams, "pbar", 4) == 0 ? "PBAR" : "P",
                      second != NULL && strcmp(second, " pbar") == 0 ? "PBAR" : "P",
                      field_is(record, DYH_FIELD_BOSON, "Z") ? "Z0" : w);
}

/* ---- Tables ---------------------------------------------------------------------------------- */

static void put_axis(const dyhel_result *result, const table *own, dyhel_axis axis, dyh_sink *sink)
{
    static const char *const headers[DYH_AXES] = {"M, units: GeV", "YRAP", "PT, units: GeV"};
    const dyh_axis *axes = result->binning.axes;
    const bool folded = axis == DYHEL_AXIS_Y && result->binning.abs_y;
    size_t stride = 1;
    for (int k = (int)axis + 1; k < DYH_AXES; k++) {
        stride *= axes[k].bins;
    }
    dyh_buffer_printf(&sink->text, "- header: {name: %s}\n  values:\n",
                      folded ? "ABS(YRAP)" : headers[axis]);
    for (size_t bin = own->first; bin < own->end; bin++) {
        const size_t place = bin / stride % axes[axis].bins;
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
    put_reaction(record, out);
    dyh_buffer_printf(out, "}\n  - {name: SQRT(S), units: GeV, value: %s}\n",
                      dyh_record_text(record, DYH_FIELD_SQRT_S));
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
        dyh_buffer_printf(out, "  - {name: %s, value: ", dyh_field_name(texts[k]));
        dyh_buffer_quoted(out, dyh_record_text(record, texts[k]));
        dyh_buffer_puts(out, "}\n");
    }
}

/* HEPData rejects a point whose errors are all zero, so such a point gets none. */
static void put_value(const submission *whole, int quantity, size_t bin, dyh_buffer *out)
{
    static const char *const labels[BANDS] = {"scale", "PDF"};
    const dyhel_result *result = whole->result;
    const size_t place = (size_t)quantity * dyhel_result_bins(result) + bin;
    const double value = dyh_result_value(result, 0, bin, quantity);
    const double error = dyh_result_value_error(result, 0, bin, quantity);
    double minus[BANDS] = {0};
    double plus[BANDS] = {0};
    bool any = error != 0;
    for (int k = 0; k < BANDS; k++) {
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
    for (int k = 0; k < BANDS; k++) {
        if (whole->bands[k].low != NULL) {
            dyh_buffer_printf(out, "    - {label: %s, asymerror: {minus: %s, plus: %s}}\n",
                              labels[k], dyh_number_format(minus[k]).text,
                              dyh_number_format(plus[k]).text);
        }
    }
}

/* A second column, if the central variation has flags. HEPData writes a dash for no entry. */
static void put_flags(const dyhel_result *result, const table *own, dyh_sink *sink)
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

static dyhel_status write_table(const submission *whole, const table *own, const dyh_folder *folder,
                                dyhel_error *error)
{
    const dyh_record *record = &whole->result->record;
    char file[sizeof own->name + sizeof ".yaml"];
    (void)snprintf(file, sizeof file, "%s.yaml", own->name);
    dyh_sink sink;
    DYH_TRY(dyh_folder_add(folder, file, &sink, error));
    dyh_comments_write(record, &sink.text);
    dyh_buffer_puts(&sink.text, "independent_variables:\n");
    for (int k = 0; k < DYH_AXES; k++) {
        put_axis(whole->result, own, (dyhel_axis)k, &sink);
    }
    dyh_buffer_printf(&sink.text, "dependent_variables:\n- header: {name: %s",
                      dyhel_quantity_name(own->quantity));
    if (own->quantity < DYHEL_A0) {
        dyh_buffer_puts(&sink.text, ", units: ");
        dyh_buffer_quoted(&sink.text, dyh_record_text(record, DYH_FIELD_UNITS));
    }
    dyh_buffer_puts(&sink.text, "}\n");
    put_qualifiers(record, &sink.text);
    dyh_buffer_puts(&sink.text, "  values:\n");
    for (size_t bin = own->first; bin < own->end; bin++) {
        put_value(whole, own->quantity, bin, &sink.text);
        dyh_sink_drain(&sink);
    }
    put_flags(whole->result, own, &sink);
    return dyh_folder_close(folder, &sink, error);
}

/* ---- The index ------------------------------------------------------------------------------- */

/* HEPData drops YAML comments, so the record goes into the submission's own comment as well. */
static void put_comment(const submission *whole, dyh_buffer *out)
{
    dyh_buffer comment = {0};
    dyh_buffer_puts(&comment, "Helicity cross sections and angular coefficients in the "
                              "Collins-Soper frame, computed with dyhel.\n\n");
    dyh_comments_write(&whole->result->record, &comment);
    for (int k = 0; k < BANDS; k++) {
        if (whole->bands[k].low == NULL && whole->bands[k].reason.message[0] != '\0') {
            dyh_comments_entry("left out", whole->bands[k].reason.message, &comment);
        }
    }
    dyh_buffer_puts(out, "comment: ");
    dyh_buffer_quoted(out, dyh_buffer_text(&comment));
    out->failed = out->failed || comment.failed;
    dyh_buffer_clear(&comment);
}

static void put_entry(const dyhel_result *result, const table *own, dyh_buffer *out)
{
    const bool point = dyh_result_is_point(result);
    const bool coefficient = own->quantity >= DYHEL_A0;
    const char *observable = point ? "D3SIG/DM/DPT/DYRAP" : "SIG";
    dyh_buffer_printf(out, "---\nname: %s\ndescription: The %s %s %s.\ndata_file: %s.yaml\n",
                      own->name, coefficient ? "angular coefficient" : "helicity cross section",
                      dyhel_quantity_name(own->quantity),
                      point ? "at one mass, rapidity and transverse momentum"
                            : "in bins of mass, rapidity and transverse momentum",
                      own->name);
    dyh_buffer_puts(out, "keywords:\n- {name: reactions, values: [");
    put_reaction(&result->record, out);
    dyh_buffer_printf(out,
                      "]}\n- {name: observables, values: [%s]}\n"
                      "- {name: cmenergies, values: [%s]}\n"
                      "- {name: phrases, values: [Drell Yan, Angular Dependence]}\n",
                      coefficient ? "POL" : observable,
                      dyh_record_text(&result->record, DYH_FIELD_SQRT_S));
}

static dyhel_status write_index(const submission *whole, const dyh_folder *folder,
                                dyhel_error *error)
{
    dyh_sink sink;
    DYH_TRY(dyh_folder_add(folder, DYH_HEPDATA_INDEX, &sink, error));
    dyh_comments_write(&whole->result->record, &sink.text);
    put_comment(whole, &sink.text);
    dyh_buffer_puts(&sink.text, "\nadditional_resources:\n- {location: " CSV_NAME
                                ", description: Every variation and the full settings}\n");
    for (size_t k = 0; k < whole->parts * DYH_QUANTITIES; k++) {
        const table own = table_of(whole, k);
        put_entry(whole->result, &own, &sink.text);
    }
    return dyh_folder_close(folder, &sink, error);
}

static dyhel_status write_files(submission *whole, const dyh_folder *folder, dyhel_error *error)
{
    DYH_TRY(dyh_band_ends_init(&whole->bands[SCALE], whole->result, DYHEL_BAND_SCALE, error));
    DYH_TRY(dyh_band_ends_init(&whole->bands[PDF], whole->result, DYHEL_BAND_PDF, error));
    DYH_TRY(write_index(whole, folder, error));
    for (size_t k = 0; k < whole->parts * DYH_QUANTITIES; k++) {
        const table own = table_of(whole, k);
        DYH_TRY(write_table(whole, &own, folder, error));
    }
    dyh_sink sink;
    DYH_TRY(dyh_folder_add(folder, CSV_NAME, &sink, error));
    const dyhel_status status = dyh_csv_write(whole->result, &sink, error);
    DYH_TRY(dyh_folder_close(folder, &sink, error));
    return status;
}

dyhel_status dyh_hepdata_write(const dyhel_result *result, dyh_folder *folder, dyhel_error *error)
{
    submission whole = {.result = result,
                        .parts = (dyhel_result_bins(result) - 1) / BINS_PER_TABLE + 1};
    const dyhel_status status = write_files(&whole, folder, error);
    for (int k = 0; k < BANDS; k++) {
        dyh_band_ends_clear(&whole.bands[k]);
    }
    return status;
}
