/* Whole runs with lepton cuts and bins. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "leptons/fiducial.h"
#include "leptons/terms.h"
#include "support/check.h"
#include "support/events.h"
#include "support/reference.h"
#include "support/runs.h"
#include "support/shared.h"

static const dyhel_options ONE_THREAD = {.size = sizeof(dyhel_options), .threads = 1, .ranks = 1};

static double sigma_of(const dyhel_result *result, size_t variation, size_t bin)
{
    double sum = 0;
    for (size_t i = 0; i < DYHEL_HELICITIES; i++) {
        sum += dyhel_result_sigma(result, variation)[bin * DYHEL_HELICITIES + i];
    }
    return sum;
}

static double error_of(const dyhel_result *result, size_t variation, size_t bin)
{
    return dyhel_result_error(result, variation)[bin * DYHEL_HELICITIES];
}

/* ---- Reference numbers ----------------------------------------------------------------------- */

static dyhel_card *card_of_row(const reference_table *table, size_t row, const char *term,
                               const char *qt, double precision)
{
    char card[1024];
    (void)snprintf(card, sizeof card,
                   "boson: %s\nsqrt_s: 13000\npdf: NNPDF40_nnlo_as_01180\ntriangle: none\n"
                   "electroweak: {scheme: gmu, mw: 80.379, width_z: 2.4952, width_w: 2.085}\n"
                   "term: %s\norder: %s\nbins: {m: [%s, %s], qt: %s}\ncuts: %s\nprecision: %g\n",
                   reference_text(table, row, "boson"), term, reference_text(table, row, "order"),
                   reference_text(table, row, "m_lo"), reference_text(table, row, "m_hi"), qt,
                   reference_text(table, row, "cuts"), precision);
    return card_of(card, SETTINGS("variations", "{}"));
}

static double tolerance_of(const reference_table *table, size_t row)
{
    return 4 * reference_number(table, row, "error") + 1e-4 * reference_number(table, row, "sigma");
}

/* Returns the deviation over the tolerance. */
static double check_row(const reference_table *table, size_t row, const double *shares)
{
    double sigma = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        sigma += shares[i];
    }
    assert_close(sigma, reference_number(table, row, "sigma"), tolerance_of(table, row));
    return fabs(sigma - reference_number(table, row, "sigma")) / tolerance_of(table, row);
}

/* Each LO row is followed by its NLO row, whose weights serve both. */
static double check_both_orders(const reference_table *table, size_t row, double precision)
{
    assert_true(reference_is(table, row, "order", "lo") &&
                reference_is(table, row + 1, "cuts", reference_text(table, row, "cuts")));
    dyhel_card *card = card_of_row(table, row + 1, "vjet", "[10, 300]", precision);
    dyhel_error error;
    dyh_settings settings;
    dyh_context context;
    dyhel_pdf *pdf = NULL;
    assert_ok(dyh_settings_from_card(card, true, &settings, &error), &error);
    assert_ok(dyh_context_init(&context, NULL, &error), &error);
    assert_ok(dyhel_pdf_open(settings.pdf_names[0], &pdf, &error), &error);
    settings.central.pdf[0] = settings.central.pdf[1] = pdf;
    dyh_region region = dyh_region_of(&settings.process, &settings.binning, precision, true);
    dyh_region_expect(&region, &settings.central, false);
    dyh_fiducial *fiducial = NULL;
    assert_ok(dyh_fiducial_new(&region, &settings.leptons, &fiducial, &error), &error);
    const dyh_terms_request request = {.region = &region,
                                       .box = dyh_fiducial_box(fiducial),
                                       .helicities = dyh_fiducial_helicities(fiducial),
                                       .usual_inputs = settings.central.electroweak};
    double worst = 0;
    for (size_t order = 2; order-- > 0;) {
        settings.process.order = order == 1 ? DYH_ORDER_NLO : DYH_ORDER_LO;
        dyh_terms *terms = NULL;
        assert_ok(dyh_terms_new(&request, &terms, &error), &error);
        const dyh_source source = dyh_terms_source(terms, &settings.central, DYH_PLAN_SETTLE);
        if (order == 1) {
            assert_ok(dyh_fiducial_refine(fiducial, &context, &source, &error), &error);
        }
        assert_ok(dyh_fiducial_apply(fiducial, &context, &source, &error), &error);
        dyh_outcome outcome;
        dyh_fiducial_read(fiducial, &source.resonance, 1, &outcome);
        worst = fmax(worst, check_row(table, row + order, outcome.estimate.sigma));
        dyh_terms_free(terms);
    }
    dyh_fiducial_free(fiducial);
    dyh_settings_clear(&settings);
    dyhel_pdf_free(pdf);
    dyhel_card_free(card);
    return worst;
}

