/* The warning for each flag: which bins, why, and what to do. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "result/flags.h"

enum { MOST_BINS_NAMED = 8, EXAMPLES_OF_MANY = 3 };

/* The bins that have one flag. */
typedef struct {
    size_t count, central; /* in any variation, and in the central one */
    size_t first[MOST_BINS_NAMED];
    dyh_bin_box box; /* around them all */
} flagged;

static void add_bin(flagged *bins, const dyhel_result *result, size_t index)
{
    const dyh_bin_box bin = dyh_result_box(result, index);
    bins->box = bins->count == 0 ? bin : bins->box;
    for (int k = 0; k < dyh_result_axes(result); k++) {
        bins->box.low[k] = fmin(bins->box.low[k], bin.low[k]);
        bins->box.high[k] = fmax(bins->box.high[k], bin.high[k]);
    }
    if (bins->count < MOST_BINS_NAMED) {
        bins->first[bins->count] = index;
    }
    bins->count++;
}

static flagged find_bins(const dyh_flag_rules *rules, unsigned flag)
{
    flagged bins = {0};
    for (size_t index = 0; index < dyhel_result_bins(rules->result); index++) {
        if ((dyh_bin_flags_anywhere(rules, index) & flag) != 0) {
            add_bin(&bins, rules->result, index);
            bins.central += (dyh_bin_flags(rules, 0, index) & flag) != 0;
        }
    }
    return bins;
}

static void put_names(const dyhel_result *result, const size_t *bins, size_t count, dyh_buffer *out)
{
    for (size_t k = 0; k < count; k++) {
        dyh_buffer_puts(out, k > 0 ? "; " : "");
        dyh_bin_put_name(result, bins[k], out);
    }
}

static void put_bins(const dyhel_result *result, const flagged *bins, dyh_buffer *out)
{
    if (dyh_result_is_point(result)) {
        dyh_buffer_puts(out, "at this point");
    } else if (bins->count > 1 && bins->count == dyhel_result_bins(result)) {
        dyh_buffer_printf(out, "in all %zu bins", bins->count);
    } else if (bins->count > MOST_BINS_NAMED) {
        dyh_buffer_printf(out, "in %zu bins within ", bins->count);
        dyh_bin_box_put_name(result, &bins->box, out);
        dyh_buffer_puts(out, " (");
        put_names(result, bins->first, EXAMPLES_OF_MANY, out);
        dyh_buffer_puts(out, "; and the others that tables and files flag)");
    } else {
        dyh_buffer_puts(out, bins->count > 1 ? "in the bins " : "in the bin ");
        put_names(result, bins->first, bins->count, out);
    }
    if (bins->central == 0) {
        dyh_buffer_puts(out, ", though only in variations");
    } else if (bins->central < bins->count) {
        dyh_buffer_printf(out, ", in %zu of them only in variations", bins->count - bins->central);
    }
}

static void explain_negative(const dyh_flag_rules *rules, const flagged *bins, dyh_buffer *out)
{
    const bool fiducial = rules->result->record.fiducial;
    dyh_buffer_printf(out, "%s is below zero ", fiducial ? "sigma" : "sigma_UL");
    put_bins(rules->result, bins, out);
    dyh_buffer_puts(out, ". Fixed order has broken down there, or the densities are negative");
    dyh_buffer_puts(out, fiducial ? ". At low qT, and where the leptons reach their limits at qT = "
                                    "0, widen the bins or use resummation"
                                  : ", and the A_i mean nothing. At low qT, start the bins higher, "
                                    "widen them, or use resummation");
}

static void explain_unresolved(const dyh_flag_rules *rules, const flagged *bins, dyh_buffer *out)
{
    const bool fiducial = rules->result->record.fiducial;
    dyh_buffer_printf(out, "%s above %g ",
                      fiducial ? "sigma has a relative integration error"
                               : "the A_i have integration errors",
                      rules->largest_error);
    put_bins(rules->result, bins, out);
    dyh_buffer_puts(out, ". ");
    if (dyhel_result_bins(rules->result) > 1) {
        dyh_buffer_puts(out, "A bin with under a millionth of the total meets only an absolute "
                             "floor: run it alone, or merge it with its neighbours. ");
    }
    dyh_buffer_printf(out, "Where %s nearly cancels, ask for a finer precision",
                      fiducial ? "sigma" : "sigma_UL");
}

static void explain_cancelled(const dyh_flag_rules *rules, const flagged *bins, dyh_buffer *out)
{
    const dyh_record *record = &rules->result->record;
    const char *convention = dyh_record_text(record, DYH_FIELD_CONVENTION);
    const bool fixed = strcmp(convention, dyh_convention_name(DYH_CONVENTION_FIXED)) == 0;
    dyh_buffer_printf(out,
                      "with %s beams, the convention %s cancels A1, A4, A5 and A7 between y "
                      "and -y, wholly or in part, ",
                      dyh_record_text(record, DYH_FIELD_BEAMS), convention);
    put_bins(rules->result, bins, out);
    dyh_buffer_printf(out, ". Set convention: %s", fixed ? "lhc or paper" : "fixed");
}

dyhel_status dyh_result_warn_of_flags(dyhel_result *result, dyhel_error *error)
{
    static const struct {
        unsigned flag;
        void (*explain)(const dyh_flag_rules *, const flagged *, dyh_buffer *);
    } warnings[] = {{DYHEL_FLAG_NEGATIVE, explain_negative},
                    {DYHEL_FLAG_UNRESOLVED, explain_unresolved},
                    {DYHEL_FLAG_CANCELLED, explain_cancelled}};
    const dyh_flag_rules rules = dyh_flag_rules_of(result);
    const unsigned present = dyh_all_flags(&rules);
    dyhel_status status = DYHEL_OK;
    for (size_t k = 0; k < sizeof warnings / sizeof *warnings && status == DYHEL_OK; k++) {
        dyh_buffer text = {0};
        dyh_buffer_printf(&text, "%s: ", dyhel_flag_name(warnings[k].flag));
        if (!text.failed) {
            dyh_record_drop_notes(&result->record, text.data);
        }
        if ((present & warnings[k].flag) != 0) {
            const flagged bins = find_bins(&rules, warnings[k].flag);
            warnings[k].explain(&rules, &bins, &text);
            status =
                text.failed ? DYH_NO_MEMORY(error) : dyh_result_add_note(result, text.data, error);
        }
        dyh_buffer_clear(&text);
    }
    return status;
}
