/* The keys of a card that concern the terms from qT = 0. */
#include <string.h>

#include "card/card.h"
#include "support/check.h"
#include "support/runs.h"

#define HEAD "boson: Z\nsqrt_s: 8000\n"
#define MATCHED HEAD "term: total\nresummation: {accuracy: n3ll}\n"

static void the_order_follows_the_term_and_the_accuracy(void **state)
{
    (void)state;
    const struct {
        const char *term, *accuracy;
        dyh_order order;
    } cases[] = {{"vjet", "none", DYH_ORDER_NLO},
                 {"total", "none", DYH_ORDER_NNLO},
                 {"total", "nll", DYH_ORDER_NLO},
                 {"total", "nnll", DYH_ORDER_NLO},
                 {"total", "n3ll", DYH_ORDER_NNLO}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyhel_card *card = card_of(
            MATCHED, SETTINGS("term", cases[k].term, "resummation.accuracy", cases[k].accuracy));
        assert_int_equal(card->settings.process.order, cases[k].order);
        dyhel_card_free(card);
    }
}

static void every_parameter_is_written_and_read_back(void **state)
{
    (void)state;
    dyhel_card *card = card_of(
        MATCHED,
        SETTINGS(
            "resummation.nonperturbative", "false", "resummation.nonperturbative",
            "{cs_lambda2: 0.1, lambda2: 0.3}", "resummation.turn_off", "[0.1, 0.5, 0.8]",
            "variations",
            "{perturbative: true, resummation: {r2: [0.2], nonperturbative: {lambda4: [0, 1]}}}"));
    dyhel_error error;
    char *texts[2] = {NULL, NULL};
    assert_ok(dyhel_card_yaml(card, &texts[0], &error), &error);
    dyhel_card *again = card_of(texts[0], NULL);
    assert_ok(dyhel_card_yaml(again, &texts[1], &error), &error);
    assert_string_equal(texts[0], texts[1]);
    const dyh_resummation *read = &again->settings.central.resummation;
    assert_true(read->has_nonperturbative && again->settings.variations.perturbative);
    assert_true(read->nonperturbative.cs_lambda2 == 0.1 && read->nonperturbative.lambda2 == 0.3);
    assert_true(read->turn_off[2] == 0.8);
    assert_int_equal(again->settings.variations.parameter_count, 3);
    for (int k = 0; k < 2; k++) {
        dyhel_text_free(texts[k]);
    }
    dyhel_card_free(again);
    dyhel_card_free(card);
}

static void settings_without_effect_get_a_note(void **state)
{
    (void)state;
    dyhel_card *card = card_of(HEAD "term: total\nresummation: {kappa_b: 2}", NULL);
    assert_contains(dyhel_card_note(card, 0), "no effect: kappa_b");
    dyhel_card_free(card);
}

static void combinations_that_mean_nothing_are_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {HEAD "order: nnlo", "card:3: order: nnlo needs term: total"},
        {HEAD "term: resummed", "needs resummation.accuracy"},
        {HEAD "resummation: {accuracy: nll}", "resummation needs term: total"},
        {HEAD "term: total\norder: correction", "lo, nlo and nnlo"},
        {HEAD "term: total\nvariations: {perturbative: true}", "use variations.scales"},
        {HEAD "term: total\nvariations: {resummation: {q0: [2]}}", "nothing would vary"},
        {HEAD "term: remainder\nbins: {m: [80, 100], qt: [1, .inf]}", "must be finite"},
        {HEAD "term: resummed\nresummation.accuracy: nll\nvariations.scales: 7", "no mu_r"},
        {HEAD "term: total\nresummation.accuracy: nll\norder: nnlo", "nll lacks"},
        {MATCHED "order: lo", "no spectrum"},
        {MATCHED "channel: qg", "no channels"},
        {MATCHED "resummation.turn_off: [0.5, 0.4, 1]", "r1 < r2 < r3"},
        {MATCHED "variations.resummation.r2: [1.5]", "r1 < r2 < r3"},
        {MATCHED "resummation.nonperturbative: {Lam2: 1}", "unknown key"},
        {MATCHED "resummation.nonperturbative: 3", "true, false or parameters"},
        {MATCHED "resummation.kappa_b: 8\nvariations.perturbative: true", "leaves the range"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyhel_error error;
        dyhel_card *card = NULL;
        dyh_settings settings;
        if (dyhel_card_parse(cases[k][0], &card, &error) == DYHEL_OK) {
            assert_int_equal(dyh_settings_from_card(card, true, &settings, &error),
                             DYHEL_BAD_INPUT);
        }
        assert_contains(error.message, cases[k][1]);
        dyhel_card_free(card);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_follows_the_term_and_the_accuracy),
        cmocka_unit_test(every_parameter_is_written_and_read_back),
        cmocka_unit_test(settings_without_effect_get_a_note),
        cmocka_unit_test(combinations_that_mean_nothing_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
