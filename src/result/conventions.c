/* The names of the sign conventions, and taking a result from one to another. */
#include "base/error.h"
#include "result/derived.h"
#include "result/flags.h"
#include "text/names.h"

static const char *const conventions[] = {[DYH_CONVENTION_PAPER] = "paper",
                                          [DYH_CONVENTION_LHC] = "lhc",
                                          [DYH_CONVENTION_FIXED] = "fixed",
                                          NULL};

const char *dyh_convention_name(dyh_convention convention)
{
    return conventions[convention];
}

dyhel_status dyh_convention_named(const char *name, dyh_convention *convention, dyhel_error *error)
{
    const int place = name != NULL ? dyh_name_find(name, conventions) : -1;
    if (place < 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the convention must be paper, lhc or fixed");
    }
    *convention = (dyh_convention)place;
    return DYHEL_OK;
}

static double sign_between(dyh_convention from, dyh_convention to, int helicity, bool negative_y)
{
    return dyh_convention_sign(from, helicity, negative_y) *
           dyh_convention_sign(to, helicity, negative_y);
}

static dyhel_status convert_bin(const dyhel_result *result, size_t index, dyh_convention from,
                                dyh_convention to, dyhel_result *converted, dyhel_error *error)
{
    const bool negative_y = dyh_result_box(result, index).low[DYHEL_AXIS_Y] < 0;
    const bool both_signs = dyh_bin_has_both_signs_of_y(result, index);
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        const double sign = sign_between(from, to, i, negative_y);
        if (both_signs && sign != sign_between(from, to, i, !negative_y)) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "a bin that sums both signs of y cannot go from the convention %s to "
                            "%s: run again with convention: %s",
                            dyh_convention_name(from), dyh_convention_name(to),
                            dyh_convention_name(to));
        }
        for (size_t v = 0; v < result->variations; v++) {
            const size_t at = dyh_result_index(result, v, index) + (size_t)i;
            converted->sigma[at] = sign * result->sigma[at] + 0.0; /* never -0 */
            converted->error[at] = result->error[at];
        }
    }
    return DYHEL_OK;
}

static dyhel_status convert(const dyhel_result *result, const char *name, dyhel_result **converted,
                            dyhel_error *error)
{
    dyh_convention from = DYH_CONVENTION_PAPER;
    dyh_convention to = DYH_CONVENTION_PAPER;
    DYH_TRY(
        dyh_convention_named(dyh_record_text(&result->record, DYH_FIELD_CONVENTION), &from, error));
    DYH_TRY(dyh_convention_named(name, &to, error));
    if (result->record.fiducial && from != to) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "with cuts or bins in the leptons, the convention only defines cos_theta "
                        "and phi: run again with convention: %s",
                        dyh_convention_name(to));
    }
    DYH_TRY(dyh_derived_allocate(result, &result->binning, &result->leptons, converted, error));
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        DYH_TRY(convert_bin(result, bin, from, to, *converted, error));
    }
    DYH_TRY(dyh_record_set(&(*converted)->record, DYH_FIELD_CONVENTION, dyh_convention_name(to),
                           error));
    DYH_TRY(dyh_result_warn_of_flags(*converted, error));
    return dyh_derived_amend_card(*converted, "convention", dyh_convention_name(to), error);
}

dyhel_status dyhel_result_convert(const dyhel_result *result, const char *convention,
                                  dyhel_result **converted, dyhel_error *error)
{
    *converted = NULL;
    return dyh_result_keep_if(convert(result, convention, converted, error), converted);
}
