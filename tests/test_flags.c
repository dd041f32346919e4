/* Which bins are flagged, and what the warnings say. tests/python/test_misleading_results.py has
 * whole runs, and the flags in each file format. */
#include "support/check.h"
#include "support/results.h"

#include <stdio.h>
#include <string.h>

#include "result/flags.h"

enum { BINS = 24 };

static dyhel_error error;

/* A sample with the bins of SAMPLE_CARD, but for rapidity, and these further entries. */
static dyhel_result *sample_with(const char *entries, const char *rapidities)
{
    char card[300];
    (void)snprintf(
        card, sizeof card,
        "{boson: Z, sqrt_s: 8000, %s, bins: {m: [80, 90, 100], %s, qt: [1, 2, 4, 8, 16]}}", entries,
        rapidities);
    return sample_result((sample){.card = card, .scales = 7});
}

static unsigned flags_of(const dyhel_result *result, size_t variation, size_t bin)
{
    unsigned flags[BINS];
    assert_ok(dyhel_result_flags(result, variation, flags, &error), &error);
    return flags[bin];
}

/* "" if there is none. */
static const char *warning_of(dyhel_result *result)
{
    assert_ok(dyh_result_warn_of_flags(result, &error), &error);
    assert_null(dyhel_result_note(result, 1));
    return dyhel_result_note(result, 0) != NULL ? dyhel_result_note(result, 0) : "";
}

static void only_a_whole_cross_section_must_be_positive(void **state)
{
    (void)state;
    static const char *const entries[] = {"order: nlo",        "order: lo",
                                          "order: correction", "term: remainder",
                                          "term: asymptotic",  "channel: qg"};
    for (size_t k = 0; k < sizeof entries / sizeof *entries; k++) {
        dyhel_result *result = sample_with(entries[k], "y: [-2, 0, 0.3, 2]");
        assert_string_equal(warning_of(result), "");
        sample_sigma(result, "central", 5)[DYH_UL] = -1;
        assert_int_equal(flags_of(result, 0, 5), k < 2 ? DYHEL_FLAG_NEGATIVE : 0);
        assert_int_equal(flags_of(result, 0, 4) + flags_of(result, 1, 5), 0);
        dyhel_result_free(result);
    }
}

static void warnings_name_the_bins(void **state)
{
    (void)state;
    dyhel_result *result = sample_result((sample){.scales = 7});
    sample_sigma(result, "mu_r=2;mu_f=1", 5)[DYH_UL] = -1;
    assert_contains(warning_of(result), "negative: sigma_UL is below zero in the bin 80 < m < 90, "
                                        "0 < y < 0.3, 2 < qT < 4, though only in variations.");
    sample_sigma(result, "central", 0)[DYH_UL] = -1;
    assert_contains(warning_of(result),
                    "1 < qT < 2; 80 < m < 90, 0 < y < 0.3, 2 < qT < 4, in 1 of");
    for (size_t bin = 0; bin < BINS; bin += 2) {
        sample_sigma(result, "central", bin)[DYH_UL] = -1;
    }
    assert_contains(warning_of(result), "in 13 bins within 80 < m < 100, -2 < y < 2, 1 < qT < 8 (");
    unsigned flags[BINS];
    assert_int_equal(dyhel_result_flags(result, 7, flags, &error), DYHEL_BAD_INPUT);
    dyhel_result_free(result);
}

static void errors_count_against_the_precision_asked(void **state)
{
    (void)state;
    static const struct {
        const char *precision;
        dyh_estimate estimate;
        unsigned flags;
    } cases[] = {
        {"precision: 1e-5", {{1e-9}, {0, 0.9e-12}, 0}, 0},
        {"precision: 1e-5", {{1e-9}, {0, 1.1e-12}, 0}, DYHEL_FLAG_UNRESOLVED},
        {"precision: 1e-2", {{1}, {0.05}, 0}, 0},
        {"precision: 0.5", {{1}, {0.2}, 0}, DYHEL_FLAG_UNRESOLVED},
        {"precision: 1e-5", {{-1e-15}, {1e-12}, 0}, DYHEL_FLAG_UNRESOLVED},
        {"precision: 1e-5", {{0}, {1e-12}, 0}, DYHEL_FLAG_UNRESOLVED},
        {"precision: 1e-5", {{0}, {0}, 0}, 0},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyhel_result *result = sample_with(cases[k].precision, "y: [0, 1]");
        dyh_result_store(result, 0, 2, &cases[k].estimate);
        assert_int_equal(flags_of(result, 0, 2), cases[k].flags);
        dyhel_result_free(result);
    }
}

static void a_convention_that_does_not_suit_the_beams_cancels(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"beams: [p, pbar]", "abs_y: [1, 2]", "Set convention: fixed"},
        {"beams: [pbar, p], convention: lhc", "y: [-1, 2]", "Set convention: fixed"},
        {"convention: fixed", "y: [-1, 1]", "Set convention: lhc"},
        {"beams: [pbar, pbar], convention: fixed", "abs_y: [0, 1]", "Set convention: lhc"},
        {"beams: [p, pbar]", "y: [-1, 0, 1]", NULL},
        {"beams: [p, pbar], convention: fixed", "abs_y: [0, 1]", NULL},
        {"convention: lhc", "y: [-1, 1]", NULL},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyhel_result *result = sample_with(cases[k][0], cases[k][1]);
        assert_int_equal(flags_of(result, 0, 3), cases[k][2] != NULL ? DYHEL_FLAG_CANCELLED : 0);
        if (cases[k][2] != NULL) {
            assert_contains(warning_of(result), cases[k][2]);
        }
        dyhel_result_free(result);
    }
}

static void merged_bins_get_their_own_flags_and_warnings(void **state)
{
    (void)state;
    dyhel_result *result = sample_with("beams: [p, pbar]", "y: [-1, 0, 1]");
    dyhel_result *merged = NULL;
    sample_sigma(result, "central", 0)[DYH_UL] = -1;
    assert_contains(warning_of(result), "negative: ");
    assert_ok(dyhel_result_rebin(result, DYHEL_AXIS_Y, (double[]){-1, 1}, 2, &merged, &error),
              &error);
    assert_int_equal(flags_of(merged, 0, 0), DYHEL_FLAG_CANCELLED);
    assert_contains(dyhel_result_note(merged, 0), "cancelled: ");
    assert_null(dyhel_result_note(merged, 1));
    dyhel_result_free(merged);
    dyhel_result_free(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_whole_cross_section_must_be_positive),
        cmocka_unit_test(warnings_name_the_bins),
        cmocka_unit_test(errors_count_against_the_precision_asked),
        cmocka_unit_test(a_convention_that_does_not_suit_the_beams_cancels),
        cmocka_unit_test(merged_bins_get_their_own_flags_and_warnings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
