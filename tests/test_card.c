#include <stdlib.h>
#include <string.h>

#include "card/card.h"
#include "support/check.h"
#include "support/runs.h"
#include "support/toy.h"

#define HEAD "boson: Z\nsqrt_s: 8000\n"
#define BINS "bins: {m: [80, 100], qt: [1, 2]}\n"

static const char DEFAULT_CARD[] =
    HEAD "beams: [p, p]\norder: nlo\nchannel: all\ntriangle: exact\nterm: vjet\n"
         "convention: paper\nscales: {central: mt, mu_r: 1, mu_f: 1}\n"
         "electroweak:\n  scheme: alpha_sin2\n  alpha: 0.007779\n  sin2: 0.2293\n"
         "  gf: 1.1663787e-5\n  mz: 91.1876\n  mw: 80.385\n  width_z: 2.4950\n  width_w: 2.091\n"
         "  running_width: false\n  photon: true\n  mtop: 172.5\n"
         "  ckm: {ud: 0.97435, us: 0.22501, ub: 0.003732, cd: 0.22487, cs: 0.97349, cb: 0.04183}\n"
         "cuts: {qt_min: 0, qt_over_m_min: 0}\nprecision: 1.0e-5\nvariations: {}\n";

static const char FULL_CARD[] =
    "format_version: 1\nboson: w-\nsqrt_s: 1.96e3\nbeams: [p, PBAR]\npdf: [A/3, \"b: #c\"]\n"
    "order: correction\nchannel: qg\ntriangle: heavy\nterm: remainder\nconvention: lhc\n"
    "scales: {central: 80.4, mu_r: 0.5, mu_f: 2}\nmethod: direct\nprecision: 1e-4\n"
    "electroweak: {scheme: gmu, mw: 80.36, running_width: yes, ckm: {cb: 0.04}}\n"
    "bins: {m: [50, 150], abs_y: [0, 0.30000000000000004, .inf], qt: [0, 5]}\n"
    "cuts.qt_over_m_min: 0.008\n"
    "variations:\n  scales: [[1, 1], [2, 0.25]]\n  pdf_members: [2, 0]\n  pdf_sets: [C, D/1]\n"
    "  electroweak: {ckm: {ud: [0.97]}, mw: [80.3, 80.4]}\n";

static dyhel_card *parse(const char *text)
{
    return card_of(text, NULL);
}

static char *yaml_of(const dyhel_card *card)
{
    dyhel_error error;
    char *text = NULL;
    assert_ok(dyhel_card_yaml(card, &text, &error), &error);
    return text;
}

static void set(dyhel_card *card, const char *key, const char *value)
{
    dyhel_error error;
    assert_ok(dyhel_card_set(card, key, value, &error), &error);
}

/* Frees the card. */
static void check_same(dyhel_card *card, const char *expected_text)
{
    dyhel_card *expected = parse(expected_text);
    char *texts[2] = {yaml_of(card), yaml_of(expected)};
    assert_string_equal(texts[0], texts[1]);
    dyhel_text_free(texts[0]);
    dyhel_text_free(texts[1]);
    dyhel_card_free(expected);
    dyhel_card_free(card);
}

static void check_refused(const char *text, const char *message)
{
    dyhel_error error;
    dyhel_card *card = NULL;
    dyh_settings settings;
    dyhel_status status = dyhel_card_parse(text, &card, &error);
    if (status == DYHEL_OK) {
        status = dyh_settings_from_card(card, true, &settings, &error);
    }
    assert_int_equal(status, DYHEL_BAD_INPUT);
    assert_contains(error.message, message);
    dyhel_card_free(card);
}

static void the_defaults_are_those_documented(void **state)
{
    (void)state;
    dyhel_card *card = parse(DEFAULT_CARD);
    assert_null(dyhel_card_note(card, 0));
    check_same(card, HEAD);
}

