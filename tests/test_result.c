#include "support/check.h"
#include "support/results.h"

#include <string.h>

#include "result/bands.h"

#define ONE_BIN "{boson: W+, sqrt_s: 13000, bins: {m: [50, 150], qt: [10, 20]}}"

enum { BINS = 24, A4 = DYHEL_A0 + 4 };

static dyhel_error error;

static void names_and_record(void **state)
{
    (void)state;
    const dyh_change others[] = {
        {.varied = DYH_VARIED_SET, .set = "CT18NNLO_as_0116"},
        {.varied = DYH_VARIED_SET, .set = "two\nlines\xff"},
        {.varied = DYH_VARIED_ELECTROWEAK, .scan = {"sin2", 0.231}},
    };
    dyhel_result *result =
        sample_result((sample){.scales = 7, .members = 38, .others = others, .other_count = 3});
    assert_int_equal(dyhel_result_variations(result), 47);
    assert_string_equal(dyhel_result_variation_name(result, 0), "central");
    assert_string_equal(dyhel_result_variation_name(result, 1), "mu_r=2;mu_f=1");
    assert_string_equal(dyhel_result_variation_name(result, 6), "mu_r=0.5;mu_f=0.5");
    assert_string_equal(dyhel_result_variation_name(result, 43), "member=37");
    assert_string_equal(dyhel_result_variation_name(result, 44), "pdf=CT18NNLO_as_0116");
    assert_string_equal(dyhel_result_variation_name(result, 45), "pdf=two\\x0alines\\xff");
    assert_string_equal(dyhel_result_variation_name(result, 46), "sin2=0.231");
    assert_null(dyhel_result_variation_name(result, 47));
    assert_null(dyhel_result_sigma(result, 47));
    assert_string_equal(dyhel_result_info(result, "units"), "pb");
    assert_string_equal(dyhel_result_info(result, "precision_met"), "true");
    assert_null(dyhel_result_info(result, "date"));
    dyh_result_mark_imprecise(result);
    assert_string_equal(dyhel_result_info(result, "precision_met"), "false");
    assert_contains(dyhel_result_card(result), "sqrt_s: 8000");
    dyhel_result_free(result);
}

static double single(const dyhel_result *result, int quantity)
{
    double value = NAN;
    assert_ok(dyhel_result_values(result, 0, quantity, &value, &error), &error);
    return value;
}

static void coefficients_are_ratios_and_zero_when_empty(void **state)
{
    (void)state;
    dyhel_result *result = sample_result((sample){.card = ONE_BIN});
    dyh_estimate estimate = {{4, 3, 0, 1, 0, -2}, {0.4, 0.1, 0, 0.3, 0, 0.2}, 0};
    dyh_result_store(result, 0, 0, &estimate);
    assert_close(single(result, DYHEL_SIGMA_0 + 4), -2, 0);
    assert_close(single(result, A4), -0.5, 0);
    assert_close(single(result, DYHEL_A0_MINUS_A2), 0.5, 0);
    double bound = 0;
    assert_ok(dyhel_result_errors(result, 0, A4, &bound, &error), &error);
    assert_close(bound, 0.1, 1e-16);
    assert_ok(dyhel_result_errors(result, 0, DYHEL_A0_MINUS_A2, &bound, &error), &error);
    assert_close(bound, 0.15, 1e-16);
    const double tiny[] = {0, 5e-324};
    for (int k = 0; k < 2; k++) {
        estimate.sigma[DYH_UL] = tiny[k];
        dyh_result_store(result, 0, 0, &estimate);
        assert_close(single(result, A4), 0, 0);
    }
    assert_int_equal(dyhel_result_values(result, 1, A4, &bound, &error), DYHEL_BAD_INPUT);
    assert_int_equal(dyhel_result_values(result, 0, 18, &bound, &error), DYHEL_BAD_INPUT);
    dyhel_result_free(result);
}

static void assert_band(const dyhel_result *result, dyhel_band band, int quantity, double low,
                        double high)
{
    double ends[2] = {NAN, NAN};
    assert_ok(dyhel_result_band(result, band, quantity, &ends[0], &ends[1], &error), &error);
    assert_close(ends[0], low, 1e-11);
    assert_close(ends[1], high, 1e-11);
}

