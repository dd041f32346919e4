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

/* An axis with one bin has no columns. */
static void put_row(const dyh_binning *binning, const dyh_bin *bin, double sigma, double error,
                    dyh_buffer *out)
{
    for (int k = 0; k < DYH_AXES; k++) {
        for (int side = 0; side < 2 && binning->axes[k].bins > 1; side++) {
            dyh_buffer_number(out, side == 0 ? bin->low[k] : bin->high[k]);
            dyh_buffer_puts(out, " ");
        }
    }
    dyh_buffer_number(out, sigma * FB_PER_PB);
    dyh_buffer_puts(out, " ");
    dyh_buffer_number(out, error * FB_PER_PB);
    dyh_buffer_puts(out, "\n");
}

static void put_table(const dyhel_result *result, const dyh_record *record, size_t variation,
                      int helicity, dyh_sink *sink)
{
    static const char *const columns[DYH_AXES] = {"q2lo q2hi ", "ylo yhi ", "qTlo qThi "};
    const dyh_binning *binning = &result->binning;
    dyh_bin whole = {0};
    dyh_buffer_puts(&sink->text, "#");
    for (int k = 0; k < DYH_AXES; k++) {
        dyh_buffer_puts(&sink->text, binning->axes[k].bins > 1 ? columns[k] : "");
        whole.low[k] = binning->axes[k].edges[0];
        whole.high[k] = binning->axes[k].edges[binning->axes[k].bins];
    }
    dyh_buffer_puts(&sink->text, "PDF0  uncertainty\n");
    dyh_comments_write(record, &sink->text);
    dyh_comments_entry("variation", result->labels[variation].name, &sink->text);
    dyh_comments_entry("helicity", dyh_helicity_name(helicity), &sink->text);
    double sigma = 0;
    double error = 0;
    for (size_t index = 0; index < dyhel_result_bins(result); index++) {
        const dyh_bin bin = dyh_binning_bin(binning, index);
        const size_t at = dyh_result_index(result, variation, index) + (size_t)helicity;
        put_row(binning, &bin, result->sigma[at], result->error[at], &sink->text);
        sigma += result->sigma[at];
        error += result->error[at];
        dyh_sink_drain(sink);
    }
    put_row(binning, &whole, sigma, error, &sink->text);
}

static dyhel_status write_table(const dyhel_result *result, const dyh_record *record,
                                size_t variation, int helicity, const dyh_folder *folder,
                                dyhel_error *error)
{
    dyh_buffer name = {0};
    dyh_sink sink;
    put_file_name(result, variation, helicity, &name);
    const dyhel_status status =
        name.failed ? DYH_NO_MEMORY(error) : dyh_folder_add(folder, name.data, &sink, error);
    dyh_buffer_clear(&name);
    DYH_TRY(status);
    put_table(result, record, variation, helicity, &sink);
    return dyh_folder_close(folder, &sink, error);
}

dyhel_status dyh_dyturbo_write(const dyhel_result *result, dyh_folder *folder, dyhel_error *error)
{
    if (dyh_result_is_point(result)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "%s: DYTurbo's table holds bins, not a point; use .csv or .json",
                        folder->path);
    }
    dyh_record record = {0};
    dyhel_status status = dyh_record_copy(&record, &result->record, error);
    status = status == DYHEL_OK ? dyh_record_set(&record, DYH_FIELD_UNITS, "fb", error) : status;
    for (size_t k = 0; status == DYHEL_OK && k < result->variations * DYHEL_HELICITIES; k++) {
        status = write_table(result, &record, k / DYHEL_HELICITIES, (int)(k % DYHEL_HELICITIES),
                             folder, error);
    }
    dyh_record_clear(&record);
    return status;
}
