#include "result/flags.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "text/names.h"

/* The best measurements of the A_i have errors of this size. */
static const double ERROR_THAT_MATTERS = 1e-3;
/* Who asks for a coarse precision expects errors of that order, but not ones that swamp the A_i. */
static const double PRECISIONS_EXPECTED = 10, ERROR_THAT_SWAMPS = 0.1;

const char *dyhel_flag_name(unsigned flag)
{
    switch (flag) {
    case DYHEL_FLAG_NEGATIVE:
        return "negative";
    case DYHEL_FLAG_UNRESOLVED:
        return "unresolved";
    case DYHEL_FLAG_CANCELLED:
        return "cancelled";
    default:
        return NULL;
    }
}

static bool is_whole(const dyh_record *record)
{
    static const char *const pieces[] = {"correction", "asymptotic", "remainder", "resummed term",
                                         "channel"};
    const char *calculation = dyh_record_text(record, DYH_FIELD_CALCULATION);
    for (size_t k = 0; k < sizeof pieces / sizeof *pieces; k++) {
        if (strstr(calculation, pieces[k]) != NULL) {
            return false;
        }
    }
    return true;
}

/* A proton and an antiproton tell the quark's direction; equal beams leave that to the sign of y.
 */
static bool halves_cancel(const dyh_record *record)
{
    const char *beams = dyh_record_text(record, DYH_FIELD_BEAMS);
    const bool opposite = strcmp(beams, "p pbar") == 0 || strcmp(beams, "pbar p") == 0;
    const bool one_set = strcmp(dyh_record_text(record, DYH_FIELD_PDF),
                                dyh_record_text(record, DYH_FIELD_PDF_BEAM2)) == 0;
    const bool fixed = dyh_name_equal(dyh_record_text(record, DYH_FIELD_CONVENTION),
                                      dyh_convention_name(DYH_CONVENTION_FIXED));
    return opposite ? !fixed : fixed && one_set;
}

/* Of the leptons' observables, only the decay angles depend on the convention. */
static bool shows_odd_harmonics(const dyh_record *record)
{
    return !record->fiducial || strstr(record->card, " cos_theta: ") != NULL ||
           strstr(record->card, " phi: ") != NULL;
}

/* 0 if the recorded card has none. */
static double precision_asked(const dyh_record *record)
{
    static const char key[] = "\nprecision: ";
    const char *line = strstr(record->card, key);
    double precision = 0;
    return line != NULL && dyh_number_scan(line + strlen(key), &precision) != NULL ? precision : 0;
}

dyh_flag_rules dyh_flag_rules_of(const dyhel_result *result)
{
    const dyh_record *record = &result->record;
    const double expected = fmin(PRECISIONS_EXPECTED * precision_asked(record), ERROR_THAT_SWAMPS);
    return (dyh_flag_rules){result, is_whole(record),
                            shows_odd_harmonics(record) && halves_cancel(record),
                            fmax(ERROR_THAT_MATTERS, expected)};
}

unsigned dyh_bin_flags(const dyh_flag_rules *rules, size_t variation, size_t bin)
{
    const double sigma = dyh_result_value(rules->result, variation, bin, DYHEL_SIGMA);
    const double *errors = rules->result->error + dyh_result_index(rules->result, variation, bin);
    unsigned flags = rules->whole && sigma < -errors[DYH_UL] ? DYHEL_FLAG_NEGATIVE : 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        flags |= errors[i] > rules->largest_error * fabs(sigma) ? DYHEL_FLAG_UNRESOLVED : 0;
    }
    if (rules->halves_cancel && sigma != 0 && dyh_bin_has_both_signs_of_y(rules->result, bin)) {
        flags |= DYHEL_FLAG_CANCELLED;
    }
    return flags;
}

unsigned dyh_bin_flags_anywhere(const dyh_flag_rules *rules, size_t bin)
{
    unsigned flags = 0;
    for (size_t v = 0; v < rules->result->variations; v++) {
        flags |= dyh_bin_flags(rules, v, bin);
    }
    return flags;
}

unsigned dyh_variation_flags(const dyh_flag_rules *rules, size_t variation)
{
    unsigned flags = 0;
    for (size_t bin = 0; bin < dyhel_result_bins(rules->result); bin++) {
        flags |= dyh_bin_flags(rules, variation, bin);
    }
    return flags;
}

unsigned dyh_all_flags(const dyh_flag_rules *rules)
{
    unsigned flags = 0;
    for (size_t v = 0; v < rules->result->variations; v++) {
        flags |= dyh_variation_flags(rules, v);
    }
    return flags;
}

void dyh_flags_put_names(unsigned flags, dyh_buffer *out)
{
    for (unsigned flag = 1; dyhel_flag_name(flag) != NULL; flag *= 2) {
        if ((flags & flag) != 0) {
            dyh_buffer_printf(out, "%s%s", flags % flag != 0 ? " " : "", dyhel_flag_name(flag));
        }
    }
}

void dyh_flag_put_bins(const dyh_flag_rules *rules, size_t variation, unsigned flag,
                       const char *separator, dyh_buffer *out)
{
    const char *before = "";
    for (size_t bin = 0; bin < dyhel_result_bins(rules->result); bin++) {
        if ((dyh_bin_flags(rules, variation, bin) & flag) != 0) {
            dyh_buffer_printf(out, "%s%zu", before, bin);
            before = separator;
        }
    }
}

dyhel_status dyhel_result_flags(const dyhel_result *result, size_t variation, unsigned *flags,
                                dyhel_error *error)
{
    DYH_TRY(dyh_variation_check(result, variation, error));
    const dyh_flag_rules rules = dyh_flag_rules_of(result);
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        flags[bin] = dyh_bin_flags(&rules, variation, bin);
    }
    return DYHEL_OK;
}