static void vjet_matches_the_reference(void **state)
{
    (void)state;
    shared_require_pdfs();
    reference_table *table = reference_open("fiducial_vjet.csv");
    double worst = 0;
    for (size_t row = 0; row < reference_rows(table); row += 2) {
        /* The quoted errors are generous enough for this, and it saves much time. */
        const double quick = 3 * tolerance_of(table, row) / reference_number(table, row, "sigma");
        worst = fmax(worst, check_both_orders(table, row, is_thorough() ? 1e-4 : quick));
    }
    print_message("the largest deviation is %.2f of the tolerance\n", worst);
    reference_close(table);
}

static void the_total_matches_the_reference(void **state)
{
    (void)state;
    shared_require_pdfs();
    reference_table *table = reference_open("fiducial_total.csv");
    for (size_t row = 0; row < reference_rows(table); row++) {
        dyhel_card *card = card_of_row(table, row, "total", "[0, .inf]", 1e-4);
        dyhel_result *result = NULL;
        dyhel_error error;
        assert_ok(dyhel_run(card, NULL, &result, &error), &error);
        print_message("%.2f of the tolerance\n",
                      check_row(table, row, dyhel_result_sigma(result, 0)));
        dyhel_result_free(result);
        dyhel_card_free(card);
    }
    reference_close(table);
}

/* ---- Against the boson's bins ---------------------------------------------------------------- */

static void without_cuts_the_result_is_unpolarised(void **state)
{
    (void)state;
    static const char *const cards[] = {
        "boson: W-\nsqrt_s: 1960\nbeams: [p, pbar]\ncuts: {qt_min: 4}\n"
        "bins: {m: [60, 80, 100], y: [-.inf, 0.3, 1], qt: [0, 10, .inf]}",
        "boson: Z\nsqrt_s: 8000\nterm: total\nbins: {m: [80, 100], qt: [0, 20, .inf]}",
        "boson: Z\nsqrt_s: 13000\nterm: total\nresummation: {accuracy: n3ll}\n"
        "bins: {m: [80, 100], abs_y: [0, 1, 2], qt: [0, 2, 30, 200]}",
        "boson: W+\nsqrt_s: 13000\nterm: resummed\n"
        "resummation: {accuracy: nnll, nonperturbative: false}\n"
        "bins: {m: [70, 90], qt: [0, 5, 20]}"};
    for (size_t k = 0; k < sizeof cards / sizeof *cards; k++) {
        const char *precision = is_thorough() || k == 0 ? "1e-4" : "1e-3";
        dyhel_result *boson = run_of(cards[k], SETTINGS("precision", precision), NULL);
        dyhel_result *leptons =
            run_of(cards[k], SETTINGS("cuts.lepton_pt", "[0, .inf]", "precision", precision), NULL);
        for (size_t bin = 0; bin < dyhel_result_bins(boson); bin++) {
            assert_close(sigma_of(leptons, 0, bin),
                         dyhel_result_sigma(boson, 0)[bin * DYHEL_HELICITIES],
                         error_of(leptons, 0, bin) + error_of(boson, 0, bin));
        }
        dyhel_result_free(boson);
        dyhel_result_free(leptons);
    }
}

