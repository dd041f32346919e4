/* A HEPData submission: a table for each quantity, with its errors, and the CSV as a resource that
 * holds every variation. */
#include "output/formats.h"

#include <string.h>

#include "base/error.h"
#include "record/comments.h"
#include "record/recorded.h"

#define CSV_NAME "variations.csv"

/* HEPData takes tables of up to 10 MB. A bin needs at most 550 bytes, and 70 for a lepton axis. */
enum { BINS_PER_TABLE = 15000, FIDUCIAL_BINS_PER_TABLE = 12000 };

/* The limit is on the archive. We keep to it without counting on compression, and leave room for
 * what tar adds to each file and to the whole. */
enum { UPLOAD_BYTES = 52000000, BYTES_PER_FILE = 2048, SPARE_BYTES = 20480 };

/* The bands that a table's errors are made of. They are added in quadrature there, so only one of
 * the scale bands may be among them, or else the perturbative band, which holds it. */
enum { SCALE, PDF, BANDS };

typedef struct {
    const dyhel_result *result;
    dyhel_band theory_band;
    dyh_band_ends bands[BANDS];
    size_t bins_per_table, parts; /* the tables of each quantity */
    int quantities[DYH_QUANTITIES], quantity_count;
    bool with_csv;
    const char *left_out;
} submission;

typedef struct {
    int quantity;
    size_t first, end; /* bins */
    char name[48];
} table;

