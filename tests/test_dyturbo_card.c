#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "card/card.h"
#include "support/check.h"
#include "support/runs.h"
#include "support/shared.h"

#define VJET "doBORN = false\ndoCT = false\n"
#define CUTS VJET "makecuts = true\n"
#define TOTAL "fixedorder_only = true\n"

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
    return card_of(text, NULL);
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
        parse(VJET "sroot=1.96e3#TeVatron\nih2 = -1\nnproc = 2\norder = 1\nLHAPDFset = \"a#b\"\n"
                   "LHAPDFmember = 4\nPDFerrors = FALSE\nfmuren = 2\nfmufac = 2\nkmufac = 2;\n"
                   "qtcut = 1.\nrunningwidth = true\nVcb = .04\nqt_bins = [0. 1,\n 2.5; 4] # c\n"
                   "y_bins = [-1,0,1]\n"));
    assert_true(s.process.sqrt_s == 1960 && s.process.antiparticle[1]);
    assert_true(s.process.boson == DYH_BOSON_WMINUS && s.process.order == DYH_ORDER_LO);
    assert_string_equal(s.pdf_names[0], "a#b/4");
    assert_true(!s.variations.all_members && s.process.central == DYH_CENTRAL_MT);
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
    assert_true(w->scheme == DYH_SCHEME_ALPHA_SIN2 && w->mw == 80.385 && w->sin2 == 0.23153);
    dyh_settings_clear(&s);
}

/* Each pair of a card and a part of the YAML that it must give. */
static void assert_translations(const char *const cases[][2], size_t count)
{
    for (size_t k = 0; k < count; k++) {
        dyhel_error error;
        char *yaml = NULL;
        dyhel_card *card = parse(cases[k][0]);
        assert_ok(dyhel_card_yaml(card, &yaml, &error), &error);
        assert_contains(yaml, cases[k][1]);
        dyhel_text_free(yaml);
        dyhel_card_free(card);
    }
}

static void later_keys_are_translated(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {VJET "primed = false", "order: lo\n"},
        {VJET "primed = false\norder = 3", "order: nlo\n"},
        {VJET "order_vjet = 1", "order: lo\n"},
        {VJET "order = 3\norder_vjet = 2\nprimed = false\norder_ct = 1", "order: nlo\n"},
        {VJET "LHAPDFset_beam2 = b\nLHAPDFmember_beam2 = 2", "pdf: [\"CT18NNLO\", \"b/2\"]"},
        {VJET "LHAPDFmember = 3\nPDFerrors = true", "pdf: \"CT18NNLO\"\n"},
        {VJET "LHAPDFmember = 3\nPDFerrors = true", "pdf_members: all"},
        {VJET "qtriang = true\nmtop = 173", "triangle: exact"},
        {VJET "qtriang = true\nmtop = 173", "mtop: 173\n"},
        {VJET "nuclearpdf = true\nA1 = 1\nxfmin = -1\ndeltaismb = 0.\nqed = false", "term: vjet"},
        {VJET "nproc = 1\nuseZ = false", "boson: W+"},
    };
    assert_translations(cases, sizeof cases / sizeof *cases);

    /* 100 and 75 make a right triangle with 125, so each is divided by 1.25. */
    dyh_settings s =
        settings_of(parse(VJET "conv2fixw = true\nzmass = 100\nzwidth = 75\nwmass = 40\n"
                               "wwidth = 30\nfmuren = 0\nfmufac = 0"));
    const dyh_electroweak *w = &s.central.electroweak;
    assert_true(w->mz == 80 && w->width_z == 60 && w->mw == 32 && w->width_w == 24);
    assert_true(s.process.fixed_scale == 80);
    dyh_settings_clear(&s);
}

