/* Whole runs with the default method and precision against direct integration, through the public
 * interface alone: all nine sigma_i of every boson and channel, for p p and p pbar. */
#include <stdio.h>

#include "support/check.h"
#include "support/runs.h"

enum { CHANNELS = 4 };
static const char *const CHANNEL_NAMES[CHANNELS] = {"qqbar", "qg", "gg", "qq"};

/* Each channel is integrated directly to this share of the whole cross section, and a small one to
 * at least LOOSEST of itself. */
static const double DIRECT_PRECISION = 1e-6, LOOSEST = 1e-4;

typedef struct {
    double sigma[DYHEL_HELICITIES], error[DYHEL_HELICITIES];
} bin_values;

/* The card's one bin. */
static bin_values run_bin(const char *card, const char *const *settings)
{
    dyhel_result *result = run_of(card, settings, NULL);
    assert_int_equal(dyhel_result_bins(result), 1);
    bin_values values;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        values.sigma[i] = dyhel_result_sigma(result, 0)[i];
        values.error[i] = dyhel_result_error(result, 0)[i];
    }
    dyhel_result_free(result);
    return values;
}

/* Returns the largest difference. */
static double assert_within_errors(const bin_values *usual, const bin_values *direct)
{
    assert_true(direct->sigma[0] != 0);
    double worst = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        assert_close(usual->sigma[i], direct->sigma[i], usual->error[i] + direct->error[i]);
        worst = fmax(worst, fabs(usual->sigma[i] - direct->sigma[i]));
    }
    return worst;
}

static void check_card(void **state)
{
    const char *card = *state;
    const bin_values whole = run_bin(card, NULL);
    bin_values sum = {{0}, {0}};
    for (int c = 0; c < CHANNELS; c++) {
        const bin_values usual = run_bin(card, SETTINGS("channel", CHANNEL_NAMES[c]));
        const double share = fmin(1, fabs(usual.sigma[0] / whole.sigma[0]));
        char precision[32];
        (void)snprintf(precision, sizeof precision, "%.2e",
                       fmin(DIRECT_PRECISION / share, LOOSEST));
        const bin_values direct = run_bin(card, SETTINGS("channel", CHANNEL_NAMES[c], "method",
                                                         "direct", "precision", precision));
        assert_within_errors(&usual, &direct);
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            sum.sigma[i] += direct.sigma[i];
            sum.error[i] += direct.error[i];
        }
    }
    const double worst = assert_within_errors(&whole, &sum);
    print_message("largest deviation: %.1e of sigma_UL\n", worst / sum.sigma[0]);
}

/* No bin is symmetric in y, where the odd helicities would cancel. */
#define CASE(name, card) \
    { \
        name, check_card, NULL, NULL, "{convention: fixed, " card "}" \
    }
#define LHC "sqrt_s: 8000, "
#define TEVATRON "sqrt_s: 1960, beams: [p, pbar], "

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE("z_in_p_p", LHC "boson: Z, bins: {m: [86, 89], y: [0.9, 1.5], qt: [50, 60]}"),
        CASE("w_plus_in_p_p", LHC "boson: W+, bins: {m: [79, 81], y: [-2.4, -1.8], qt: [30, 36]}"),
        CASE("w_minus_in_p_p", LHC "boson: W-, bins: {m: [84, 90], y: [0.2, 0.9], qt: [150, 170]}"),
        CASE("z_in_p_pbar",
             TEVATRON "boson: Z, bins: {m: [96, 100], y: [-1.3, -0.8], qt: [20, 24]}"),
        CASE("w_plus_in_p_pbar",
             TEVATRON "boson: W+, bins: {m: [70, 74], y: [0.3, 0.9], qt: [70, 80]}"),
        CASE("w_minus_in_p_pbar",
             TEVATRON "boson: W-, bins: {m: [79, 81], y: [0.7, 1.3], qt: [10, 12]}"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
