/* Settings that few other tests combine, through the public interface. Each card's default run must
 * agree with direct integration, and what the two methods share must obey an identity. */
#include "support/check.h"
#include "support/runs.h"

#define MADE_UP_SET DYHEL_SOURCE_DIR "/tests/data/pdf/gluon_twice"
#define UNLIKE_BEAMS "pdf: [dyhel_demo, '" MADE_UP_SET "'], "

typedef struct {
    const char *card, *direct_precision;
} comparison;

static void compare_with_direct(void **state)
{
    const comparison *own = *state;
    dyhel_result *usual = run_of(own->card, NULL, NULL);
    dyhel_result *direct =
        run_of(own->card, SETTINGS("method", "direct", "precision", own->direct_precision), NULL);
    assert_true(dyhel_result_sigma(direct, 0)[0] != 0);
    assert_runs_agree(usual, 0, direct);
    dyhel_result_free(usual);
    dyhel_result_free(direct);
}

static void assert_same_runs(const char *card, const char *const *first, const char *const *second)
{
    dyhel_result *results[] = {run_of(card, first, NULL), run_of(card, second, NULL)};
    assert_true(dyhel_result_sigma(results[0], 0)[0] != 0);
    assert_runs_agree(results[0], 0, results[1]);
    dyhel_result_free(results[0]);
    dyhel_result_free(results[1]);
}

static void of_two_cuts_the_higher_counts(void **state)
{
    (void)state;
    const char *card = "{boson: W+, sqrt_s: 8000, order: lo, bins: {m: [70, 90], qt: [0, 30]}}";
    assert_same_runs(card, SETTINGS("cuts", "{qt_min: 10, qt_over_m_min: 0.1}"),
                     SETTINGS("cuts", "{qt_min: 10}"));
    assert_same_runs(card, SETTINGS("cuts", "{qt_min: 6, qt_over_m_min: 0.1}"),
                     SETTINGS("cuts", "{qt_over_m_min: 0.1}"));
}

static void unlike_beams_have_no_mirror_in_y(void **state)
{
    (void)state;
    const char *card = "{boson: W-, sqrt_s: 8000, order: lo, precision: 1.0e-4, " UNLIKE_BEAMS
                       "bins: {m: [79, 81], y: [-1, 0, 1], qt: [30, 33]}}";
    dyhel_result *halves = run_of(card, NULL, NULL);
    const double *sigma = dyhel_result_sigma(halves, 0);
    assert_true(fabs(sigma[0] / sigma[DYHEL_HELICITIES] - 1) > 0.01);
    dyhel_result *sum = NULL;
    assert_int_equal(
        dyhel_result_rebin(halves, DYHEL_AXIS_Y, (const double[]){-1, 1}, 2, &sum, NULL), DYHEL_OK);
    dyhel_result *whole = run_of(card, SETTINGS("method", "direct", "bins.y", "[-1, 1]"), NULL);
    assert_runs_agree(sum, 0, whole);
    dyhel_result_free(halves);
    dyhel_result_free(sum);
    dyhel_result_free(whole);
}

#define COMPARE(name, precision, card) \
    { \
        name, compare_with_direct, NULL, NULL, &(comparison) \
        { \
            "{" card "}", precision \
        } \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(of_two_cuts_the_higher_counts),
        cmocka_unit_test(unlike_beams_have_no_mirror_in_y),
        COMPARE("unlike_beams", "1.0e-4",
                "boson: W+, sqrt_s: 8000, " UNLIKE_BEAMS
                "bins: {m: [79, 81], abs_y: [0.5, 1], qt: [30, 33]}"),
        COMPARE("antiproton_in_beam_1", "1.0e-6",
                "boson: Z, sqrt_s: 1960, beams: [pbar, p], order: lo, convention: lhc, "
                "bins: {m: [80, 85], y: [-1, 0.4], qt: [20, 25]}"),
        COMPARE("cuts_that_cross_in_a_bin", "1.0e-6",
                "boson: Z, sqrt_s: 8000, order: lo, cuts: {qt_min: 9, qt_over_m_min: 0.1}, "
                "bins: {m: [70, 130], y: [0, 1], qt: [0, 12]}"),
        COMPARE("scale_across_the_bottom_threshold", "1.0e-6",
                "boson: Z, sqrt_s: 200, order: lo, scales: {mu_r: 0.8, mu_f: 1.1}, "
                "bins: {m: [3, 7], y: [0, 1], qt: [1, 2]}"),
        COMPARE("narrow_running_width", "1.0e-6",
                "boson: W-, sqrt_s: 8000, order: lo, electroweak: {width_w: 0.05, running_width: "
                "true}, "
                "bins: {m: [60, 120], y: [1, 2], qt: [20, 25]}"),
        COMPARE("fixed_scale", "1.0e-4",
                "boson: Z, sqrt_s: 8000, scales: {central: 50, mu_r: 2, mu_f: 0.7}, "
                "bins: {m: [100, 110], y: [1, 1.5], qt: [100, 120]}"),
        COMPARE("fixed_scale_as_it_is", "1.0e-3",
                "boson: W+, sqrt_s: 8000, scales: {central: 50}, "
                "bins: {m: [79, 81], y: [1, 1.5], qt: [100, 120]}"),
        COMPARE("scale_of_the_mass", "1.0e-4",
                "boson: W-, sqrt_s: 8000, order: correction, scales: {central: m, mu_r: 0.5}, "
                "bins: {m: [79, 81], y: [1, 1.5], qt: [100, 140]}"),
        COMPARE("asymptotic_term_with_varied_scales", "1.0e-6",
                "boson: W+, sqrt_s: 8000, term: asymptotic, scales: {mu_r: 2, mu_f: 0.5}, "
                "bins: {m: [79, 81], y: [1, 1.5], qt: [20, 60]}"),
        COMPARE(
            "top_terms_above_their_threshold", "1.0e-5",
            "boson: Z, sqrt_s: 8000, channel: qqbar, order: correction, electroweak: {mtop: 120}, "
            "bins: {m: [100, 104], y: [0.5, 1], qt: [300, 330]}"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