/* The mean of each harmonic over the sphere, within one bin. */
static void integrate_harmonics(const double *cos_theta, const double *phi,
                                double integrals[DYHEL_HELICITIES])
{
    enum { STEPS = 400 };
    const double theta[2] = {acos(cos_theta[1]), acos(cos_theta[0])};
    memset(integrals, 0, DYHEL_HELICITIES * sizeof *integrals);
    for (int row = 0; row < STEPS; row++) {
        const double polar = theta[0] + (theta[1] - theta[0]) * (row + 0.5) / STEPS;
        for (int column = 0; column < STEPS / 4; column++) {
            double harmonics[DYHEL_HELICITIES];
            event_harmonics(cos(polar), phi[0] + (phi[1] - phi[0]) * (column + 0.5) * 4 / STEPS,
                            harmonics);
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                integrals[i] += 3 / (16 * DYH_PI) * harmonics[i] * sin(polar) *
                                (theta[1] - theta[0]) * (phi[1] - phi[0]) * 4 / (STEPS * STEPS);
            }
        }
    }
}

/* Solves the normal equations, whose last column is the right-hand side. */
static void eliminate(double rows[DYHEL_HELICITIES][DYHEL_HELICITIES + 1])
{
    for (int pivot = 0; pivot < DYHEL_HELICITIES; pivot++) {
        for (int row = 0; row < DYHEL_HELICITIES; row++) {
            const double factor = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
            for (int column = 0; column <= DYHEL_HELICITIES; column++) {
                rows[row][column] -= factor * rows[pivot][column];
            }
        }
    }
}

static void moments_of_angular_bins_give_all_nine(void **state)
{
    (void)state;
    static const char card[] = "boson: W+\nsqrt_s: 8000\nconvention: lhc\nprecision: 2e-5\n"
                               "bins: {m: [75, 85], abs_y: [1.5, 2.2], qt: [60, 100]}";
    static const double cosines[] = {-1, -0.4, 0.4, 1};
    static const double azimuths[] = {0, 1, 2.2, DYH_PI, 4, 5.2, 2 * DYH_PI};
    dyhel_result *boson = run_of(card, SETTINGS("order", "nlo"), NULL);
    dyhel_result *angles = run_of(
        card,
        SETTINGS("bins.cos_theta", "[-1, -0.4, 0.4, 1]", "bins.phi",
                 "[0, 1, 2.2, 3.141592653589793, 4, 5.2, 6.283185307179586]", "precision", "1e-4"),
        NULL);
    double normal[DYHEL_HELICITIES][DYHEL_HELICITIES + 1] = {{0}};
    for (size_t bin = 0; bin < dyhel_result_bins(angles); bin++) {
        double row[DYHEL_HELICITIES + 1];
        integrate_harmonics(cosines + bin / 6, azimuths + bin % 6, row);
        row[DYHEL_HELICITIES] = sigma_of(angles, 0, bin);
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            for (int j = 0; j <= DYHEL_HELICITIES; j++) {
                normal[i][j] += row[i] * row[j];
            }
        }
    }
    eliminate(normal);
    const double *expected = dyhel_result_sigma(boson, 0);
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        assert_true(fabs(expected[i]) > 5e-4 * expected[DYH_UL]);
        assert_close(normal[i][DYHEL_HELICITIES] / normal[i][i], expected[i],
                     1e-4 * expected[DYH_UL]);
    }
    dyhel_result_free(boson);
    dyhel_result_free(angles);
}

/* ---- Variations, fits and errors ------------------------------------------------------------- */

static const char MATCHED_W[] =
    "boson: W+\nsqrt_s: 13000\nterm: total\nresummation: {accuracy: nnll}\nprecision: 1e-3\n"
    "bins: {m: [60, 100], lepton_pt: [30, 39, 42, 50]}\ncuts: {lepton_abs_eta: [0, 1]}";

static void assert_bins_agree(const dyhel_result *first, size_t variation,
                              const dyhel_result *second)
{
    for (size_t bin = 0; bin < dyhel_result_bins(first); bin++) {
        assert_close(sigma_of(first, variation, bin), sigma_of(second, 0, bin),
                     error_of(first, variation, bin) + error_of(second, 0, bin));
    }
}