static void the_syntax_is_dyturbos(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {VJET "kmuren = 1\nkmuren = 2", "mu_r: 2\n"},
        {VJET "kmuren = 1\nKMUREN = 2", "mu_r: 1\n"},
        {"DOBORN = FALSE\nDOCT = FALSE\nKMUREN = 2\nA2 = 1", "mu_r: 2\n"},
        {"Run 2\n=====\n" VJET "[section]\nkmuren 2\n", "mu_r: 0.5\n"},
        {VJET "qt_bins = [ 50 1e1\n 20. ]", "qt: [10, 20, 50]"},
        {VJET "y_bins = [2,-2,0]", "y: [-2, 0, 2]"},
        {VJET "y_bins = [0, 1, ]", "y: [0, 1]"},
    };
    assert_translations(cases, sizeof cases / sizeof *cases);
}

static void all_terms_together_are_the_total(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {TOTAL, "order: nnlo\n"},
        {TOTAL, "term: total\n"},
        {TOTAL "xqtcut = 0.01", "qt_over_m_min: 0\n"},
        {TOTAL "order = 1\norder_ct = 1\ndoFPC = true\ndoVJREAL = false", "order: nlo\n"},
        {TOTAL "order = 0\ndoCT = false\ndoVJ = false", "order: lo\n"},
    };
    assert_translations(cases, sizeof cases / sizeof *cases);
}

static void lepton_cuts_and_bins_are_translated(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {CUTS, "  lepton_pt: [20, .inf]\n  lepton_abs_eta: [0, 2.5]\nprecision"},
        {CUTS "lptcut = 0\nlycut = 1000\nmtcut = 40\netmisscut = 9", "_min: 0.008\nprecision"},
        {VJET "lptcut = 25\ncthCSmin = 0", "_min: 0.008\nprecision"},
        {CUTS "nproc = 1\netmisscut = 25\nmtcut = 40", "missing_pt: [25, .inf]\n  mt: [40, .inf]"},
        {CUTS "lepptcut = 40\nlepycut = 1", "minus_pt: [40, .inf]\n  minus_abs_eta: [0, 1]"},
        {CUTS "alpptcut = 30\nalpycut = 2", "plus_pt: [30, .inf]\n  plus_abs_eta: [0, 2]"},
        {CUTS "lycut = 1000\nlcymax = 2.4\nlfymin = 2.5\nlfymax = 4.9",
         "central_abs_eta: [0, 2.4]\n  forward_abs_eta: [2.5, 4.9]"},
        {CUTS "lcptcut = 25\nlfptcut = 25", "lepton_pt: [25, .inf]"},
        {CUTS "lcptcut = 15", "lepton_pt: [20, .inf]"},
        {VJET "costhmin = 0", "cos_theta: [0, 1]"},
        {CUTS "costhmin = -0.5\ncthCSmin = -0.9\ncthCSmax = 0.25", "cos_theta: [-0.5, 0.25]"},
        {CUTS "ptl_bins = [25 26 27]", "lepton_pt: [25, 26, 27]"},
        {CUTS "etal_bins = [0 1e-1 2]", "lepton_abs_eta: [0, 0.1, 2]"},
        {CUTS "etal_bins = [-1000 1000]\nptl_bins = [0 1e5]", "lepton_eta: [-1000, 1000]"},
    };
    assert_translations(cases, sizeof cases / sizeof *cases);
}

/* All notes or all warnings of the card, one to a line. */
static const char *said(const dyhel_card *card, const char *(*next)(const dyhel_card *, size_t))
{
    static char text[8192];
    size_t length = 0;
    text[0] = '\0';
    for (size_t k = 0; next(card, k) != NULL && length < sizeof text; k++) {
        length += (size_t)snprintf(text + length, sizeof text - length, "%s\n", next(card, k));
    }
    return text;
}

static void what_is_left_aside_is_noted(void **state)
{
    (void)state;
    dyhel_card *card =
        parse(VJET "rseed = 1\ncores = 3\nhelicity = 4\nA2 = 208\na2 = 1\nlptcut = 9\n"
                   "g1_new = 1\nvjcutas3 = 1\norder = 1\norder = 2\nThe end");
    const char *notes = said(card, dyhel_card_note);
    assert_contains(notes, ": rseed, cores, A2, a2, lptcut, g1_new, vjcutas3\n");
    assert_contains(notes, "alphaslha");
    assert_contains(notes, "helicity");
    assert_contains(notes, "order = 2 (line 12, after line 11)");
    assert_contains(notes, "on line 13\n");
    assert_contains(notes, "--set triangle=exact");
    assert_null(dyhel_card_warning(card, 0));
    dyhel_error error;
    assert_ok(dyhel_card_set(card, "triangle", "exact", &error), &error);
    assert_null(strstr(said(card, dyhel_card_note), "triangle"));
    dyhel_card_free(card);
}