static void every_key_reaches_the_settings(void **state)
{
    (void)state;
    dyhel_card *card = parse(FULL_CARD);
    dyhel_error error;
    dyh_settings s;
    assert_ok(dyh_settings_from_card(card, true, &s, &error), &error);
    dyhel_card_free(card);
    const dyh_process *p = &s.process;
    assert_true(p->boson == DYH_BOSON_WMINUS && p->sqrt_s == 1960);
    assert_true(!p->antiparticle[0] && p->antiparticle[1]);
    assert_true(p->order == DYH_ORDER_CORRECTION && p->channel == DYH_CHANNEL_QG);
    assert_true(p->triangles == DYH_TRIANGLES_HEAVY && p->term == DYH_TERM_REMAINDER);
    assert_true(p->convention == DYH_CONVENTION_LHC && p->qt_over_m_min == 0.008);
    assert_true(p->central == DYH_CENTRAL_FIXED && p->fixed_scale == 80.4);
    assert_true(s.central.mu_r == 0.5 && s.central.mu_f == 2);
    assert_true(s.method == DYH_METHOD_DIRECT && s.precision == 1e-4);
    assert_string_equal(s.pdf_names[0], "A/3");
    assert_string_equal(s.pdf_names[1], "b: #c");
    const dyh_electroweak *w = &s.central.electroweak;
    assert_true(w->scheme == DYH_SCHEME_GMU && w->mw == 80.36 && w->running_width);
    assert_true(w->ckm[1][2] == 0.04);
    assert_true(s.binning.abs_y && dyh_binning_count(&s.binning) == 2);
    assert_true(isinf(s.binning.axes[DYHEL_AXIS_Y].edges[2]));
    const dyh_variation_lists *v = &s.variations;
    assert_true(v->scale_count == 1 && v->scales[0].mu_r == 2 && v->scales[0].mu_f == 0.25);
    assert_true(v->member_count == 2 && v->members[0] == 2 && !v->all_members);
    assert_true(v->set_count == 2 && strcmp(v->sets[1], "D/1") == 0);
    assert_true(v->scan_count == 3 && v->scan[1].value == 80.4);
    assert_string_equal(v->scan[2].key, "ckm.ud");

    char *text = NULL;
    assert_ok(dyh_settings_yaml(&s, &text, &error), &error);
    assert_contains(text, "0.30000000000000004");
    check_same(parse(text), FULL_CARD);
    free(text);
    dyh_settings_clear(&s);
}

static void absent_axes_are_filled_in(void **state)
{
    (void)state;
    dyhel_card *card = parse(HEAD BINS);
    dyhel_error error;
    dyh_settings s;
    assert_ok(dyh_settings_from_card(card, true, &s, &error), &error);
    const dyh_bin bin = dyh_binning_bin(&s.binning, 0);
    assert_true(bin.low[DYHEL_AXIS_Y] == -INFINITY && bin.high[DYHEL_AXIS_Y] == INFINITY);
    dyh_settings_clear(&s);
    set(card, "bins.qt", "[0, 1]");
    assert_ok(dyh_settings_from_card(card, false, &s, &error), &error);
    assert_int_equal(dyh_binning_count(&s.binning), 0);
    dyh_settings_clear(&s);
    dyhel_card_free(card);
}

static void usual_scale_variations_are_spelled_out(void **state)
{
    (void)state;
    check_same(parse(HEAD "variations: {scales: 7}"),
               HEAD "variations.scales: [[2,2], [.5,.5], [2,1], [.5,1], [1,2], [1,.5]]");
    check_same(parse(HEAD "variations: {scales: 9}"),
               HEAD "variations.scales: [[2,2], [.5,.5], [2,1], [.5,1], [1,2], [1,.5], [2,.5], "
                    "[.5,2]]");
}

