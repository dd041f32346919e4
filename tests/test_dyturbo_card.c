#include <stdlib.h>

#include "card/card.h"
#include "support/check.h"
#include "support/shared.h"

#define VJET "doBORN = false\ndoCT = false\n"

static dyh_settings settings_of(dyhel_card *card)
{
    dyhel_error error;
    dyh_settings settings;
    assert_ok(dyh_settings_from_card(card, true, &settings, &error), &error);
    dyhel_card_free(card);
    return settings;
}

static dyhel_card *parse(const char *text)
{
    dyhel_error error;
    dyhel_card *card = NULL;
    assert_ok(dyhel_card_parse(text, &card, &error), &error);
    return card;
}

static dyhel_status read_shared(const char *name, dyhel_card **card, dyhel_error *error)
{
    char path[SHARED_PATH_SIZE];
    shared_require(name, path);
    return dyhel_card_read(path, card, error);
}

static void defaults_are_dyturbos(void **state)
{
    (void)state;
    dyh_settings s = settings_of(parse(VJET));
    assert_true(s.process.boson == DYH_BOSON_Z && s.process.sqrt_s == 13000);
    assert_true(s.process.order == DYH_ORDER_NLO && s.process.triangles == DYH_TRIANGLES_NONE);
    assert_true(s.process.central == DYH_CENTRAL_M && s.central.mu_r == 0.5);
    assert_true(s.process.qt_over_m_min == 0.008 && s.precision == 1e-3);
    assert_true(s.central.electroweak.scheme == DYH_SCHEME_GMU);
    assert_true(s.central.electroweak.ckm[0][0] == 0.97427);
    assert_string_equal(s.pdf_names[1], "CT18NNLO");
    assert_int_equal(dyh_binning_count(&s.binning), 26);
    dyh_settings_clear(&s);
}

static void keys_are_translated(void **state)
{
    (void)state;
    dyh_settings s = settings_of(
        parse(VJET "sroot=1.96e3#TeVatron\nih2 = -1\nNPROC = 2\norder = 1\nLHAPDFset = \"a#b\"\n"
                   "LHAPDFmember = 4\nPDFerrors = TRUE\nfmuren = 2\nfmufac = 2\nkmufac = 2;\n"
                   "qtcut = 1.\nrunningwidth = true\nVcb = .04\nqt_bins = [0. 1,\n 2.5; 4] # c\n"
                   "y_bins = [-1,0,1]\n"));
    assert_true(s.process.sqrt_s == 1960 && s.process.antiparticle[1]);
    assert_true(s.process.boson == DYH_BOSON_WMINUS && s.process.order == DYH_ORDER_LO);
    assert_string_equal(s.pdf_names[0], "a#b/4");
    assert_true(s.variations.all_members && s.process.central == DYH_CENTRAL_MT);
    assert_true(s.central.mu_f == 2 && s.process.qt_min == 1);
    assert_true(s.central.electroweak.running_width && s.central.electroweak.ckm[1][2] == 0.04);
    assert_true(dyh_binning_count(&s.binning) == 6 && !s.binning.abs_y);
    assert_true(s.binning.axes[DYHEL_AXIS_QT].edges[2] == 2.5);
    dyh_settings_clear(&s);
}

static void schemes_derive_their_masses(void **state)
{
    (void)state;
    dyh_settings s = settings_of(parse(VJET "ewscheme = 0\nzmass = 100\nxw = 0.36\nnproc = 1\n"
                                            "fmuren = 0\nfmufac = 0"));
    assert_int_equal(s.central.electroweak.scheme, DYH_SCHEME_ALPHA_SIN2);
    assert_close(s.central.electroweak.mw, 80, 1e-12);
    assert_close(s.process.fixed_scale, 80, 1e-12);
    dyh_settings_clear(&s);

    /* The derived masses must give back the Fermi constant and the mixing angle. */
    s = settings_of(parse(VJET "ewscheme = 2"));
    const dyh_electroweak *w = &s.central.electroweak;
    assert_close(4 * DYH_PI * w->alpha / w->sin2 / (4 * sqrt(2) * w->mw * w->mw), w->gf, 1e-19);
    assert_close(1 - pow(w->mw / w->mz, 2), 0.23153, 1e-14);
    dyh_settings_clear(&s);

    s = settings_of(parse(VJET "ewscheme = 3"));
    assert_true(w->scheme == DYH_SCHEME_MANUAL && w->mw == 80.385 && w->sin2 == 0.23153);
    dyh_settings_clear(&s);
}

static void what_is_left_aside_is_noted(void **state)
{
    (void)state;
    dyhel_card *card = parse(VJET "rseed = 1\nkmurem = 2\ncores = 3\nhelicity = 4\nybinwidth = 1");
    assert_contains(dyhel_card_note(card, 0), ": rseed, cores");
    assert_contains(dyhel_card_note(card, 1), "kmurem (line 4; the nearest known key is kmuren)");
    assert_contains(dyhel_card_note(card, 2), "alphaslha");
    assert_contains(dyhel_card_note(card, 3), "helicity");
    assert_contains(dyhel_card_note(card, 4), "ybinwidth");
    assert_contains(dyhel_card_note(card, 5), "--set triangle=exact");
    dyhel_error error;
    assert_ok(dyhel_card_set(card, "triangle", "exact", &error), &error);
    assert_null(dyhel_card_note(card, 5));
    dyhel_card_free(card);
}

