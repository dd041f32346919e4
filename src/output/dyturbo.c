/* DYTurbo's text table, in fb. Its readers want exactly its columns, so each variation and
 * helicity has a file of its own. */
#include "output/formats.h"

#include <string.h>

#include "base/error.h"
#include "record/comments.h"
#include "text/names.h"

enum { FB_PER_PB = 1000, LONGEST_STEM = 100 };

/* "mu_r=2;mu_f=1" becomes "mu_r=2_mu_f=1". A name that loses more than that gets the number of its
 * variation too, which keeps the files apart. */
static void put_file_name(const dyhel_result *result, size_t variation, int helicity,
                          dyh_buffer *out)
{
    const dyh_label *label = &result->labels[variation];
    bool altered = strlen(label->name) > LONGEST_STEM;
    for (size_t k = 0; label->name[k] != '\0' && k < LONGEST_STEM; k++) {
        const char c = dyh_lower(label->name[k]);
        const bool safe = (c >= 'a' && c <= 'z') || strchr("0123456789_=.+-", c) != NULL;
        dyh_buffer_append(out, safe ? label->name + k : "_", 1);
        altered = altered || (!safe && label->varied != DYH_VARIED_SCALE);
    }
    if (altered) {
        dyh_buffer_printf(out, "@%zu", variation);
    }
    dyh_buffer_printf(out, "_%s.txt", dyhel_quantity_name(helicity));
}

/* What all files share, made once because there may be hundreds. */
typedef struct {
    const dyhel_result *result;
    dyh_buffer head;   /* the header and the record */
    dyh_buffer places; /* the edges of each row, the total's last, each with a terminator */
} shared_text;

/* An axis with one bin has no columns. */
static void put_place(const dyh_binning *binning, const dyh_bin *bin, dyh_buffer *out)
{
    for (int k = 0; k < DYH_AXES; k++) {
        if (binning->axes[k].bins > 1) {
            dyh_buffer_printf(out, "%s %s ", dyh_number_format(bin->low[k]).text,
                              dyh_number_format(bin->high[k]).text);
        }
    }
    dyh_buffer_append(out, "", 1);
}

/* `record` is room for a copy of the result's, with the units changed. */
static dyhel_status prepare(shared_text *text, dyh_record *record, dyhel_error *error)
{
    static const char *const columns[DYH_AXES] = {"q2lo q2hi ", "ylo yhi ", "qTlo qThi "};
    const dyh_binning *binning = &text->result->binning;
    DYH_TRY(dyh_record_copy(record, &text->result->record, error));
    DYH_TRY(dyh_record_set(record, DYH_FIELD_UNITS, "fb", error));
    dyh_bin whole = {0};
    dyh_buffer_puts(&text->head, "#");
    for (int k = 0; k < DYH_AXES; k++) {
        dyh_buffer_puts(&text->head, binning->axes[k].bins > 1 ? columns[k] : "");
        whole.low[k] = binning->axes[k].edges[0];
        whole.high[k] = binning->axes[k].edges[binning->axes[k].bins];
    }
    dyh_buffer_puts(&text->head, "PDF0  uncertainty\n");
    dyh_comments_write(record, &text->head);
    for (size_t index = 0; index < dyh_binning_count(binning); index++) {
        const dyh_bin bin = dyh_binning_bin(binning, index);
        put_place(binning, &bin, &text->places);
    }
    put_place(binning, &whole, &text->places);
    return text->head.failed || text->places.failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

/* Returns the next row's place. */
static const char *put_row(const char *place, double sigma, double error, dyh_sink *sink)
{
    dyh_buffer_puts(&sink->text, place);
    dyh_buffer_number(&sink->text, sigma * FB_PER_PB);
    dyh_buffer_puts(&sink->text, " ");
    dyh_buffer_number(&sink->text, error * FB_PER_PB);
    dyh_buffer_puts(&sink->text, "\n");
    dyh_sink_drain(sink);
    return place + strlen(place) + 1;
}

static void put_table(const shared_text *text, size_t variation, int helicity, dyh_sink *sink)
{
    const dyhel_result *result = text->result;
    dyh_buffer_puts(&sink->text, dyh_buffer_text(&text->head));
    dyh_comments_entry("variation", result->labels[variation].name, &sink->text);
    dyh_comments_entry("helicity", dyh_helicity_name(helicity), &sink->text);
    const dyh_flag_rules rules = dyh_flag_rules_of(result);
    dyh_put_flag_comments(&rules, variation, &sink->text);
    const char *place = dyh_buffer_text(&text->places);
    double sigma = 0;
    double error = 0;
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        const size_t at = dyh_result_index(result, variation, bin) + (size_t)helicity;
        place = put_row(place, result->sigma[at], result->error[at], sink);
        sigma += result->sigma[at];
        error += result->error[at];
    }
    (void)put_row(place, sigma, error, sink);
}

static dyhel_status write_table(const shared_text *text, size_t variation, int helicity,
                                const dyh_folder *folder, dyhel_error *error)
{
    dyh_buffer name = {0};
    dyh_sink sink;
    put_file_name(text->result, variation, helicity, &name);
    const dyhel_status status =
        name.failed ? DYH_NO_MEMORY(error) : dyh_folder_add(folder, name.data, &sink, error);
    dyh_buffer_clear(&name);
    DYH_TRY(status);
    put_table(text, variation, helicity, &sink);
    return dyh_folder_close(folder, &sink, error);
}

dyhel_status dyh_dyturbo_write(const dyhel_result *result, dyh_folder *folder, dyhel_error *error)
{
    if (dyh_result_is_point(result)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "%s: DYTurbo's table holds bins, not a point; use .csv or .json",
                        folder->path);
    }
    shared_text text = {.result = result};
    dyh_record record = {0};
    dyhel_status status = prepare(&text, &record, error);
    dyh_record_clear(&record);
    for (size_t k = 0; status == DYHEL_OK && k < result->variations * DYHEL_HELICITIES; k++) {
        status =
            write_table(&text, k / DYHEL_HELICITIES, (int)(k % DYHEL_HELICITIES), folder, error);
    }
    dyh_buffer_clear(&text.head);
    dyh_buffer_clear(&text.places);
    return status;
}