static void what_may_change_the_result_gets_a_warning(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {VJET "kmurem = 2", "kmurem (line 3; did you mean kmuren?)"},
        {VJET "Kmuren = 2", "did you mean kmuren? Letter case matters"},
        {VJET "order-vjet = 1", "did you mean order_vjet?"},
        {VJET "mtw_bins = [0 1]", "mtw_bins (line 3)\n"},
        {VJET "xy = 1\nnewphysics = true", "xy (line 3), newphysics (line 4)\n"},
        {VJET "kmuren 2", "'kmuren 2' (line 3)"},
        {VJET "precision: 1e-5", "'precision: 1e-5' (line 3)"},
        {VJET "ybinwidth = true", "ybinwidth: results are not divided"},
        {VJET "ptl_bins = [25 30]", "ptl_bins: without makecuts"},
        {VJET "conv2fixw = true\nrunningwidth = true", "conv2fixw"},
        {VJET "ewscheme = 3\nnproc = 1\nVJquad = false", "2.5%"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyhel_card *card = parse(cases[k][0]);
        assert_contains(said(card, dyhel_card_warning), cases[k][1]);
        dyhel_card_free(card);
    }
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
        {"sroot = 8000", "fixedorder_only = false (DYTurbo's default)"},
        {"doBORN = false", "doCT = true"},
        {"doBORN = false\ndoct = false", "'doct' on line 2 has the wrong letter case"},
        {TOTAL "doCT = false", "doCT = false (line 2)"},
        {TOTAL "doVJ = false", "doVJ = false"},
        {TOTAL "doVJREAL = false", "doVJREAL = false"},
        {TOTAL "order = 3", "order = 3"},
        {TOTAL "order_ct = 1", "order_ct = 1"},
        {TOTAL "primed = false", "primed = false"},
        {VJET "order = 1\nprimed = false", "primed = false (line 4)"},
        {VJET "order_vjet = 3", "order_vjet = 3"},
        {VJET "LHAPDFmember_beam2 = 3", "LHAPDFmember_beam2 = 3"},
        {VJET "nuclearpdf = true\nA2 = 208", "A2 = 208 (line 4)"},
        {CUTS "lcptcut = 25", "lcptcut = 25 (line 4)"},
        {CUTS "nproc = 2\nalpptcut = 25", "alpptcut = 25 (line 5): a W has one charged lepton"},
        {CUTS "nproc = 2\nlcptcut = 25\nlfptcut = 25", "a W has one charged lepton"},
        {CUTS "lfymin = 3\nlfymax = 2", "card:4: lfymin: "},
        {CUTS "helicity = 4", "helicity = 4"},
        {VJET "xfmin = 0", "xfmin = 0"},
        {VJET "xfmax = 0.5", "xfmax = 0.5"},
        {VJET "useZ = false", "useZ = false"},
        {VJET "qed = true", "qed = true"},
        {VJET "cmwfo = true", "cmwfo = true"},
        {VJET "deltaismb = true", "deltaismb"},
        {VJET "deltafsmb = 0.5", "deltafsmb"},
        {VJET "deltaismc = true", "deltaismc"},
        {VJET "deltafsmc = true", "deltafsmc"},
        {VJET "dsdqt2 = true", "dsdqt2"},
        {VJET "dsdxf = true", "dsdxf"},
        {VJET "edsdp3 = true", "edsdp3"},
        {VJET "m3dsdm = true", "m3dsdm"},
        {VJET "boson = Z", "card:3: 'boson' is a key of dyhel's cards"},
        {VJET "order = 3", "order = 3 (line 3)"},
        {VJET "order = 0", "order = 0"},
        {VJET "doVJ = false", "doVJ = false"},
        {VJET "doVJVIRT = false", "doVJVIRT = false"},
        {VJET "doFPC = true", "doFPC = true"},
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
        {VJET "qt_bins = [1\n 2]\nm_bins = [2 1 2]", "card:5: m_bins: the edge 2 is repeated"},
        {VJET "m_bins = [1 2\nsroot = 8000", "card:3: m_bins: the list has no closing"},
        {VJET "m_bins = 1 2", "a list of edges"},
        {VJET "useGamma =", "card:3: useGamma"},
        {VJET "LHAPDFset =\nLHAPDFmember = 0", "the value is missing"},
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
    assert_null(dyhel_card_warning(card, 0));
    dyh_settings s = settings_of(card);
    assert_true(dyh_binning_count(&s.binning) == 4000 && s.precision == 5e-5);
    assert_true(s.central.electroweak.mz == 91.153509740726733 && s.central.mu_r == 1);
    dyh_settings_clear(&s);

    assert_ok(read_shared("cards/cms_wplus_vjet.in", &card, &error), &error);
    assert_contains(dyhel_card_warning(card, 0), "aemz (line 60; did you mean aemmz?)");
    s = settings_of(card);
    assert_true(s.process.boson == DYH_BOSON_WPLUS && dyh_binning_count(&s.binning) == 3400);
    dyh_settings_clear(&s);
}