static void set_names_our_key_for_theirs(void **state)
{
    (void)state;
    dyhel_error error;
    dyhel_card *card = parse(VJET);
    assert_int_equal(dyhel_card_set(card, "lhapdfset", "CT10nlo", &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "'LHAPDFset' is DYTurbo's key; use dyhel's, which is 'pdf'");
    assert_int_equal(dyhel_card_set(card, "kmuren", "1", &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "'scales.mu_r'");
    dyhel_card_free(card);
}

static void what_we_lack_and_mistakes_are_refused_by_name(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"sroot = 8000", "doBORN = true (DYTurbo's default)"},
        {"doBORN = false", "there is no resummation"},
        {"doBORN = false\nfixedorder_only = true", "doCT = true"},
        {VJET "order = 3", "order = 3 (line 3)"},
        {VJET "order = 0", "order = 0"},
        {VJET "doVJ = false", "doVJ = false"},
        {VJET "doVJVIRT = false", "doVJVIRT = false"},
        {VJET "doFPC = true", "doFPC = true"},
        {VJET "makecuts = true", "no lepton cuts"},
        {VJET "costhmin = 0", "costhmin = 0"},
        {VJET "Zbb = 0", "Zbb = 0"},
        {VJET "kmub = 2", "kmub = 2"},
        {VJET "fmuren = 3\nfmufac = 3", "fmuren = 3"},
        {VJET "fmufac = 2", "fmufac = 2"},
        {VJET "nproc = 4", "card:3: nproc: expected 1 (W+)"},
        {VJET "ih1 = 0", "card:3: ih1: expected"},
        {VJET "ewscheme = 4", "ewscheme: expected"},
        {VJET "sroot = 13", "card:3: sroot: 13 looks like TeV"},
        {VJET "zmass = 91,2", "decimal comma"},
        {VJET "relaccuracy = 0,001", "decimal comma"},
        {VJET "y_bins = [0 2,5]", "decimal comma"},
        {VJET "y_bins = [0; 2,5]", "decimal comma"},
        {VJET "xw = 2", "card:3: xw: 2 is not between"},
        {VJET "qt_bins = [1\n 2]\nm_bins = [2 1]", "card:5: m_bins: 1 comes after 2"},
        {VJET "m_bins = [1 2\nsroot = 8000", "card:3: m_bins: the list has no closing"},
        {VJET "m_bins = 1 2", "a list of edges"},
        {VJET "useGamma =", "card:3: useGamma"},
        {VJET "LHAPDFset =\nLHAPDFmember = 0", "the value is missing"},
        {VJET "doCT = false", "card:3: duplicate key 'doCT', first given on line 2"},
        {"Run 2\n" VJET, "card:1: expected 'key = value', not 'Run 2'"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyhel_error error;
        dyhel_card *card = NULL;
        assert_int_equal(dyhel_card_parse(cases[k][0], &card, &error), DYHEL_BAD_INPUT);
        assert_contains(error.message, cases[k][1]);
    }
}

static void the_cms_cards_are_read(void **state)
{
    (void)state;
    dyhel_error error;
    dyhel_card *card = NULL;
    assert_ok(read_shared("cards/cms_z_vjet.in", &card, &error), &error);
    assert_contains(dyhel_card_note(card, 1), "alphaslha"); /* so no key is unknown */
    dyh_settings s = settings_of(card);
    assert_true(dyh_binning_count(&s.binning) == 4000 && s.precision == 5e-5);
    assert_true(s.central.electroweak.mz == 91.153509740726733 && s.central.mu_r == 1);
    dyh_settings_clear(&s);

    assert_ok(read_shared("cards/cms_wplus_vjet.in", &card, &error), &error);
    assert_contains(dyhel_card_note(card, 1), "aemz (line 60; the nearest known key is aemmz)");
    s = settings_of(card);
    assert_true(s.process.boson == DYH_BOSON_WPLUS && dyh_binning_count(&s.binning) == 3400);
    dyh_settings_clear(&s);
}

static void a_resummed_card_gets_all_its_refusals_at_once(void **state)
{
    (void)state;
    dyhel_error error;
    dyhel_card *card = NULL;
    assert_int_equal(read_shared("cards/z_resummed_with_cuts.in", &card, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "fixedorder_only = false");
    assert_contains(error.message, "order = 3");
    assert_contains(error.message, "makecuts = true");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_are_dyturbos),
        cmocka_unit_test(keys_are_translated),
        cmocka_unit_test(schemes_derive_their_masses),
        cmocka_unit_test(what_is_left_aside_is_noted),
        cmocka_unit_test(set_names_our_key_for_theirs),
        cmocka_unit_test(what_we_lack_and_mistakes_are_refused_by_name),
        cmocka_unit_test(the_cms_cards_are_read),
        cmocka_unit_test(a_resummed_card_gets_all_its_refusals_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
