/* dyhel_run and dyhel_point: variations, threads, edges, and what they refuse. */
#include <pthread.h>
#include <string.h>

#include "base/constants.h"
#include "support/check.h"
#include "support/results.h"
#include "support/runs.h"
#include "support/shared.h"
#include "support/toy.h"
#include "support/watcher.h"

static const char card_text[] = "{boson: Z, sqrt_s: 8000, precision: 3.0e-4, triangle: heavy,"
                                " bins: {m: [80, 100], y: [-1, 0.5, 2], qt: [20, 30, 50]}}";

static void check_variation(const dyhel_result *all, const char *name, const char *text,
                            const char *const *settings)
{
    const size_t variation = variation_named(all, name);
    dyhel_result *alone = run_of(text, settings, NULL);
    assert_runs_agree(all, variation, alone);
    /* The variation must matter, or the agreement would say nothing. */
    bool moved = false;
    for (size_t k = 0; k < dyhel_result_bins(all) * DYHEL_HELICITIES; k++) {
        moved |= fabs(dyhel_result_sigma(all, variation)[k] - dyhel_result_sigma(all, 0)[k]) >
                 2 * (dyhel_result_error(all, variation)[k] + dyhel_result_error(alone, 0)[k]);
    }
    assert_true(moved);
    dyhel_result_free(alone);
}

static void scale_and_electroweak_variations_agree_with_separate_runs(void **state)
{
    (void)state;
    dyhel_result *all =
        run_of(card_text,
               SETTINGS("variations",
                        "{scales: 7, electroweak: {sin2: [0.24], mz: [85], width_z: [0.01]}}"),
               NULL);
    assert_int_equal(dyhel_result_variations(all), 10);
    check_variation(all, "mu_r=2;mu_f=1", card_text, SETTINGS("scales.mu_r", "2"));
    check_variation(all, "mu_r=1;mu_f=0.5", card_text, SETTINGS("scales.mu_f", "0.5"));
    check_variation(all, "mu_r=2;mu_f=2", card_text, SETTINGS("scales", "{mu_r: 2, mu_f: 2}"));
    check_variation(all, "sin2=0.24", card_text, SETTINGS("electroweak.sin2", "0.24"));
    check_variation(all, "mz=85", card_text, SETTINGS("electroweak.mz", "85"));
    check_variation(all, "width_z=0.01", card_text, SETTINGS("electroweak.width_z", "0.01"));
    dyhel_result_free(all);
}

static void ckm_and_top_mass_scans_agree_with_separate_runs(void **state)
{
    (void)state;
    static const char w[] =
        "{boson: W-, sqrt_s: 8000, precision: 3.0e-4, bins: {m: [60, 100], qt: [20, 50]}}";
    dyhel_result *all =
        run_of(w, SETTINGS("variations.electroweak", "{ckm: {cs: [0.8]}, mw: [70]}"), NULL);
    check_variation(all, "ckm.cs=0.8", w, SETTINGS("electroweak.ckm.cs", "0.8"));
    check_variation(all, "mw=70", w, SETTINGS("electroweak.mw", "70"));
    dyhel_result_free(all);
    static const char z[] = "{boson: Z, sqrt_s: 8000, precision: 1.0e-4, bins: {m: [88, 94], y: "
                            "[1, 2], qt: [200, 250]}}";
    all = run_of(z, SETTINGS("variations.electroweak.mtop", "[50]"), NULL);
    check_variation(all, "mtop=50", z, SETTINGS("electroweak.mtop", "50"));
    dyhel_result_free(all);
}

static void members_and_sets_agree_with_separate_runs(void **state)
{
    (void)state;
    shared_require_pdfs();
    dyhel_result *all = run_of(card_text,
                               SETTINGS("pdf", "CT18NNLO", "variations",
                                        "{pdf_members: [0, 2], pdf_sets: [NNPDF40_nnlo_as_01180]}"),
                               NULL);
    assert_int_equal(dyhel_result_variations(all), 3);
    check_variation(all, "member=2", card_text, SETTINGS("pdf", "CT18NNLO/2"));
    check_variation(all, "pdf=NNPDF40_nnlo_as_01180", card_text,
                    SETTINGS("pdf", "NNPDF40_nnlo_as_01180"));
    dyhel_result_free(all);
}

static void results_are_the_same_for_any_number_of_threads(void **state)
{
    (void)state;
    const char *const *settings =
        SETTINGS("triangle", "exact", "variations.scales", "[[1, 2]]", "bins.y", "[0, 1, 4, 4.4]");
    dyhel_options options = DYHEL_OPTIONS_INIT;
    options.threads = 1;
    dyhel_result *one = run_of(card_text, settings, &options);
    options.threads = 3;
    dyhel_result *three = run_of(card_text, settings, &options);
    assert_results_equal(one, three);
    dyhel_result_free(one);
    dyhel_result_free(three);
}

