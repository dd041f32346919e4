/* Prepared fits against runs from scratch. */
#include "support/check.h"
#include "support/results.h"
#include "support/runs.h"
#include "support/shared.h"
#include "support/toy.h"

static const char card_text[] = "{boson: W+, sqrt_s: 8000, precision: 3.0e-4,"
                                " bins: {m: [60, 100], abs_y: [0, 1, 3], qt: [20, 30, 50]}}";

static dyhel_fit *fit_of(const char *const *settings)
{
    dyhel_card *card = card_of(card_text, settings);
    dyhel_error error;
    dyhel_fit *fit = NULL;
    assert_ok(dyhel_fit_prepare(card, NULL, &fit, &error), &error);
    dyhel_card_free(card);
    return fit;
}

static dyhel_result *evaluate(dyhel_fit *fit)
{
    dyhel_error error;
    dyhel_result *result = NULL;
    assert_ok(dyhel_fit_evaluate(fit, &result, &error), &error);
    return result;
}

/* The fit's result must also record its present inputs, so that it can be repeated. */
static void assert_repeatable(dyhel_fit *fit, const char *recorded)
{
    dyhel_result *result = evaluate(fit);
    assert_contains(dyhel_result_card(result), recorded);
    dyhel_result *again = run_of(dyhel_result_card(result), NULL, NULL);
    assert_runs_agree(result, 0, again);
    dyhel_result_free(result);
    dyhel_result_free(again);
}

static void electroweak_changes_add_up(void **state)
{
    (void)state;
    dyhel_fit *fit = fit_of(NULL);
    dyhel_error error;
    assert_ok(dyhel_fit_set_electroweak(fit, "mw", 75, &error), &error);
    assert_repeatable(fit, "mw: 75");
    assert_ok(dyhel_fit_set_electroweak(fit, "ckm.us", 0.5, &error), &error);
    assert_repeatable(fit, "us: 0.5");
    assert_ok(dyhel_fit_set_electroweak(fit, "width_w", 0.1, &error), &error);
    assert_repeatable(fit, "mw: 75");
    dyhel_fit_free(fit);
}

static void members_do_not_depend_on_those_before(void **state)
{
    (void)state;
    shared_require_pdfs();
    dyhel_fit *fit = fit_of(SETTINGS("pdf", "CT18NNLO"));
    dyhel_error error;
    assert_ok(dyhel_fit_set_member(fit, 5, &error), &error);
    assert_repeatable(fit, "CT18NNLO/5");
    dyhel_result *first = evaluate(fit);
    assert_ok(dyhel_fit_set_member(fit, 40, &error), &error);
    dyhel_result_free(evaluate(fit));
    assert_ok(dyhel_fit_set_member(fit, 5, &error), &error);
    assert_int_not_equal(dyhel_fit_set_member(fit, 59, &error), DYHEL_OK);
    dyhel_result *second = evaluate(fit);
    assert_results_equal(first, second);
    dyhel_result_free(first);
    dyhel_result_free(second);
    dyhel_fit_free(fit);
}

static void callbacks_reach_both_kinds_of_tables(void **state)
{
    (void)state;
    dyhel_pdf *toy = toy_pdf();
    dyhel_fit *fit = fit_of(NULL);
    dyhel_card *card = card_of(card_text, NULL);
    dyhel_card_use_pdf(card, toy, NULL);
    dyhel_error error;
    assert_ok(dyhel_fit_set_pdf(fit, toy, NULL, &error), &error);
    for (int round = 0; round < 2; round++) {
        dyhel_result *result = evaluate(fit);
        dyhel_result *alone = NULL;
        assert_ok(dyhel_run(card, NULL, &alone, &error), &error);
        assert_runs_agree(result, 0, alone);
        dyhel_result_free(result);
        dyhel_result_free(alone);
        assert_ok(dyhel_fit_set_electroweak(fit, "ckm.cs", 0.5, &error), &error);
        assert_ok(dyhel_card_set(card, "electroweak.ckm.cs", "0.5", &error), &error);
    }
    dyhel_card_free(card);
    dyhel_fit_free(fit);
    dyhel_pdf_free(toy);
}

static void a_refused_change_leaves_the_fit_as_it_was(void **state)
{
    (void)state;
    dyhel_fit *fit = fit_of(SETTINGS("order", "lo"));
    dyhel_pdf *pdfs[2] = {toy_pdf(), toy_pdf()};
    dyhel_result *before = evaluate(fit);
    dyhel_error error;
    assert_int_equal(dyhel_fit_set_electroweak(fit, "sin", 0.2, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "no such number");
    assert_int_equal(dyhel_fit_set_electroweak(fit, "width_z", 2, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "no effect");
    assert_int_equal(dyhel_fit_set_electroweak(fit, "sin2", NAN, &error), DYHEL_BAD_INPUT);
    assert_int_equal(dyhel_fit_set_pdf(fit, pdfs[0], pdfs[1], &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "same densities in both beams");
    dyhel_result *after = evaluate(fit);
    assert_results_equal(before, after);
    dyhel_result_free(before);
    dyhel_result_free(after);
    dyhel_fit_free(fit);
    dyhel_pdf_free(pdfs[0]);
    dyhel_pdf_free(pdfs[1]);

    dyhel_card *card = card_of(card_text, SETTINGS("variations.scales", "7"));
    assert_int_equal(dyhel_fit_prepare(card, NULL, &fit, &error), DYHEL_BAD_INPUT);
    assert_null(fit);
    dyhel_card_free(card);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(electroweak_changes_add_up),
        cmocka_unit_test(members_do_not_depend_on_those_before),
        cmocka_unit_test(callbacks_reach_both_kinds_of_tables),
        cmocka_unit_test(a_refused_change_leaves_the_fit_as_it_was),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