static void flatten(dyhel_result *result)
{
    for (size_t k = 0; k < dyh_result_index(result, result->variations, 0); k++) {
        result->sigma[k] = 1;
    }
}

static void scale_envelope_ignores_other_variations(void **state)
{
    (void)state;
    dyhel_result *result = sample_result((sample){.card = ONE_BIN, .scales = 7, .members = 2});
    flatten(result);
    sample_sigma(result, "member=1", 0)[DYH_UL] = 100;
    sample_sigma(result, "mu_r=2;mu_f=1", 0)[DYH_UL] = 0.8;
    sample_sigma(result, "mu_r=2;mu_f=1", 0)[DYH_H0] = 0.9;
    assert_band(result, DYHEL_BAND_SCALE, DYHEL_SIGMA_UL, 0.8, 1);
    assert_band(result, DYHEL_BAND_SCALE_UNCORRELATED, DYHEL_SIGMA_UL, 0.8, 1);
    assert_band(result, DYHEL_BAND_SCALE, DYHEL_A0, 1, 0.9 / 0.8);
    assert_band(result, DYHEL_BAND_SCALE_UNCORRELATED, DYHEL_A0, 0.9, 1 / 0.8);
    assert_band(result, DYHEL_BAND_SCALE, DYHEL_A0_MINUS_A2, -0.1 / 0.8, 0);
    dyhel_result_free(result);
}

/* A ratio of 4 can come only from the one numerator and the one denominator that are altered. */
static int count_pairs(int scales)
{
    dyhel_result *result = sample_result((sample){.card = ONE_BIN, .scales = scales});
    int pairs = 0;
    for (size_t k = 0; k < result->variations * result->variations; k++) {
        flatten(result);
        result->sigma[dyh_result_index(result, k / result->variations, 0) + DYH_H4] = 2;
        result->sigma[dyh_result_index(result, k % result->variations, 0) + DYH_UL] = 0.5;
        double low = 0;
        double high = 0;
        assert_ok(dyhel_result_band(result, DYHEL_BAND_SCALE_UNCORRELATED, A4, &low, &high, &error),
                  &error);
        pairs += high == 4;
    }
    dyhel_result_free(result);
    return pairs;
}

static void uncorrelated_band_has_31_points(void **state)
{
    (void)state;
    assert_int_equal(count_pairs(7), 31);
    assert_int_equal(count_pairs(9), 81);
}

/* Member k gets A4 = values[k], with a sigma_UL of its own so that ratios must come first. */
static dyhel_result *with_members(sample recipe, const double *values)
{
    recipe.card = ONE_BIN;
    dyhel_result *result = sample_result(recipe);
    for (size_t v = 0; v < result->variations; v++) {
        double *sigma = result->sigma + dyh_result_index(result, v, 0);
        sigma[DYH_H4] = sigma[DYH_UL] * values[v == 0 ? recipe.member : result->labels[v].member];
    }
    return result;
}

static void pdf_bands_follow_the_prescription(void **state)
{
    (void)state;
    static const double values[] = {10, 13, 8, 14, 11, 500, -500};
    const double z90 = 1.6448536269514722;
    const struct {
        sample recipe;
        double low, high, symmetric;
    } cases[] = {
        {{.error_type = "hessian", .members = 5}, 8, 15, sqrt(34) / 2},
        {{.error_type = "hessian", .members = 5, .member = 3}, 8, 15, sqrt(34) / 2},
        {{.error_type = "hessian+as", .members = 7}, 8, 15, sqrt(34) / 2},
        {{.error_type = "hessian+as", .members = 7, .absent = 6}, 8, 15, sqrt(34) / 2},
        {{.error_type = "hessian+$mc+$mb", .members = 7}, 8, 15, sqrt(34) / 2},
        {{.error_type = "hessian+#mc*$mb", .members = 7}, 8, 15, sqrt(34) / 2},
        {{.error_type = "hessian+as*mb", .members = 7}, 8, 13, 2.5},
        {{.error_type = "hessian", .members = 5, .confidence_level = 90},
         10 - 2 / z90,
         10 + 5 / z90,
         sqrt(34) / 2 / z90},
        {{.error_type = "symmhessian", .members = 5}, 10 - sqrt(30), 10 + sqrt(30), sqrt(30)},
        {{.error_type = "symmhessian+as+mb", .members = 7}, 10 - sqrt(13), 10 + sqrt(13), sqrt(13)},
        {{.error_type = "replicas", .members = 5, .confidence_level = 90},
         11.5 - sqrt(7),
         11.5 + sqrt(7),
         sqrt(7)},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyhel_result *result = with_members(cases[k].recipe, values);
        const double centre = cases[k].recipe.error_type[0] == 'r' ? 11.5 : 10;
        assert_band(result, DYHEL_BAND_PDF, A4, cases[k].low, cases[k].high);
        assert_band(result, DYHEL_BAND_PDF_SYMMETRIC, A4, centre - cases[k].symmetric,
                    centre + cases[k].symmetric);
        dyhel_result_free(result);
    }
}