typedef struct {
    const dyhel_card *card;
    dyhel_result *result;
} job;

static void *run_job(void *data)
{
    job *own = data;
    (void)dyhel_run(own->card, NULL, &own->result, NULL);
    return NULL;
}

static void threads_may_run_one_card_at_once(void **state)
{
    (void)state;
    dyhel_card *card = card_of(card_text, NULL);
    job jobs[2] = {{card, NULL}, {card, NULL}};
    pthread_t other;
    assert_int_equal(pthread_create(&other, NULL, run_job, &jobs[0]), 0);
    (void)run_job(&jobs[1]);
    assert_int_equal(pthread_join(other, NULL), 0);
    assert_true(jobs[0].result != NULL && jobs[1].result != NULL);
    assert_results_equal(jobs[0].result, jobs[1].result);
    dyhel_result_free(jobs[0].result);
    dyhel_result_free(jobs[1].result);
    dyhel_card_free(card);
}

static void the_remainder_is_vjet_less_the_asymptotic_term(void **state)
{
    (void)state;
    static const char text[] = "{boson: W+, sqrt_s: 13000, precision: 3.0e-4, bins: {m: [78, 82], "
                               "y: [0.5, 1], qt: [2, 3]}}";
    dyhel_result *vjet = run_of(text, NULL, NULL);
    dyhel_result *asymptotic = run_of(text, SETTINGS("term", "asymptotic"), NULL);
    dyhel_result *remainder = run_of(text, SETTINGS("term", "remainder"), NULL);
    dyhel_result *direct = run_of(text, SETTINGS("term", "remainder", "method", "direct"), NULL);
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        assert_close(dyhel_result_sigma(remainder, 0)[i],
                     dyhel_result_sigma(vjet, 0)[i] - dyhel_result_sigma(asymptotic, 0)[i],
                     2 * dyhel_result_error(remainder, 0)[i]);
    }
    assert_close(dyhel_result_sigma(remainder, 0)[DYH_UL], 0,
                 0.02 * dyhel_result_sigma(vjet, 0)[DYH_UL]);
    assert_runs_agree(remainder, 0, direct);
    dyhel_result_free(vjet);
    dyhel_result_free(asymptotic);
    dyhel_result_free(remainder);
    dyhel_result_free(direct);
}

static void a_first_bin_from_zero_starts_at_the_cut(void **state)
{
    (void)state;
    dyhel_result *cut = run_of(
        card_text, SETTINGS("order", "lo", "bins.qt", "[0, 4, 8]", "cuts.qt_min", "1.5"), NULL);
    dyhel_result *plain =
        run_of(card_text, SETTINGS("order", "lo", "bins.qt", "[1.5, 4, 8]"), NULL);
    assert_runs_agree(cut, 0, plain);
    dyhel_result_free(cut);
    dyhel_result_free(plain);
}

static bool has_note(const dyhel_result *result, const char *part)
{
    bool found = false;
    for (size_t k = 0; dyhel_result_note(result, k) != NULL; k++) {
        found |= strstr(dyhel_result_note(result, k), part) != NULL;
    }
    return found;
}

static void empty_bins_are_exactly_zero(void **state)
{
    (void)state;
    /* Only the bins from qT = 10 GeV, below y = 5 and below sqrt(S), hold anything. */
    dyhel_result *result =
        run_of(card_text,
               SETTINGS("order", "lo", "cuts.qt_min", "12", "bins",
                        "{m: [80, 9000, 10000], y: [0, 5, 6], qt: [1, 10, 4000, 5000]}"),
               NULL);
    for (size_t k = 0; k < dyhel_result_bins(result) * DYHEL_HELICITIES; k++) {
        if (k / DYHEL_HELICITIES != 1) {
            assert_true(dyhel_result_sigma(result, 0)[k] == 0 &&
                        dyhel_result_error(result, 0)[k] == 0);
        }
    }
    assert_true(dyhel_result_sigma(result, 0)[DYHEL_HELICITIES] > 0);
    assert_false(has_note(result, "is zero"));
    dyhel_result_free(result);
    result = run_of(card_text, SETTINGS("bins.m", "[9000, 10000]"), NULL);
    assert_true(dyhel_result_sigma(result, 0)[0] == 0);
    assert_true(has_note(result, "every cross section is zero"));
    dyhel_result_free(result);
}