static table table_of(const submission *whole, int quantity, size_t part)
{
    const size_t bins = dyhel_result_bins(whole->result);
    table own = {.quantity = quantity, .first = part * whole->bins_per_table};
    own.end = own.first + whole->bins_per_table < bins ? own.first + whole->bins_per_table : bins;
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

static void put_axis(const dyhel_result *result, const table *own, int axis, dyh_sink *sink)
{
    static const char *const headers[DYH_AXES] = {"M", "YRAP", "PT"};
    const char *name = dyhel_result_axis_name(result, axis);
    const char *unit = dyhel_axis_unit(name);
    const bool folded = axis == DYHEL_AXIS_Y && result->binning.abs_y;
    const char *header = axis < DYH_AXES ? headers[axis] : name;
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
    const char *const labels[BANDS] = {dyhel_band_name(whole->theory_band), "PDF"};
    const dyhel_result *result = whole->result;
    const size_t place = dyh_band_row(quantity) * dyhel_result_bins(result) + bin;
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

static void put_table(const submission *whole, const table *own, dyh_sink *sink)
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

static dyhel_status write_table(const submission *whole, const table *own, const dyh_folder *folder,
                                dyhel_error *error)
{
    char file[sizeof own->name + sizeof ".yaml"];
    (void)snprintf(file, sizeof file, "%s.yaml", own->name);
    dyh_sink sink;
    DYH_TRY(dyh_folder_add(folder, file, &sink, error));
    put_table(whole, own, &sink);
    return dyh_folder_close(folder, &sink, error);
}

/* ---- The index ------------------------------------------------------------------------------- */

/* HEPData drops YAML comments, so the record goes into the submission's own comment as well. */
static void put_comment(const submission *whole, dyh_buffer *out)
{
    dyh_buffer comment = {0};
    dyh_buffer_printf(&comment, "%s in the Collins-Soper frame, computed with dyhel.\n\n",
                      whole->result->record.fiducial
                          ? "Fiducial cross sections, and the shares of the harmonics"
                          : "Helicity cross sections and angular coefficients");
    dyh_comments_write(&whole->result->record, &comment);
    for (int k = 0; k < BANDS; k++) {
        if (whole->bands[k].low == NULL && whole->bands[k].reason.message[0] != '\0') {
            dyh_comments_entry("left out", whole->bands[k].reason.message, &comment);
        }
    }
    if (whole->left_out[0] != '\0') {
        dyh_comments_entry("left out", whole->left_out, &comment);
    }
    dyh_buffer_puts(out, "comment: ");
    dyh_buffer_quoted(out, dyh_buffer_text(&comment));
    out->failed = out->failed || comment.failed;
    dyh_buffer_clear(&comment);
}

static const char *kind_of(const dyhel_result *result, int quantity)
{
    if (result->record.fiducial) {
        return quantity == DYHEL_SIGMA ? "fiducial cross section" : "share of one harmonic";
    }
    return dyh_is_coefficient(quantity) ? "angular coefficient" : "helicity cross section";
}

static void put_entry(const dyhel_result *result, const table *own, dyh_buffer *out)
{
    const bool point = dyh_result_is_point(result);
    const bool coefficient = dyh_is_coefficient(own->quantity);
    const char *observable = point ? "D3SIG/DM/DPT/DYRAP" : "SIG";
    dyh_buffer_printf(
        out, "---\nname: %s\ndescription: The %s %s %s mass, rapidity and transverse momentum",
        own->name, kind_of(result, own->quantity), dyhel_quantity_name(own->quantity),
        point ? "at one" : "in bins of");
    for (int k = DYH_AXES; k < dyh_result_axes(result); k++) {
        dyh_buffer_printf(out, ", and of %s", dyhel_result_axis_name(result, k));
    }
    dyh_buffer_printf(out, ".\ndata_file: %s.yaml\n", own->name);
    dyh_buffer_puts(out, "keywords:\n- {name: reactions, values: [");
    put_reaction(&result->record, out);
    dyh_buffer_printf(out,
                      "]}\n- {name: observables, values: [%s]}\n"
                      "- {name: cmenergies, values: [%s]}\n"
                      "- {name: phrases, values: [Drell Yan, Angular Dependence]}\n",
                      coefficient ? "POL" : observable,
                      dyh_record_text(&result->record, DYH_FIELD_SQRT_S));
}

static void put_index(const submission *whole, dyh_sink *sink)
{
    dyh_comments_write(&whole->result->record, &sink->text);
    put_comment(whole, &sink->text);
    dyh_buffer_puts(&sink->text, "\n");
    if (whole->with_csv) {
        dyh_buffer_puts(&sink->text, "additional_resources:\n- {location: " CSV_NAME
                                     ", description: Every variation and the full settings}\n");
    }
    for (size_t part = 0; part < whole->parts; part++) {
        for (int k = 0; k < whole->quantity_count; k++) {
            const table own = table_of(whole, whole->quantities[k], part);
            put_entry(whole->result, &own, &sink->text);
        }
    }
}

/* ---- Keeping to the upload limit ------------------------------------------------------------- */

/* Takes the size of a file that has been measured off the room. */
static void take_room(dyh_sink *sink, double *room)
{
    (void)dyh_sink_finish(sink, NULL); /* writing it will fail too, and say so */
    *room -= (double)sink->passed_on + BYTES_PER_FILE;
}

static bool tables_fit(const submission *whole, int quantity, double *room)
{
    double left = *room;
    for (size_t part = 0; part < whole->parts && left >= 0; part++) {
        dyh_sink sink = {.measuring = true};
        const table own = table_of(whole, quantity, part);
        put_table(whole, &own, &sink);
        take_room(&sink, &left);
    }
    *room = left >= 0 ? left : *room;
    return left >= 0;
}

static bool csv_fits(const dyhel_result *result, double room)
{
    /* A number takes at least a digit and a comma. */
    if (2 * 2 * (double)dyh_result_index(result, result->variations, 0) > room) {
        return false;
    }
    dyh_sink sink = {.measuring = true};
    (void)dyh_csv_write(result, &sink, NULL);
    take_room(&sink, &room);
    return room >= 0;
}

/* The cross section matters most and the A_i next, since the other tables follow from these. */
static int rank_of(const submission *whole, int quantity)
{
    if (quantity == whole->quantities[0]) {
        return 0;
    }
    return dyh_is_coefficient(quantity) && quantity != DYHEL_A0_MINUS_A2 ? 1 : 2;
}

/* Keeps what fits, and names the rest. */
static void choose_files(submission *whole, dyh_buffer *omitted)
{
    enum { RANKS = 3 };
    double room = UPLOAD_BYTES - SPARE_BYTES;
    dyh_sink index = {.measuring = true};
    put_index(whole, &index);
    take_room(&index, &room);
    bool fits[DYH_QUANTITIES] = {false};
    bool full = false;
    for (int rank = 0; rank < RANKS; rank++) {
        for (int k = 0; k < whole->quantity_count && !full; k++) {
            if (rank_of(whole, whole->quantities[k]) == rank) {
                fits[k] = tables_fit(whole, whole->quantities[k], &room);
                full = !fits[k];
            }
        }
    }
    whole->with_csv = !full && csv_fits(whole->result, room);
    dyh_buffer_puts(omitted, whole->with_csv ? "" : CSV_NAME " (every variation)");
    int kept = 0;
    for (int k = 0; k < whole->quantity_count; k++) {
        if (fits[k]) {
            whole->quantities[kept++] = whole->quantities[k];
        } else {
            dyh_buffer_printf(omitted, ", %s", dyhel_quantity_name(whole->quantities[k]));
        }
    }
    whole->quantity_count = kept;
}

static dyhel_status keep_to_the_limit(submission *whole, dyh_folder *folder, dyhel_error *error)
{
    dyh_buffer omitted = {0};
    choose_files(whole, &omitted);
    if (omitted.length > 0) {
        dyh_error_format(&folder->left_out,
                         "HEPData takes %d MB in all, so the submission is without %s. Merge bins, "
                         "or publish a .csv or .json elsewhere",
                         UPLOAD_BYTES / 1000000, omitted.data);
    }
    const bool failed = omitted.failed;
    dyh_buffer_clear(&omitted);
    if (whole->quantity_count == 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "%s: HEPData takes %d MB in all, too little for even one table of these "
                        "%zu bins. Merge bins, or write .csv or .json",
                        folder->path, UPLOAD_BYTES / 1000000, dyhel_result_bins(whole->result));
    }
    return failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

/* ---- The whole ------------------------------------------------------------------------------- */

static dyhel_status write_files(submission *whole, dyh_folder *folder, dyhel_error *error)
{
    whole->theory_band =
        dyh_has_perturbative_band(whole->result) ? DYHEL_BAND_PERTURBATIVE : DYHEL_BAND_SCALE;
    DYH_TRY(dyh_band_ends_init(&whole->bands[SCALE], whole->result, whole->theory_band, error));
    DYH_TRY(dyh_band_ends_init(&whole->bands[PDF], whole->result, DYHEL_BAND_PDF, error));
    DYH_TRY(keep_to_the_limit(whole, folder, error));
    dyh_sink sink;
    DYH_TRY(dyh_folder_add(folder, DYH_HEPDATA_INDEX, &sink, error));
    put_index(whole, &sink);
    DYH_TRY(dyh_folder_close(folder, &sink, error));
    for (size_t part = 0; part < whole->parts; part++) {
        for (int k = 0; k < whole->quantity_count; k++) {
            const table own = table_of(whole, whole->quantities[k], part);
            DYH_TRY(write_table(whole, &own, folder, error));
        }
    }
    if (!whole->with_csv) {
        return DYHEL_OK;
    }
    DYH_TRY(dyh_folder_add(folder, CSV_NAME, &sink, error));
    const dyhel_status status = dyh_csv_write(whole->result, &sink, error);
    DYH_TRY(dyh_folder_close(folder, &sink, error));
    return status;
}

dyhel_status dyh_hepdata_write(const dyhel_result *result, dyh_folder *folder, dyhel_error *error)
{
    submission whole = {.result = result, .with_csv = true, .left_out = folder->left_out.message};
    whole.bins_per_table = result->record.fiducial ? FIDUCIAL_BINS_PER_TABLE : BINS_PER_TABLE;
    whole.parts = (dyhel_result_bins(result) - 1) / whole.bins_per_table + 1;
    whole.quantity_count = dyh_result_quantities(result, whole.quantities);
    const dyhel_status status = write_files(&whole, folder, error);
    for (int k = 0; k < BANDS; k++) {
        dyh_band_ends_clear(&whole.bands[k]);
    }
    return status;
}