static void variations_and_fits_agree_with_runs_of_their_own(void **state)
{
    (void)state;
    static const char *const changes[][3] = {{"mw=80.9", "electroweak.mw", "80.9"},
                                             {"mu_r=1;mu_f=0.5", "scales.mu_f", "0.5"},
                                             {"r2=0.35", "resummation.turn_off", "[0.2, 0.35, 1]"}};
    dyhel_result *all = run_of(MATCHED_W,
                               SETTINGS("variations", "{scales: [[1, 0.5]], resummation: {r2: "
                                                      "[0.35]}, electroweak: {mw: [80.9]}}"),
                               NULL);
    for (size_t k = 0; k < sizeof changes / sizeof *changes; k++) {
        dyhel_result *own = run_of(MATCHED_W, SETTINGS(changes[k][1], changes[k][2]), NULL);
        const size_t variation = variation_named(all, changes[k][0]);
        assert_bins_agree(all, variation, own);
        assert_true(sigma_of(all, variation, 2) != sigma_of(all, 0, 2));
        dyhel_result_free(own);
    }
    dyhel_card *card = card_of(MATCHED_W, SETTINGS("electroweak.mw", "74"));
    dyhel_fit *fit = NULL;
    dyhel_result *result = NULL;
    dyhel_error error;
    assert_ok(dyhel_fit_prepare(card, NULL, &fit, &error), &error);
    for (size_t step = 0; step < 2; step++) { /* a long one, and a short one */
        assert_ok(dyhel_fit_set_electroweak(fit, "mw", step == 0 ? 80.385 : 80.9, &error), &error);
        assert_ok(dyhel_fit_evaluate(fit, &result, &error), &error);
        assert_bins_agree(all, step == 0 ? 0 : variation_named(all, "mw=80.9"), result);
        dyhel_result_free(result);
    }
    assert_ok(dyhel_fit_set_electroweak(fit, "mw", 80.385, &error), &error);
    assert_ok(dyhel_fit_set_scale(fit, "mu_f", 0.5, &error), &error);
    assert_ok(dyhel_fit_evaluate(fit, &result, &error), &error);
    assert_bins_agree(all, variation_named(all, "mu_r=1;mu_f=0.5"), result);
    dyhel_result_free(result);
    dyhel_fit_free(fit);
    dyhel_card_free(card);
    dyhel_result_free(all);
}

/* Returns the largest shift of member 1 from the same in full, over the precision. A run with no
 * members among its variations does everything in full, and on the same weights. */
static double shift_of_member(const char *text, double precision)
{
    dyhel_result *member = run_of(text, SETTINGS("variations.pdf_members", "[1]"), NULL);
    dyhel_result *full =
        run_of(text, SETTINGS("variations.pdf_sets", "[NNPDF40_nnlo_as_01180/1]"), NULL);
    double shift = 0;
    double change = 0;
    for (size_t bin = 0; bin < dyhel_result_bins(full); bin++) {
        const double unit = precision * sigma_of(full, 1, bin);
        assert_true(sigma_of(member, 0, bin) == sigma_of(full, 0, bin));
        shift = fmax(shift, fabs(sigma_of(member, 1, bin) - sigma_of(full, 1, bin)) / unit);
        change = fmax(change, fabs(sigma_of(full, 0, bin) - sigma_of(full, 1, bin)) / unit);
    }
    assert_true(change > 1);
    dyhel_result_free(member);
    dyhel_result_free(full);
    return shift;
}

#define NNPDF_HEAD "pdf: NNPDF40_nnlo_as_01180\nsqrt_s: 13000\ntriangle: none\nprecision: 1e-3\n"

static const char RECOILING_Z[] =
    NNPDF_HEAD "boson: Z\norder: lo\nbins: {m: [80, 100], qt: [20, 40, 60]}\n"
               "cuts: {lepton_abs_eta: [0, 2], cos_theta: [0, 1]}";

