/* Seeded cards from qT = 0, from the Tevatron to 100 TeV and from m = 10 GeV to 2 TeV. A bin, and
 * its parts when it is cut along every axis, are compared with a run twenty times as precise. */
#include <stdbool.h>
#include <stdio.h>

#include "support/check.h"
#include "support/runs.h"
#include "support/shared.h"

enum { TEXT_SIZE = 1024 };

static const char *pick(uint64_t *seed, const char *const *choices)
{
    int count = 0;
    while (choices[count] != NULL) {
        count++;
    }
    return choices[(int)random_uniform(seed, 0, count)];
}

typedef struct {
    char card[TEXT_SIZE];
    char whole[TEXT_SIZE], parts[TEXT_SIZE]; /* the bins */
} drawn_card;

static void draw_bins(uint64_t *seed, double sqrt_s, bool may_be_open, drawn_card *drawn)
{
    const bool at_peak = random_uniform(seed, 0, 1) < 0.4;
    const double m = at_peak ? random_uniform(seed, 60, 90)
                             : random_logarithmic(seed, 10, fmin(2000, sqrt_s / 4));
    const double m_high = m * (1 + random_logarithmic(seed, 0.02, 0.8));
    const double m_cut = random_uniform(seed, m, m_high);
    const double reach = log(sqrt_s / m_high);
    const bool folded = random_uniform(seed, 0, 1) < 0.5;
    const double y = random_uniform(seed, folded ? 0 : -0.8 * reach, 0.7 * reach);
    const double y_high = y + random_logarithmic(seed, 0.1, 4);
    const double y_cut = random_uniform(seed, y, fmin(y_high, 0.8 * reach));
    const double qt = random_uniform(seed, 0, 1) < 0.7 ? 0 : random_logarithmic(seed, 1, m / 3);
    const double qt_cut = qt + random_logarithmic(seed, 1, m / 3);
    char qt_high[32] = ".inf";
    if (!may_be_open || random_uniform(seed, 0, 1) < 0.6) {
        (void)snprintf(qt_high, sizeof qt_high, "%g", qt_cut + random_logarithmic(seed, 1, m / 2));
    }
    const char *axis = folded ? "abs_y" : "y";
    (void)snprintf(drawn->whole, TEXT_SIZE, "{m: [%g, %g], %s: [%g, %g], qt: [%g, %s]}", m, m_high,
                   axis, y, y_high, qt, qt_high);
    (void)snprintf(drawn->parts, TEXT_SIZE, "{m: [%g, %g, %g], %s: [%g, %g, %g], qt: [%g, %g, %s]}",
                   m, m_cut, m_high, axis, y, y_cut, y_high, qt, qt_cut, qt_high);
}

static drawn_card draw(uint64_t *seed, int kind, const char *pdf)
{
    drawn_card drawn;
    const double sqrt_s = random_logarithmic(seed, 1960, 1e5);
    int used = snprintf(drawn.card, TEXT_SIZE, "{sqrt_s: %g, pdf: %s, ", sqrt_s, pdf);
    static const char *const choices[][6] = {
        {"boson", "Z", "Z", "W+", "W-"},
        {"beams", "[p, p]", "[p, p]", "[p, pbar]"},
        {"convention", "paper", "lhc", "fixed"},
        {"triangle", "none", "heavy", "exact"},
        {"scales.central", "mt", "mt", "m"},
        {"scales.mu_r", "1", "0.5", "2"},
        {"scales.mu_f", "1", "0.6", "2"},
        {"resummation.accuracy", "n3ll", "n3ll", "nnll", "nll"},
        {"resummation.kappa_b", "1", "0.5", "2"},
        {"resummation.nonperturbative", "true", "true", "false"}};
    const size_t first_of_resummation = 7;
    for (size_t k = 0; k < (kind == 0 ? first_of_resummation : sizeof choices / sizeof *choices);
         k++) {
        used += snprintf(drawn.card + used, (size_t)(TEXT_SIZE - used), "%s: %s, ", choices[k][0],
                         pick(seed, choices[k] + 1));
    }
    (void)snprintf(drawn.card + used, (size_t)(TEXT_SIZE - used), "term: %s}",
                   kind == 2 ? "resummed" : "total");
    draw_bins(seed, sqrt_s, kind != 2, &drawn);
    return drawn;
}