/* The card that the refusal shows. */
static dyhel_card *nearest_card(const char *text)
{
    dyhel_error error;
    dyhel_card *card = NULL;
    assert_int_equal(dyhel_card_parse(text, &card, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "model:\n");
    return parse(strstr(error.message, "model:\n") + strlen("model:\n"));
}

static void resummation_is_refused_with_our_nearest_card(void **state)
{
    (void)state;
    dyhel_card *card = nearest_card("nproc = 1\norder = 1\nwmass = 80.4\nqt_bins = [0 5 9]");
    const dyh_settings *s = &card->settings;
    assert_true(s->process.term == DYH_TERM_TOTAL && s->process.accuracy == DYH_ACCURACY_NNLL);
    assert_true(s->process.boson == DYH_BOSON_WPLUS && s->central.electroweak.mw == 80.4);
    assert_int_equal(s->binning.axes[DYHEL_AXIS_QT].bins, 2);
    dyhel_card_free(card);

    /* More edges than a message holds. */
    dyh_buffer text = {0};
    dyh_buffer_puts(&text, "doVJ = false\norder = 3\nqt_bins = [");
    for (int edge = 0; edge <= 900; edge++) {
        dyh_buffer_printf(&text, "%d%s", edge, edge < 900 ? " " : "]");
    }
    card = nearest_card(dyh_buffer_text(&text));
    s = &card->settings;
    assert_true(s->process.term == DYH_TERM_RESUMMED && s->process.accuracy == DYH_ACCURACY_N3LL);
    assert_true(dyh_axis_high(&s->binning.axes[DYHEL_AXIS_QT]) == 900 && s->precision == 1e-3);
    dyhel_card_free(card);
    dyh_buffer_clear(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_are_dyturbos),
        cmocka_unit_test(keys_are_translated),
        cmocka_unit_test(schemes_derive_their_masses),
        cmocka_unit_test(later_keys_are_translated),
        cmocka_unit_test(the_syntax_is_dyturbos),
        cmocka_unit_test(all_terms_together_are_the_total),
        cmocka_unit_test(lepton_cuts_and_bins_are_translated),
        cmocka_unit_test(what_is_left_aside_is_noted),
        cmocka_unit_test(what_may_change_the_result_gets_a_warning),
        cmocka_unit_test(set_names_our_key_for_theirs),
        cmocka_unit_test(what_we_lack_and_mistakes_are_refused_by_name),
        cmocka_unit_test(the_cms_cards_are_read),
        cmocka_unit_test(resummation_is_refused_with_our_nearest_card),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