/* The tables cannot resolve a sliver at the edge, so this needs direct integration to step in. */
static void a_lone_bin_at_the_edge_reaches_the_precision(void **state)
{
    (void)state;
    static const char text[] = "{boson: W+, sqrt_s: 2000, order: lo, precision: 1.0e-4,"
                               " bins: {m: [70, 90], y: [0, 1], qt: [960, 1000]}}";
    dyhel_result *result = run_of(text, NULL, NULL);
    dyhel_result *direct = run_of(text, SETTINGS("method", "direct"), NULL);
    assert_true(dyhel_result_sigma(result, 0)[0] > 0);
    assert_true(dyhel_result_error(result, 0)[0] <= 1e-4 * dyhel_result_sigma(result, 0)[0]);
    assert_runs_agree(result, 0, direct);
    dyhel_result_free(result);
    dyhel_result_free(direct);
}

/* Only a tiny corner of each of these bins is within reach. */
static void a_sliver_between_the_nodes_is_not_taken_for_empty(void **state)
{
    (void)state;
    static const char *const cards[] = {
        "{boson: Z, sqrt_s: 13000, order: lo, precision: 1.0e-3, bins: {m: [76.018, 76.021], y: "
        "[1.0539, 1.054], qt: [4039.09, 6000]}}",
        "{boson: W+, sqrt_s: 200, order: lo, precision: 1.0e-3, term: asymptotic, bins: {m: "
        "[172.35, 226], y: [0.1487, 0.3], qt: [3, 4]}}"};
    for (size_t k = 0; k < sizeof cards / sizeof cards[0]; k++) {
        dyhel_result *result = run_of(cards[k], NULL, NULL);
        dyhel_result *direct = run_of(cards[k], SETTINGS("method", "direct"), NULL);
        assert_true(dyhel_result_sigma(direct, 0)[DYH_UL] != 0);
        assert_runs_agree(result, 0, direct);
        dyhel_result_free(result);
        dyhel_result_free(direct);
    }
}

static void a_narrow_bin_is_its_point_times_its_volume(void **state)
{
    (void)state;
    dyhel_card *card =
        card_of(card_text,
                SETTINGS("precision", "1.0e-5", "convention", "lhc", "bins",
                         "{m: [89.9995, 90.0005], y: [-1.0005, -0.9995], qt: [29.9995, 30.0005]}"));
    dyhel_error error;
    dyhel_result *bin = NULL;
    dyhel_result *point = NULL;
    assert_ok(dyhel_run(card, NULL, &bin, &error), &error);
    assert_ok(dyhel_point(card, 90, 30, -1, NULL, &point, &error), &error);
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        assert_close(1e9 * dyhel_result_sigma(bin, 0)[i], dyhel_result_sigma(point, 0)[i],
                     2e-5 * dyhel_result_sigma(point, 0)[DYH_UL]);
    }
    dyhel_result_free(bin);
    dyhel_result_free(point);
    dyhel_card_free(card);
}

static int rough_xf(void *user, size_t n, const double *x, double q, double *xf)
{
    (void)user;
    (void)q;
    for (size_t k = 0; k < n * DYHEL_PARTONS; k++) {
        const double own = x[k / DYHEL_PARTONS];
        xf[k] = pow(1 - own, 5) * (1 + 0.1 * sin(1e9 * own));
    }
    return 0;
}

static void a_point_reports_a_precision_out_of_reach(void **state)
{
    (void)state;
    dyhel_pdf *pdf = toy_pdf_with(rough_xf);
    dyhel_error error;
    dyhel_card *card = card_of(card_text, SETTINGS("order", "lo", "precision", "1.0e-7"));
    dyhel_card_use_pdf(card, pdf, NULL);
    dyhel_result *result = NULL;
    assert_int_equal(dyhel_point(card, 90, 30, 0, NULL, &result, &error), DYHEL_IMPRECISE);
    assert_contains(error.message, "was not reached");
    assert_true(dyhel_result_error(result, 0)[0] > 1e-7 * dyhel_result_sigma(result, 0)[0]);
    dyhel_result_free(result);
    dyhel_card_free(card);
    dyhel_pdf_free(pdf);
}

static void bins_give_up_on_a_precision_out_of_reach(void **state)
{
    (void)state;
    dyhel_card *card = card_of(card_text, SETTINGS("order", "lo", "precision", "1.0e-15", "bins",
                                                   "{m: [90, 92], y: [0, 0.1], qt: [30, 31]}"));
    dyhel_error error;
    dyhel_result *result = NULL;
    assert_int_equal(dyhel_run(card, NULL, &result, &error), DYHEL_IMPRECISE);
    assert_string_equal(dyhel_result_info(result, "precision_met"), "false");
    assert_true(dyhel_result_error(result, 0)[0] < 1e-7 * dyhel_result_sigma(result, 0)[0]);
    dyhel_result_free(result);
    dyhel_card_free(card);
}

