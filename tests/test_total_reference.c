/* Whole runs from qT = 0 against the reference tables. */
#include <stdio.h>

#include "base/constants.h"
#include "support/check.h"
#include "support/reference.h"
#include "support/runs.h"

/* Bins this wide in m and y differ from their centre by 1e-7. */
static const double WIDTH = 1e-3;

static void set(dyhel_card *card, const char *key, const char *value)
{
    dyhel_error error;
    assert_ok(dyhel_card_set(card, key, value, &error), &error);
}

static void set_narrow(dyhel_card *card, const char *key, double centre)
{
    char edges[64];
    (void)snprintf(edges, sizeof edges, "[%.15g, %.15g]", centre - WIDTH / 2, centre + WIDTH / 2);
    set(card, key, edges);
}

static dyhel_card *card_of_row(const reference_table *table, size_t row, const dyhel_pdf *pdf)
{
    dyhel_card *card = card_of(
        "term: total\ntriangle: none\nconvention: fixed\nscales: {central: m}\nprecision: 1e-5",
        SETTINGS("boson", reference_text(table, row, "boson"), "sqrt_s",
                 reference_text(table, row, "sqrt_s"), "scales.mu_r",
                 reference_text(table, row, "mu_r"), "scales.mu_f",
                 reference_text(table, row, "mu_f"), "beams",
                 reference_is(table, row, "beam2", "p") ? "[p, p]" : "[p, pbar]"));
    set_narrow(card, "bins.m", reference_number(table, row, "m"));
    set_narrow(card, "bins.y", reference_number(table, row, "y"));
    dyhel_card_use_pdf(card, pdf, NULL);
    return card;
}

/* Frees the result. */
static void compare(const reference_table *table, size_t row, const char *prefix,
                    dyhel_result *result, double volume, double tolerance)
{
    double expected[DYHEL_HELICITIES];
    assert_int_equal(reference_helicities(table, row, prefix, expected), 2);
    assert_close(dyhel_result_sigma(result, 0)[DYH_UL] / volume, expected[DYH_UL], tolerance);
    assert_close(dyhel_result_sigma(result, 0)[DYH_H4] / volume, expected[DYH_H4], tolerance);
    dyhel_result_free(result);
}

static dyhel_result *run(const dyhel_card *card, const double *point)
{
    dyhel_error error;
    dyhel_result *result = NULL;
    dyhel_options options = DYHEL_OPTIONS_INIT;
    options.threads = 1;
    assert_ok(point != NULL
                  ? dyhel_point(card, point[0], point[1], point[2], &options, &result, &error)
                  : dyhel_run(card, &options, &result, &error),
              &error);
    return result;
}

static void check_total(const reference_table *table, size_t row, const dyhel_pdf *pdf)
{
    static const char *const orders[] = {"lo", "nlo", "nnlo"};
    dyhel_card *card = card_of_row(table, row, pdf);
    set(card, "order", orders[(int)reference_number(table, row, "power")]);
    dyhel_result *result = run(card, NULL);
    const double scale = reference_number(table, row, "sigma_UL");
    /* Vrap's own integration is good to 1e-5. */
    assert_close(dyhel_result_sigma(result, 0)[DYH_UL] / (WIDTH * WIDTH),
                 reference_number(table, row, "vrap_UL"), 2e-5 * scale);
    compare(table, row, "sigma_", result, WIDTH * WIDTH, 2e-5 * scale);
    dyhel_card_free(card);
}

static void the_total_matches_through_nnlo(void **state)
{
    (void)state;
    reference_for_all_sets("nnlo_cumulants.csv", check_total);
}

static void check_resummed(const reference_table *table, size_t row, const dyhel_pdf *pdf)
{
    static const char *const keys[] = {"accuracy", "kappa_h", "kappa_b", "q0", "nonperturbative"};
    dyhel_card *card = card_of_row(table, row, pdf);
    char text[64];
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        (void)snprintf(text, sizeof text, "resummation.%s", keys[k]);
        set(card, text, reference_text(table, row, keys[k]));
    }
    const double point[] = {reference_number(table, row, "m"), reference_number(table, row, "qt"),
                            reference_number(table, row, "y")};
    /* The table allows 1e-5 of LO V+jet where that is larger. */
    compare(table, row, "matched_", run(card, point), 1,
            1e-5 * reference_number(table, row, "matched_UL"));
    /* test_born_terms has the resummed term of every row; a few suffice for the way to a result. */
    if (!reference_is(table, row, "pdf", "toy") && !is_thorough()) {
        dyhel_card_free(card);
        return;
    }
    set(card, "term", "resummed");
    compare(table, row, "sigma_", run(card, point), 1,
            1e-5 * reference_number(table, row, "sigma_UL"));
    (void)snprintf(text, sizeof text, "[0, %s]", reference_text(table, row, "qt"));
    set(card, "bins.qt", text);
    compare(table, row, "below_", run(card, NULL), WIDTH * WIDTH,
            1e-5 * reference_number(table, row, "below_UL"));
    dyhel_card_free(card);
}

static void resummed_and_matched_results_match(void **state)
{
    (void)state;
    reference_for_all_sets("resummed_points.csv", check_resummed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_total_matches_through_nnlo),
        cmocka_unit_test(resummed_and_matched_results_match),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