static void set_overrides_one_entry(void **state)
{
    (void)state;
    dyhel_card *card = parse(HEAD "bins: {m: [1, 2], abs_y: [0, 1]}\nscales: {mu_r: 2}\n"
                                  "order: lo\nvariations: {scales: 7, pdf_members: all}");
    set(card, "bins.qt", "[10, 20]");
    set(card, "bins.y", "[-inf, 0, inf]");
    set(card, "scales", "{mu_f: 3}");
    set(card, "variations", "{}");
    set(card, "order", "null");
    set(card, "Electroweak.CKM.ud", "0.9");
    dyhel_error error;
    assert_int_equal(dyhel_card_set(card, "bins", "{m: [5, 6], qt: [2, 1]}", &error),
                     DYHEL_BAD_INPUT);
    assert_int_equal(dyhel_card_set(card, "pdf", "", &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "pdf: the value is missing");
    assert_int_equal(dyhel_card_set(card, "bins.pt", "[1, 2]", &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "did you mean 'bins.qt'");
    check_same(card, HEAD "bins: {m: [1, 2], y: [-.inf, 0, .inf], qt: [10, 20]}\n"
                          "scales: {mu_f: 3}\nelectroweak: {ckm: {ud: 0.9}}");
}

static void unknown_keys_get_their_line_and_the_nearest_name(void **state)
{
    (void)state;
    check_refused(HEAD "precison: 1e-3",
                  "card:3: unknown key 'precison'; did you mean 'precision'");
    check_refused(HEAD "scales:\n  mur: 2", "card:4: unknown key 'scales.mur'; did you mean "
                                            "'scales.mu_r'");
    check_refused(HEAD "sin2: 0.23", "did you mean 'electroweak.sin2'");
    check_refused(HEAD "variations: {sin2: [0.23]}", "did you mean 'variations.electroweak.sin2'");
    check_refused(HEAD "variation: {scales: 7}", "did you mean 'variations'");
    check_refused(HEAD "luminosity: 3", "the nearest valid one is");
    check_refused("later: 1\nformat_version: 2", "card:2: format_version: format 2 needs a later");
}

static void mistakes_are_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "'boson' is missing"},
        {"boson: Z", "'sqrt_s' is missing"},
        {HEAD, "'bins.m' is missing"},
        {HEAD "bins: {m: [1, 2]}", "'bins.qt' is missing"},
        {"My card\n" HEAD, "card:1: expected 'key: value', not 'My card'"},
        {"- a: 1", "a card is made of"},
        {"boson = Z", "which are YAML"},
        {HEAD "boson: Z", "card:3: duplicate key 'boson'"},
        {HEAD "scales.mu_r: 1\nscales: {mu_r: 2}", "card:4: scales.mu_r: duplicate key"},
        {"boson: H", "card:1: boson: expected Z, W+ or W-, not 'H'"},
        {"order:", "order: the value is missing; expected lo, nlo, correction or nnlo"},
        {"sqrt_s: 13.6", "looks like TeV, but the unit is GeV: write 13600"},
        {"sqrt_s: 13 TeV", "give it in GeV"},
        {"sqrt_s: -1", "is not between"},
        {"sqrt_s: .nan", "not a finite number"},
        {"precision: 0", "is not between"},
        {"beams: p", "a list of two"},
        {"pdf: [a, b, c]", "a list of two"},
        {"scales: 7", "{key: value}; to vary them, use variations.scales"},
        {"cuts: 7", "cuts: expected entries"},
        {"scales: {central: ht}", "expected mt, m or a number"},
        {"electroweak: {photon: maybe}", "true or false"},
        {"precision: 0,001", "decimal comma"},
        {"scales: {mu_r: 0,5, mu_f: 0,5}", "decimal comma"},
        {"bins: {qt: [1, 2,5]}", "decimal comma"},
        {"bins: {qt: [1,5, 7]}", "decimal comma"},
        {"bins: {qt: [7,5]}", "decimal comma"},
        {"variations: {electroweak: {mw: [80,4]}}", "decimal comma"},
        {"bins: {qt: [1; 2]}", "not blanks or semicolons"},
        {"bins:\n  qt: [1,\n    3, 2]", "card:3: bins.qt: 2 comes after 3"},
        {"bins: {qt: [1, 1]}", "the edge 1 is repeated"},
        {"bins: {qt: [1]}", "two edges"},
        {"bins: {m: [1, .inf]}", "must be finite"},
        {"bins: {m: [0, 1]}", "is not between"},
        {"bins: {abs_y: [-1, 1]}", "may not be negative; for signed rapidities, use bins.y"},
        {"bins: {abs_y: [-.inf, 1]}", "may not be negative"},
        {"bins: {qt: [-1, 1]}", "may not be negative"},
        {"bins: {y: [0, 1], abs_y: [0, 1]}", "bins.y is given too"},
        {HEAD "bins: {m: [1, 2], qt: [0, 1]}", "card:3: bins.qt: a bin from qT = 0 needs a cut"},
        {HEAD BINS "electroweak: {alpha: 128}", "card:4: electroweak.alpha: 128 is not"},
        {"variations: {scales: 5}", "7, 9 or a list"},
        {"variations: {scales: [2, 1]}", "not a pair"},
        {"variations: {scales: [[2, 1], [2, 1]]}", "item 2 repeats"},
        {"variations: {pdf_members: [1.5]}", "whole number"},
        {"variations: {pdf_members: [1, 1]}", "repeats"},
        {"variations: {pdf_sets: [a, a]}", "repeats"},
        {HEAD BINS "variations: {electroweak: {sin2: [2]}}", "card:4: variations.electroweak.sin2"},
        {HEAD BINS "variations: {electroweak: {mw: [80]}}", "mw has no effect with boson = Z"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        check_refused(cases[k][0], cases[k][1]);
    }
}