static void progress_rises_to_one_and_can_cancel(void **state)
{
    (void)state;
    watcher watched;
    dyhel_options options = DYHEL_OPTIONS_INIT;
    watcher_start(&watched, INFINITY, &options);
    dyhel_card *card = card_of(card_text, SETTINGS("order", "lo", "variations",
                                                   "{scales: 7, electroweak: {sin2: [0.2]}}"));
    dyhel_error error;
    dyhel_result *result = NULL;
    assert_ok(dyhel_run(card, &options, &result, &error), &error);
    assert_true(watched.last == 1 && !watched.backwards);
    dyhel_result_free(result);
    watcher_start(&watched, 0.5, &options);
    assert_int_equal(dyhel_run(card, &options, &result, &error), DYHEL_CANCELLED);
    assert_null(result);
    dyhel_card_free(card);
}

/* The bundled grid has x from 1e-10, and Q from 1 GeV to 100 TeV. */
static void leaving_the_grid_gives_a_warning(void **state)
{
    (void)state;
    static const char text[] = "{boson: Z, sqrt_s: 400000, order: lo, precision: 1.0e-2,"
                               " bins: {m: [2, 2.1], y: [0, 1], qt: [1, 1.1]}}";
    static const char *const warnings[] = {"scales lie below", "scales lie above",
                                           "fractions lie below"};
    static const struct {
        const char *key, *value;
        int warning;
    } cases[] = {{"bins.y", "[10.7, 10.9]", -1},
                 {"variations.scales", "[[0.4, 1]]", 0},
                 {"scales", "{central: 60000, mu_f: 2}", 1},
                 {"bins.y", "[10.8, 11]", 2},
                 {"bins.y", "[-11, -10.8]", 2}};
    for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
        dyhel_result *result = run_of(text, SETTINGS(cases[k].key, cases[k].value), NULL);
        for (int warning = 0; warning < 3; warning++) {
            assert_int_equal(has_note(result, warnings[warning]), warning == cases[k].warning);
        }
        dyhel_result_free(result);
    }
}

static void assert_refused(const char *const *settings, const char *reason)
{
    dyhel_card *card = card_of(card_text, settings);
    dyhel_error error;
    dyhel_result *result = NULL;
    assert_int_equal(dyhel_run(card, NULL, &result, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, reason);
    assert_null(result);
    dyhel_card_free(card);
}

static void runs_that_cannot_work_are_refused(void **state)
{
    (void)state;
    assert_refused(SETTINGS("scales", "{central: 0.9, mu_f: 0.5}"), "mu_f falls to 0.45 GeV");
    assert_refused(SETTINGS("scales.central", "0.9", "variations.scales", "[[0.5, 1]]"),
                   "mu_r falls to 0.45 GeV");
    assert_refused(SETTINGS("variations.pdf_members", "all"), "no members to vary");
    assert_refused(SETTINGS("variations.pdf_members", "[3]"), "no member 3");
    assert_refused(SETTINGS("bins.qt", "[1.0e-6, 1]"), "qT/m reaches 1.0e-08");
    dyhel_card *card = card_of(card_text, NULL);
    dyhel_error error;
    dyhel_result *result = NULL;
    assert_int_equal(dyhel_point(card, 90, 0, 0, NULL, &result, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "diverges");
    assert_int_equal(dyhel_point(card, 90, 10, NAN, NULL, &result, &error), DYHEL_BAD_INPUT);
    dyhel_pdf *toy = toy_pdf();
    dyhel_card_use_pdf(card, toy, NULL);
    assert_ok(dyhel_card_set(card, "variations.pdf_members", "all", &error), &error);
    assert_int_equal(dyhel_run(card, NULL, &result, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "come from callbacks");
    dyhel_pdf_free(toy);
    dyhel_card_free(card);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scale_and_electroweak_variations_agree_with_separate_runs),
        cmocka_unit_test(ckm_and_top_mass_scans_agree_with_separate_runs),
        cmocka_unit_test(members_and_sets_agree_with_separate_runs),
        cmocka_unit_test(results_are_the_same_for_any_number_of_threads),
        cmocka_unit_test(threads_may_run_one_card_at_once),
        cmocka_unit_test(the_remainder_is_vjet_less_the_asymptotic_term),
        cmocka_unit_test(a_first_bin_from_zero_starts_at_the_cut),
        cmocka_unit_test(empty_bins_are_exactly_zero),
        cmocka_unit_test(a_lone_bin_at_the_edge_reaches_the_precision),
        cmocka_unit_test(a_sliver_between_the_nodes_is_not_taken_for_empty),
        cmocka_unit_test(a_narrow_bin_is_its_point_times_its_volume),
        cmocka_unit_test(a_point_reports_a_precision_out_of_reach),
        cmocka_unit_test(bins_give_up_on_a_precision_out_of_reach),
        cmocka_unit_test(progress_rises_to_one_and_can_cancel),
        cmocka_unit_test(leaving_the_grid_gives_a_warning),
        cmocka_unit_test(runs_that_cannot_work_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
