/* Lepton cuts and bins on a card. */
#include <stdio.h>
#include <string.h>

#include "card/card.h"
#include "support/check.h"
#include "support/runs.h"

static const char Z[] = "boson: Z\nsqrt_s: 13000\nbins: {m: [66, 116], qt: [10, 20]}\n";

static void every_observable_is_a_cut_and_an_axis(void **state)
{
    (void)state;
    for (int k = 0; k < DYH_OBSERVABLES; k++) {
        const char *name = dyh_observable_info((dyh_observable)k)->name;
        char keys[2][DYH_KEY_SIZE];
        (void)snprintf(keys[0], sizeof keys[0], "cuts.%s", name);
        (void)snprintf(keys[1], sizeof keys[1], "bins.%s", name);
        dyhel_card *card = card_of(Z, SETTINGS("boson", k == DYH_MISSING_PT ? "W+" : "Z", keys[0],
                                               "[0.25, 1]", keys[1], "[0, 0.5, 1]"));
        dyhel_error error;
        char *text = NULL;
        assert_ok(dyhel_card_yaml(card, &text, &error), &error);
        dyhel_card *again = card_of(text, SETTINGS("order", "lo"));
        const dyh_selection *leptons = &again->settings.leptons;
        assert_int_equal(dyh_observable_find(name), k);
        assert_int_equal(dyh_selection_bins(leptons), 2);
        assert_true(leptons->cuts[k].edges[0] == 0.25 && leptons->bins[k].edges[1] == 0.5);
        dyhel_text_free(text);
        dyhel_card_free(again);
        dyhel_card_free(card);
    }
}

static void the_default_precision_follows_the_leptons(void **state)
{
    (void)state;
    dyhel_card *card = card_of(Z, SETTINGS("cuts.lepton_pt", "[25, .inf]"));
    assert_true(card->settings.precision == 1e-4);
    assert_int_equal(dyhel_card_set(card, "cuts", "{}", NULL), DYHEL_OK);
    assert_true(card->settings.precision == 1e-5);
    dyhel_card_free(card);
    card = card_of(Z, SETTINGS("precision", "1e-5", "bins.cos_theta", "[-1, 0, 1]"));
    assert_true(card->settings.precision == 1e-5);
    dyhel_card_free(card);
}

static void a_point_warns_that_it_has_no_cuts(void **state)
{
    (void)state;
    dyhel_card *card = card_of(Z, SETTINGS("cuts.lepton_pt", "[25, .inf]"));
    dyh_settings settings;
    dyhel_error error;
    assert_ok(dyh_settings_from_card(card, false, &settings, &error), &error);
    assert_false(dyh_selection_is_used(&settings.leptons));
    assert_contains(settings.warnings[0], "apply to bins only");
    dyh_settings_clear(&settings);
    dyhel_card_free(card);
}

static void mistakes_are_explained(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"cuts: {missing_pt: [25, .inf]}", "cuts.missing_pt: a Z decays to no neutrino"},
        {"cuts: {lepton_pt: 25}", "expected [low, high]"},
        {"cuts: {lepton_pt: [25, 30, 40]}", "expected [low, high]"},
        {"cuts: {lepton_abs_eta: [0, 2,5]}", "decimal comma"},
        {"cuts: {lepton_pt: [40, 25]}", "leaves nothing"},
        {"cuts: {lepton_abs_eta: [-2.4, 2.4]}", "may not be negative"},
        {"cuts: {cos_theta: [0, 2]}", "not between -1 and 1"},
        {"cuts: {phi: [-1, 5]}", "from -pi to pi, or from 0 to 2 pi"},
        {"cuts: {phi: [0, .inf]}", "periodic"},
        {"cuts: {lepton_pT_min: 25}", "cuts.lepton_pt"},
        {"cuts: {mt: [40, 50]}\nbins.mt: [60, 70]", "leaves nothing in the bins from 60 to 70"},
        {"bins.mt: [0, 1]\nbins.phi: [0, 1]\nbins.plus_pt: [0, 1]", "at most 2 lepton axes"},
        {"bins.mt: [0, 1]\nterm: remainder", "no recoil"},
        {"bins.mt: [0, 1]\nmethod: direct", "the boson's bins only"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char text[256];
        (void)snprintf(text, sizeof text, "%s%s\n", Z, cases[k][0]);
        dyhel_card *card = NULL;
        dyhel_error error;
        dyhel_status status = dyhel_card_parse(text, &card, &error);
        status = status == DYHEL_OK ? dyh_card_check(card, &error) : status;
        assert_int_equal(status, DYHEL_BAD_INPUT);
        assert_contains(error.message, cases[k][1]);
        dyhel_card_free(card);
    }
    dyhel_card *card = card_of(Z, SETTINGS("boson", "W-", "bins.phi_star", "[0, 1]"));
    dyhel_error error;
    assert_int_equal(dyh_card_check(card, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "bins.phi_star: a W decays to only one charged lepton");
    dyhel_card_free(card);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_observable_is_a_cut_and_an_axis),
        cmocka_unit_test(the_default_precision_follows_the_leptons),
        cmocka_unit_test(a_point_warns_that_it_has_no_cuts),
        cmocka_unit_test(mistakes_are_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