/* The run need not reach its precision, but says whether it did. */
static dyhel_result *run(const drawn_card *drawn, const char *bins, const char *precision,
                         bool *precise)
{
    const dyhel_options options = {.size = sizeof options, .threads = 1, .ranks = 1};
    dyhel_error error;
    dyhel_result *result = NULL;
    dyhel_card *card = card_of(drawn->card, SETTINGS("bins", bins, "precision", precision));
    const dyhel_status status = dyhel_run(card, &options, &result, &error);
    assert_ok(status == DYHEL_IMPRECISE ? DYHEL_OK : status, &error);
    *precise = status == DYHEL_OK;
    dyhel_card_free(card);
    return result;
}

/* The largest shift from a run to the sum of `count` bins of a tighter one, over the errors of
 * both. */
static double worst_ratio(const dyhel_result *loose, size_t bin, const dyhel_result *tight,
                          size_t first, size_t count)
{
    double worst = 0;
    for (size_t i = 0; i < DYHEL_HELICITIES; i++) {
        double shift = dyhel_result_sigma(loose, 0)[bin * DYHEL_HELICITIES + i];
        double error = dyhel_result_error(loose, 0)[bin * DYHEL_HELICITIES + i];
        for (size_t k = first; k < first + count; k++) {
            shift -= dyhel_result_sigma(tight, 0)[k * DYHEL_HELICITIES + i];
            error += dyhel_result_error(tight, 0)[k * DYHEL_HELICITIES + i];
        }
        assert_true(isfinite(shift) && isfinite(error));
        worst = shift != 0 ? fmax(worst, fabs(shift) / error) : worst;
    }
    return worst;
}

static void sweep(uint64_t seed, const char *pdf, int cases)
{
    double worst = 0;
    int imprecise = 0;
    for (int k = 0; k < cases; k++) {
        const drawn_card drawn = draw(&seed, k % 3, pdf);
        bool precise[3];
        dyhel_result *whole = run(&drawn, drawn.whole, "2e-4", &precise[0]);
        dyhel_result *parts = run(&drawn, drawn.parts, "2e-4", &precise[1]);
        dyhel_result *tight = run(&drawn, drawn.parts, "1e-5", &precise[2]);
        double ratio = worst_ratio(whole, 0, tight, 0, dyhel_result_bins(tight));
        for (size_t bin = 0; bin < dyhel_result_bins(parts); bin++) {
            ratio = fmax(ratio, worst_ratio(parts, bin, tight, bin, 1));
        }
        if (ratio > 1 || !precise[0] || !precise[1] || !precise[2]) {
            print_message("shift/error %.2f, precise %d %d %d: %s\n  bins: %s\n", ratio, precise[0],
                          precise[1], precise[2], drawn.card, drawn.parts);
        }
        worst = fmax(worst, ratio);
        imprecise += !precise[0] || !precise[1];
        dyhel_result_free(whole);
        dyhel_result_free(parts);
        dyhel_result_free(tight);
    }
    print_message("%s, %d cards: the largest shift is %.2f of the errors\n", pdf, cases, worst);
    assert_true(worst <= 1);
    assert_int_equal(imprecise, 0);
}

static void errors_hold_with_the_bundled_set(void **state)
{
    (void)state;
    sweep(1, "null", test_cases(3, 30));
}

static void errors_hold_with_published_sets(void **state)
{
    (void)state;
    shared_require_pdfs();
    sweep(3, "NNPDF40_nnlo_as_01180", test_cases(3, 30));
    if (is_thorough()) {
        sweep(2, "CT18NNLO/7", 30); /* its ripple makes the tighter runs slow */
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_hold_with_the_bundled_set),
        cmocka_unit_test(errors_hold_with_published_sets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