static void bands_are_refused_with_the_reason(void **state)
{
    (void)state;
    const struct {
        sample recipe;
        dyhel_band band;
        const char *message;
    } cases[] = {
        {{.members = 3}, DYHEL_BAND_SCALE, "needs scale variations"},
        {{.scales = 7}, DYHEL_BAND_PDF, "Sample has no error members"},
        {{.members = 3}, DYHEL_BAND_PDF, "the ErrorType of Sample is ''"},
        {{.members = 4, .error_type = "hessian"}, DYHEL_BAND_PDF, "4 members of Sample do not fit"},
        {{.members = 2, .error_type = "replicas"}, DYHEL_BAND_PDF, "do not fit"},
        {{.members = 5, .error_type = "hessian", .absent = 3},
         DYHEL_BAND_PDF,
         "needs members 0 to 4, and the result lacks 1 of them, starting with member 3"},
        {{.members = 3, .error_type = "hessian", .confidence_level = 100},
         DYHEL_BAND_PDF,
         "ErrorConfLevel"},
        {{.scales = 7}, (dyhel_band)DYH_BAND_KINDS, "there is no band"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyhel_result *result = sample_result(cases[k].recipe);
        double low[BINS];
        double high[BINS];
        assert_int_equal(dyhel_result_band(result, cases[k].band, A4, low, high, &error),
                         DYHEL_BAD_INPUT);
        assert_contains(error.message, cases[k].message);
        dyhel_result_free(result);
    }
}

static bool is_within(const dyh_bin *inner, const dyh_bin *outer)
{
    bool within = true;
    for (int k = 0; k < DYH_BOSON_AXES; k++) {
        within = within && inner->low[k] >= outer->low[k] && inner->high[k] <= outer->high[k];
    }
    return within;
}

static void assert_sums(const dyhel_result *result, const dyhel_result *merged)
{
    for (size_t k = 0; k < dyh_result_index(merged, merged->variations, 0); k++) {
        const size_t row = k / DYHEL_HELICITIES;
        const dyh_bin outer = dyh_binning_bin(&merged->binning, row % dyhel_result_bins(merged));
        double sigma = 0;
        double bound = 0;
        for (size_t bin = 0; bin < BINS; bin++) {
            const dyh_bin inner = dyh_binning_bin(&result->binning, bin);
            const size_t at = dyh_result_index(result, row / dyhel_result_bins(merged), bin);
            sigma += is_within(&inner, &outer) ? result->sigma[at + k % DYHEL_HELICITIES] : 0;
            bound += is_within(&inner, &outer) ? result->error[at + k % DYHEL_HELICITIES] : 0;
        }
        assert_close(merged->sigma[k], sigma, 1e-14);
        assert_close(merged->error[k], bound, 1e-19);
    }
}

static void rebinning_sums_the_cross_sections(void **state)
{
    (void)state;
    dyhel_result *result = sample_result((sample){.scales = 7});
    const struct {
        double edges[3];
        size_t count;
        const char *card;
    } axes[DYH_BOSON_AXES] = {{{80, 100}, 2, "m: [80, 100]"},
                              {{-2, 0.1 * 3, 2}, 3, "y: [-2, 0.3, 2]"},
                              {{2, 4, 16}, 3, "qt: [2, 4, 16]"}};
    for (int k = 0; k < DYH_BOSON_AXES; k++) {
        dyhel_result *merged = NULL;
        assert_ok(dyhel_result_rebin(result, (dyhel_axis)k, axes[k].edges, axes[k].count, &merged,
                                     &error),
                  &error);
        assert_sums(result, merged);
        assert_contains(dyhel_result_card(merged), axes[k].card);
        assert_string_equal(dyhel_result_variation_name(merged, 1), "mu_r=2;mu_f=1");
        assert_null(dyhel_result_note(merged, 0));
        dyhel_result_free(merged);
    }
    dyhel_result_free(result);
}

static void rebinning_keeps_infinite_edges(void **state)
{
    (void)state;
    dyhel_result *result = sample_result((sample){.card = ONE_BIN});
    dyhel_result *merged = NULL;
    assert_ok(dyhel_result_rebin(result, DYHEL_AXIS_Y, (double[]){-INFINITY, INFINITY}, 2, &merged,
                                 &error),
              &error);
    assert_results_equal(result, merged);
    dyhel_result_free(merged);
    dyhel_result_free(result);
}

static void rebinning_refuses_other_edges(void **state)
{
    (void)state;
    dyhel_result *result = sample_result((sample){0});
    const struct {
        double edges[2];
        size_t count;
        const char *message;
    } cases[] = {{{1, 3}, 2, "qt = 3 is not an edge"},
                 {{4, 2}, 2, "must rise, but 2 follows 4"},
                 {{4, 4}, 2, "must rise"},
                 {{1, NAN}, 2, "not an edge"},
                 {{1, INFINITY}, 2, "not an edge"},
                 {{1}, 1, "at least two"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyhel_result *merged = result;
        assert_int_equal(dyhel_result_rebin(result, DYHEL_AXIS_QT, cases[k].edges, cases[k].count,
                                            &merged, &error),
                         DYHEL_BAD_INPUT);
        assert_contains(error.message, cases[k].message);
        assert_null(merged);
    }
    dyhel_result_free(result);
}

static void conversion_flips_the_right_signs(void **state)
{
    (void)state;
    static const struct {
        const char *name, *negative_y, *positive_y; /* the signs of UL, 0 ... 7 */
    } cases[] = {{"lhc", "++++++---", "++++++---"}, {"fixed", "++-++--+-", "+++++++++"}};
    dyhel_result *result = sample_result((sample){.scales = 7});
    for (size_t c = 0; c < 2; c++) {
        dyhel_result *there = NULL;
        dyhel_result *back = NULL;
        assert_ok(dyhel_result_convert(result, cases[c].name, &there, &error), &error);
        assert_string_equal(dyhel_result_info(there, "convention"), cases[c].name);
        assert_contains(strstr(dyhel_result_card(there), "convention: "), cases[c].name);
        for (size_t k = 0; k < dyh_result_index(result, result->variations, 0); k++) {
            const dyh_bin bin = dyh_binning_bin(&result->binning, k / DYHEL_HELICITIES % BINS);
            const char *signs =
                bin.low[DYHEL_AXIS_Y] < 0 ? cases[c].negative_y : cases[c].positive_y;
            const double sign = signs[k % DYHEL_HELICITIES] == '+' ? 1 : -1;
            assert_close(there->sigma[k], sign * result->sigma[k], 0);
        }
        assert_ok(dyhel_result_convert(there, "paper", &back, &error), &error);
        assert_results_equal(result, back);
        dyhel_result_free(there);
        dyhel_result_free(back);
    }
    dyhel_result_free(result);
}

static void conversion_needs_one_sign_of_y(void **state)
{
    (void)state;
    dyhel_result *result = sample_result((sample){.card = ONE_BIN});
    dyhel_result *converted = NULL;
    assert_int_equal(dyhel_result_convert(result, "fixed", &converted, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "sums both signs of y");
    assert_int_equal(dyhel_result_convert(result, "atlas", &converted, &error), DYHEL_BAD_INPUT);
    assert_null(converted);
    dyhel_result_free(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_and_record),
        cmocka_unit_test(coefficients_are_ratios_and_zero_when_empty),
        cmocka_unit_test(scale_envelope_ignores_other_variations),
        cmocka_unit_test(uncorrelated_band_has_31_points),
        cmocka_unit_test(pdf_bands_follow_the_prescription),
        cmocka_unit_test(bands_are_refused_with_the_reason),
        cmocka_unit_test(rebinning_sums_the_cross_sections),
        cmocka_unit_test(rebinning_keeps_infinite_edges),
        cmocka_unit_test(rebinning_refuses_other_edges),
        cmocka_unit_test(conversion_flips_the_right_signs),
        cmocka_unit_test(conversion_needs_one_sign_of_y),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
