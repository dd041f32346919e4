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
static void put_file_name(const dyhel_result *result, size_t variation, int quantity,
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
    dyh_buffer_printf(out, "_%s.txt", dyhel_quantity_name(quantity));
}

/* What all files share, made once because there may be hundreds. */
typedef struct {
    const dyhel_result *result;
    dyh_buffer head;   /* the header and the record */
    dyh_buffer places; /* the edges of each row, the total's last, each with a terminator */
} shared_text;

/* An axis with one bin has no columns. */
static void put_place(const dyhel_result *result, const dyh_bin_box *bin, dyh_buffer *out)
{
    for (int k = 0; k < dyh_result_axes(result); k++) {
        if (dyh_result_axis(result, k)->bins > 1) {
            dyh_buffer_printf(out, "%s %s ", dyh_number_format(bin->low[k]).text,
                              dyh_number_format(bin->high[k]).text);
        }
    }
    dyh_buffer_append(out, "", 1);
}

/* `record` is room for a copy of the result's, with the units changed. */
static dyhel_status prepare(shared_text *text, dyh_record *record, dyhel_error *error)
{
    static const char *const columns[DYH_BOSON_AXES] = {"q2", "y", "qT"};
    const dyhel_result *result = text->result;
    DYH_TRY(dyh_record_copy(record, &text->result->record, error));
    DYH_TRY(dyh_record_set(record, DYH_FIELD_UNITS, "fb", error));
    dyh_bin_box whole = {0};
    dyh_buffer_puts(&text->head, "#");
    for (int k = 0; k < dyh_result_axes(result); k++) {
        const dyh_axis *axis = dyh_result_axis(result, k);
        const char *name = k < DYH_BOSON_AXES ? columns[k] : dyhel_result_axis_name(result, k);
        if (axis->bins > 1) {
            dyh_buffer_printf(&text->head, "%slo %shi ", name, name);
        }
        whole.low[k] = dyh_axis_low(axis);
        whole.high[k] = dyh_axis_high(axis);
    }
    dyh_buffer_puts(&text->head, "PDF0  uncertainty\n");
    dyh_comments_write(record, &text->head);
    for (size_t index = 0; index < dyhel_result_bins(result); index++) {
        const dyh_bin_box bin = dyh_result_box(result, index);
        put_place(result, &bin, &text->places);
    }
    put_place(result, &whole, &text->places);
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

static void put_table(const shared_text *text, size_t variation, int quantity, dyh_sink *sink)
{
    const dyhel_result *result = text->result;
    dyh_buffer_puts(&sink->text, dyh_buffer_text(&text->head));
    dyh_comments_entry("variation", result->labels[variation].name, &sink->text);
    dyh_comments_entry("helicity", quantity == DYHEL_SIGMA ? "all" : dyh_helicity_name(quantity),
                       &sink->text);
    const dyh_flag_rules rules = dyh_flag_rules_of(result);
    dyh_put_flag_comments(&rules, variation, &sink->text);
    const char *place = dyh_buffer_text(&text->places);
    double sigma = 0;
    double error = 0;
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        const double own = dyh_result_value(result, variation, bin, quantity);
        const double own_error = dyh_result_value_error(result, variation, bin, quantity);
        place = put_row(place, own, own_error, sink);
        sigma += own;
        error += own_error;
    }
    (void)put_row(place, sigma, error, sink);
}

static dyhel_status write_table(const shared_text *text, size_t variation, int quantity,
                                const dyh_folder *folder, dyhel_error *error)
{
    dyh_buffer name = {0};
    dyh_sink sink;
    put_file_name(text->result, variation, quantity, &name);
    const dyhel_status status =
        name.failed ? DYH_NO_MEMORY(error) : dyh_folder_add(folder, name.data, &sink, error);
    dyh_buffer_clear(&name);
    DYH_TRY(status);
    put_table(text, variation, quantity, &sink);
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
    int quantities[DYH_QUANTITIES];
    const int count = dyh_result_quantities(result, quantities);
    for (size_t v = 0; v < result->variations; v++) {
        for (int k = 0; status == DYHEL_OK && k < count && !dyh_is_coefficient(quantities[k]);
             k++) {
            status = write_table(&text, v, quantities[k], folder, error);
        }
    }
    dyh_buffer_clear(&text.head);
    dyh_buffer_clear(&text.places);
    return status;
}