static void plain_lists_are_not_taken_for_decimal_commas(void **state)
{
    (void)state;
    check_same(parse(HEAD "bins: {m: [80,100], y: [-1,0,1, 2], qt: [1,2.5, 5]}"),
               HEAD "bins: {m: [80, 100], y: [-1, 0, 1, 2], qt: [1, 2.5, 5]}");
}

static void inputs_without_effect_get_a_note(void **state)
{
    (void)state;
    dyhel_card *card = parse(HEAD "electroweak: {sin2: 0.23, mtop: 170}");
    assert_null(dyhel_card_note(card, 0));
    set(card, "electroweak.scheme", "gmu");
    assert_contains(dyhel_card_note(card, 0), "electroweak.sin2 has no effect");
    set(card, "triangle", "none");
    assert_contains(dyhel_card_note(card, 0), "electroweak.sin2, electroweak.mtop have no effect");
    assert_null(dyhel_card_note(card, 1));
    dyhel_card_free(card);
    card = parse("boson: Z\nsqrt_s: 27\n" BINS);
    assert_contains(dyhel_card_note(card, 0), "not TeV");
    dyhel_card_free(card);
}

static void append_list(dyh_buffer *text, const char *key, int count)
{
    dyh_buffer_printf(text, "%s: [1", key);
    for (int k = 2; k <= count; k++) {
        dyh_buffer_printf(text, ", %d", k);
    }
    dyh_buffer_puts(text, "]\n");
}

static void sizes_are_limited(void **state)
{
    (void)state;
    const struct {
        int edges, members;
        const char *message;
    } cases[] = {{1002, 1, "1002001 bins in all"},
                 {1001, 20, "times 21 variations"},
                 {2, 10001, "more than the limit of 10000"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyh_buffer text = {0};
        dyh_buffer_puts(&text, HEAD);
        append_list(&text, "bins.m", cases[k].edges);
        append_list(&text, "bins.qt", cases[k].edges);
        append_list(&text, "variations.pdf_members", cases[k].members);
        check_refused(text.data, cases[k].message);
        dyh_buffer_clear(&text);
    }
}

static void supplied_densities_are_recorded_by_name(void **state)
{
    (void)state;
    dyhel_pdf *pdf = toy_pdf();
    dyhel_card *card = parse(HEAD "pdf: other");
    dyhel_card_use_pdf(card, pdf, NULL);
    check_same(card, HEAD "pdf: toy");
    dyhel_pdf_free(pdf);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_defaults_are_those_documented),
        cmocka_unit_test(every_key_reaches_the_settings),
        cmocka_unit_test(absent_axes_are_filled_in),
        cmocka_unit_test(usual_scale_variations_are_spelled_out),
        cmocka_unit_test(set_overrides_one_entry),
        cmocka_unit_test(unknown_keys_get_their_line_and_the_nearest_name),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(plain_lists_are_not_taken_for_decimal_commas),
        cmocka_unit_test(inputs_without_effect_get_a_note),
        cmocka_unit_test(sizes_are_limited),
        cmocka_unit_test(supplied_densities_are_recorded_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