static void members_are_differences_unless_those_miss(void **state)
{
    (void)state;
    shared_require_pdfs();
    static const char *const smooth[] = {
        NNPDF_HEAD "boson: W+\nterm: total\nresummation: {accuracy: nnll}\n"
                   "cuts: {lepton_pt: [45, .inf]}\n"
                   "bins: {m: [70, 90], qt: [0, 8, 400], lepton_eta: [-2, -1, 0, 1, 2]}",
        NNPDF_HEAD "boson: Z\nterm: total\norder: nlo\nbins: {m: [80, 100]}\n"
                   "cuts: {lepton_pt: [27, .inf], lepton_abs_eta: [0, 2.5]}",
        RECOILING_Z};
    for (size_t k = 0; k < sizeof smooth / sizeof *smooth; k++) {
        const double shift = shift_of_member(smooth[k], 1e-3);
        assert_true(shift > 0 && shift < 0.01);
    }
    static const char forward[] =
        NNPDF_HEAD "boson: W-\norder: lo\ncuts: {lepton_pt: [20, .inf]}\n"
                   "bins: {m: [70, 90], qt: [20, 40], abs_y: [0, 4.2, 4.4]}";
    assert_true(shift_of_member(forward, 1e-3) == 0);
}

static void a_member_follows_the_other_inputs_of_a_fit(void **state)
{
    (void)state;
    shared_require_pdfs();
    dyhel_card *card = card_of(RECOILING_Z, SETTINGS("variations", "{}"));
    dyhel_fit *fit = NULL;
    dyhel_result *result = NULL;
    dyhel_error error;
    assert_ok(dyhel_fit_prepare(card, NULL, &fit, &error), &error);
    assert_ok(dyhel_fit_set_member(fit, 2, &error), &error);
    for (size_t step = 0; step < 2; step++) {
        assert_ok(step == 0 ? dyhel_fit_set_electroweak(fit, "sin2", 0.24, &error)
                            : dyhel_fit_set_scale(fit, "mu_r", 2, &error),
                  &error);
        assert_ok(dyhel_fit_evaluate(fit, &result, &error), &error);
        dyhel_result *own = run_of(RECOILING_Z,
                                   SETTINGS("pdf", "NNPDF40_nnlo_as_01180/2", "electroweak.sin2",
                                            "0.24", "scales.mu_r", step == 0 ? "1" : "2"),
                                   NULL);
        assert_bins_agree(result, 0, own);
        dyhel_result_free(own);
        dyhel_result_free(result);
    }
    dyhel_fit_free(fit);
    dyhel_card_free(card);
}

static void threads_change_no_bit(void **state)
{
    (void)state;
    dyhel_options three = ONE_THREAD;
    three.threads = 3;
    dyhel_result *first = run_of(MATCHED_W, SETTINGS("precision", "1e-2"), &ONE_THREAD);
    dyhel_result *second = run_of(MATCHED_W, SETTINGS("precision", "1e-2"), &three);
    const size_t bytes = dyhel_result_bins(first) * DYHEL_HELICITIES * sizeof(double);
    assert_memory_equal(dyhel_result_sigma(first, 0), dyhel_result_sigma(second, 0), bytes);
    assert_memory_equal(dyhel_result_error(first, 0), dyhel_result_error(second, 0), bytes);
    dyhel_result_free(first);
    dyhel_result_free(second);
}

static dyhel_result *run_to(const char *text, const char *accuracy, const char *precision)
{
    dyhel_card *card =
        card_of(text, SETTINGS("resummation.accuracy", accuracy, "precision", precision));
    dyhel_result *result = NULL;
    dyhel_error error;
    const dyhel_status status = dyhel_run(card, NULL, &result, &error);
    assert_ok(status == DYHEL_IMPRECISE ? DYHEL_OK : status, &error);
    dyhel_card_free(card);
    return result;
}

static void errors_contain_the_shift_to_a_tighter_run(void **state)
{
    (void)state;
    uint64_t seed = 21;
    double worst = 0;
    for (int k = 0; k < test_cases(1, 2 * DYH_OBSERVABLES); k++) {
        char text[1024];
        random_lepton_card(&seed, (dyh_observable)((5 * k + 1) % DYH_OBSERVABLES), text,
                           sizeof text);
        const char *accuracy = k % 2 == 0 ? "n3ll" : "none";
        dyhel_result *loose = run_to(text, accuracy, "2e-2");
        dyhel_result *tight = run_to(text, accuracy, "2e-3");
        assert_bins_agree(loose, 0, tight);
        for (size_t bin = 0; bin < dyhel_result_bins(loose); bin++) {
            worst = fmax(worst, fabs(sigma_of(loose, 0, bin) - sigma_of(tight, 0, bin)) /
                                    error_of(loose, 0, bin));
        }
        dyhel_result_free(loose);
        dyhel_result_free(tight);
    }
    print_message("the largest shift is %.2f of the error\n", worst);
}

/* ---- Events ---------------------------------------------------------------------------------- */

static void check_events(dyhel_fit *fit, const char *text, const char *sin2, uint64_t *seed)
{
    enum { EVENTS = 3 };
    double m[EVENTS];
    double qt[EVENTS];
    double y[EVENTS];
    for (int k = 0; k < EVENTS; k++) {
        m[k] = random_uniform(seed, 80, 100);
        qt[k] = random_logarithmic(seed, 2, 150);
        y[k] = (k % 2 == 0 ? 1 : -1) * random_uniform(seed, 0, 1.5);
    }
    double sigma[EVENTS][DYHEL_HELICITIES];
    double errors[EVENTS];
    dyhel_error error;
    assert_ok(dyhel_fit_set_electroweak(fit, "sin2", strtod(sin2, NULL), &error), &error);
    assert_ok(dyhel_fit_sigma(fit, EVENTS, m, qt, y, sigma[0], errors, &error), &error);
    dyhel_card *card = card_of(text, SETTINGS("electroweak.sin2", sin2, "precision", "2e-5"));
    for (int k = 0; k < EVENTS; k++) {
        dyhel_result *point = NULL;
        assert_ok(dyhel_point(card, m[k], qt[k], y[k], NULL, &point, &error), &error);
        assert_true(errors[k] < 2e-3 * sigma[k][DYH_UL]);
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            assert_close(sigma[k][i], dyhel_result_sigma(point, 0)[i],
                         errors[k] + dyhel_result_error(point, 0)[i]);
        }
        dyhel_result_free(point);
    }
    dyhel_card_free(card);
}

static void events_get_the_cross_sections_of_their_points(void **state)
{
    (void)state;
    static const char *const cards[] = {
        "boson: Z\nsqrt_s: 13000\nterm: total\nresummation: {accuracy: n3ll}\nconvention: lhc\n"
        "bins: {m: [80, 100], abs_y: [0, 1.5], qt: [0, 150]}\nprecision: 1e-4",
        "boson: W-\nsqrt_s: 1960\nbeams: [p, pbar]\n"
        "bins: {m: [80, 100], y: [-1.5, 1.5], qt: [2, 150]}\nprecision: 1e-4"};
    uint64_t seed = 8;
    for (size_t k = 0; k < sizeof cards / sizeof *cards; k++) {
        dyhel_card *card = card_of(cards[k], SETTINGS("variations", "{}"));
        dyhel_fit *fit = NULL;
        dyhel_error error;
        assert_ok(dyhel_fit_prepare(card, NULL, &fit, &error), &error);
        check_events(fit, cards[k], "0.2293", &seed);
        check_events(fit, cards[k], "0.25", &seed);
        double sigma[2 * DYHEL_HELICITIES];
        assert_int_equal(dyhel_fit_sigma(fit, 2, (double[]){90, 101}, (double[]){5, 5},
                                         (double[]){0, 0}, sigma, NULL, &error),
                         DYHEL_BAD_INPUT);
        assert_contains(error.message, "event 1: m = 101 is outside");
        dyhel_fit_free(fit);
        dyhel_card_free(card);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vjet_matches_the_reference),
        cmocka_unit_test(the_total_matches_the_reference),
        cmocka_unit_test(without_cuts_the_result_is_unpolarised),
        cmocka_unit_test(moments_of_angular_bins_give_all_nine),
        cmocka_unit_test(variations_and_fits_agree_with_runs_of_their_own),
        cmocka_unit_test(members_are_differences_unless_those_miss),
        cmocka_unit_test(a_member_follows_the_other_inputs_of_a_fit),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(errors_contain_the_shift_to_a_tighter_run),
        cmocka_unit_test(events_get_the_cross_sections_of_their_points),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
