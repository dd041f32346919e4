/* The terms from qT = 0: properties that hold whatever the reference numbers are. */
#include <stdio.h>
#include <string.h>

#include "base/constants.h"
#include "support/check.h"
#include "support/runs.h"
#include "support/toy.h"

#define TOTAL "boson: Z\nsqrt_s: 8000\nterm: total\ntriangle: heavy\nprecision: 1.0e-4\n"
#define MATCHED TOTAL "resummation: {accuracy: n3ll}\n"
#define PEAK "bins: {m: [80, 100], abs_y: [1, 1.5]}\n"
#define SPECTRUM "bins: {m: [80, 100], abs_y: [1, 1.25], qt: [0, 3, 20, 50]}\n"

static const dyhel_options ONE_THREAD = {.size = sizeof ONE_THREAD, .threads = 1, .ranks = 1};

static dyhel_result *run(const char *text, const char *const *settings)
{
    return run_of(text, settings, &ONE_THREAD);
}

/* Fails unless the bins of `parts` add up to the single bin of `whole`. Frees the parts. */
static void assert_adds_up(dyhel_result *parts, const dyhel_result *whole)
{
    for (size_t i = 0; i < DYHEL_HELICITIES; i++) {
        double sum = 0;
        double error = dyhel_result_error(whole, 0)[i];
        for (size_t bin = 0; bin < dyhel_result_bins(parts); bin++) {
            sum += dyhel_result_sigma(parts, 0)[bin * DYHEL_HELICITIES + i];
            error += dyhel_result_error(parts, 0)[bin * DYHEL_HELICITIES + i];
        }
        assert_close(sum, dyhel_result_sigma(whole, 0)[i], error);
    }
    dyhel_result_free(parts);
}

/* The first edge sets the cumulant's cut. The toy densities do not evolve, so with them the
 * asymptotic term changes with its scale at the first order: that tests what the scale mT adds to
 * the cumulant. */
static void the_total_depends_on_no_cut(void **state)
{
    (void)state;
    dyhel_pdf *toy = toy_pdf();
    dyhel_result *results[2];
    for (int k = 0; k < 2; k++) {
        dyhel_error error;
        dyhel_card *card = card_of(TOTAL PEAK, SETTINGS("bins.qt", k == 0 ? "null" : "[0, 2, .inf]",
                                                        "scales.mu_f", "0.5", "precision", "1e-5"));
        dyhel_card_use_pdf(card, toy, NULL);
        assert_ok(dyhel_run(card, &ONE_THREAD, &results[k], &error), &error);
        dyhel_card_free(card);
    }
    assert_adds_up(results[1], results[0]);
    dyhel_result_free(results[0]);
    dyhel_pdf_free(toy);
}

static void the_channels_add_up(void **state)
{
    (void)state;
    static const char *const channels[] = {"all", "qqbar", "qg", "gg", "qq"};
    double rest[DYHEL_HELICITIES] = {0};
    double error[DYHEL_HELICITIES] = {0};
    for (size_t k = 0; k < sizeof channels / sizeof *channels; k++) {
        dyhel_result *result = run(TOTAL "beams: [p, pbar]\nbins: {m: [85, 95], y: [0.5, 1]}",
                                   SETTINGS("channel", channels[k]));
        assert_true(dyhel_result_sigma(result, 0)[DYH_UL] != 0);
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            rest[i] += (k == 0 ? 1 : -1) * dyhel_result_sigma(result, 0)[i];
            error[i] += dyhel_result_error(result, 0)[i];
        }
        dyhel_result_free(result);
    }
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        assert_close(rest[i], 0, error[i]);
    }
}

/* The toy's coupling is constant. So what the NNLO total gains with mu_r must be just what the
 * running of the coupling would take from its term of O(alpha_s). */
static void the_dependence_on_mu_r_is_of_higher_order(void **state)
{
    (void)state;
    static const char *const orders[] = {"lo", "nlo", "nnlo"};
    dyhel_pdf *toy = toy_pdf();
    dyhel_result *results[3];
    for (int k = 0; k < 3; k++) {
        dyhel_error error;
        dyhel_card *card =
            card_of(TOTAL PEAK "variations: {scales: [[4, 1]]}",
                    SETTINGS("order", orders[k], "precision", "1e-5", "triangle", "none"));
        dyhel_card_use_pdf(card, toy, NULL);
        assert_ok(dyhel_run(card, &ONE_THREAD, &results[k], &error), &error);
        dyhel_card_free(card);
    }
    const double running = TOY_ALPHAS / (2 * DYH_PI) * DYH_BETA0 * log(4);
    for (int i = 0; i < DYH_T_EVEN; i++) {
        const double first =
            dyhel_result_sigma(results[1], 0)[i] - dyhel_result_sigma(results[0], 0)[i];
        assert_close(dyhel_result_sigma(results[2], 1)[i] - dyhel_result_sigma(results[2], 0)[i],
                     running * first, 2e-5 * dyhel_result_sigma(results[2], 0)[DYH_UL]);
    }
    for (int k = 0; k < 3; k++) {
        dyhel_result_free(results[k]);
    }
    dyhel_pdf_free(toy);
}

/* At small x, densities that are a power of x keep that shape as they evolve. For x^-4 they follow
 * the fourth moments of the splitting functions (Larin, Nogueira, van Ritbergen and Vermaseren,
 * hep-ph/9605317). `user` is alpha_s at 91 GeV, which runs at one loop. */
static int running_coupling(void *user, double q, double *alphas)
{
    const double start = *(const double *)user;
    *alphas = start / (1 + start / (4 * DYH_PI) * DYH_BETA0 * 2 * log(q / 91));
    return 0;
}

/* Of the sum of all quarks and antiquarks, and of the gluon, in ln q^2. */
static void slopes_of(void *user, double t, const double sizes[2], double slopes[2])
{
    const double nf = DYH_FLAVOURS;
    double a = 0;
    (void)running_coupling(user, 91 * exp(t / 2), &a);
    a /= 4 * DYH_PI;
    slopes[0] = -a * (6.977777778 + a * (86.28665021 - 6.659654321 * nf)) * sizes[0] +
                a * (0.3666666667 - a * 1.290703704) * nf * sizes[1];
    slopes[1] = a * 0.9777777778 * sizes[0] - a * (12.6 + 2 * nf / 3) * sizes[1];
}

static int evolving_powers(void *user, size_t n, const double *x, double q, double *xf)
{
    enum { STEPS = 4 };
    const double step = 2 * log(q / 91) / STEPS;
    double sizes[2] = {1e-9, 2e-9};
    for (int k = 0; k < STEPS; k++) {
        double slopes[2];
        slopes_of(user, k * step, sizes, slopes);
        const double middle[2] = {sizes[0] + step / 2 * slopes[0], sizes[1] + step / 2 * slopes[1]};
        slopes_of(user, (k + 0.5) * step, middle, slopes);
        sizes[0] += step * slopes[0];
        sizes[1] += step * slopes[1];
    }
    for (size_t k = 0; k < n * DYHEL_PARTONS; k++) {
        const double own = x[k / DYHEL_PARTONS];
        xf[k] = (k % DYHEL_PARTONS == DYH_GLUON ? sizes[1] : sizes[0] / (2 * DYH_FLAVOURS)) /
                (own * own * own);
    }
    return 0;
}

/* With half the coupling, a shift of the third order is an eighth. One of the second would be a
 * quarter. */
static void the_dependence_on_mu_f_is_of_the_third_order(void **state)
{
    (void)state;
    enum { VARIATIONS = 2 };
    double shifts[2][VARIATIONS];
    for (int k = 0; k < 2; k++) {
        double alphas = 0.012 / (1 + k);
        dyhel_pdf_callbacks callbacks = DYHEL_PDF_CALLBACKS_INIT;
        callbacks.xf = evolving_powers;
        callbacks.alphas = running_coupling;
        callbacks.user = &alphas;
        dyhel_error error;
        dyhel_pdf *pdf = NULL;
        dyhel_result *result = NULL;
        assert_ok(dyhel_pdf_from_callbacks(&callbacks, &pdf, &error), &error);
        dyhel_card *card = card_of(
            TOTAL "bins: {m: [90, 92], y: [0, 0.1]}\nvariations: {scales: [[1, 2], [2, 0.5]]}",
            SETTINGS("sqrt_s", "50000", "triangle", "none", "precision", "1e-6"));
        dyhel_card_use_pdf(card, pdf, NULL);
        assert_ok(dyhel_run(card, &ONE_THREAD, &result, &error), &error);
        for (size_t v = 0; v < VARIATIONS; v++) {
            shifts[k][v] =
                dyhel_result_sigma(result, 1 + v)[DYH_UL] / dyhel_result_sigma(result, 0)[DYH_UL] -
                1;
        }
        dyhel_result_free(result);
        dyhel_card_free(card);
        dyhel_pdf_free(pdf);
    }
    for (size_t v = 0; v < VARIATIONS; v++) {
        print_message("shifts %.3g and %.3g\n", shifts[0][v], shifts[1][v]);
        assert_close(shifts[0][v] / shifts[1][v], 8, 0.4);
    }
}

/* Points use direct integration, and share with bins only the resummed term and the formula of the
 * A_i. */
static void narrow_matched_bins_are_the_points(void **state)
{
    (void)state;
    /* The last is where the matching of the A_i fades, 0.1 from the kinematic edge. */
    static const double points[][3] = {{91, 1.5, -2}, {70, 8, 0.7}, {100, 45, 1.2}, {91, 30, 4.32}};
    const double width = 0.002;
    for (size_t k = 0; k < sizeof points / sizeof *points; k++) {
        char edges[3][64];
        for (int axis = 0; axis < 3; axis++) {
            (void)snprintf(edges[axis], sizeof edges[axis], "[%g, %g]", points[k][axis] - width / 2,
                           points[k][axis] + width / 2);
        }
        dyhel_error error;
        dyhel_result *results[2];
        dyhel_card *card =
            card_of(MATCHED "convention: lhc",
                    SETTINGS("bins.m", edges[0], "bins.qt", edges[1], "bins.y", edges[2], "boson",
                             k == 1 ? "W-" : "Z", "precision", k < 3 ? "3e-5" : "1e-3"));
        assert_ok(dyhel_run(card, &ONE_THREAD, &results[0], &error), &error);
        assert_ok(dyhel_point(card, points[k][0], points[k][1], points[k][2], &ONE_THREAD,
                              &results[1], &error),
                  &error);
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            assert_true(dyhel_result_sigma(results[1], 0)[i] != 0);
            assert_close(dyhel_result_sigma(results[0], 0)[i] / pow(width, 3),
                         dyhel_result_sigma(results[1], 0)[i],
                         dyhel_result_error(results[0], 0)[i] / pow(width, 3) +
                             dyhel_result_error(results[1], 0)[i]);
        }
        dyhel_result_free(results[0]);
        dyhel_result_free(results[1]);
        dyhel_card_free(card);
    }
}

/* The ratio of a matched sigma_0 to that of V+jet, and of sigma_UL, this far from the edge. */
static void ratios_near_the_edge(double distance, double ratios[2])
{
    const double m = 91;
    const double qt = 15;
    const double y = acosh((8000 + m * m / 8000) / (2 * hypot(m, qt))) - distance;
    double sigma[2][2];
    for (int k = 0; k < 2; k++) {
        dyhel_error error;
        dyhel_result *result = NULL;
        dyhel_card *card = card_of(k == 0 ? MATCHED : TOTAL, SETTINGS("precision", "1e-3"));
        assert_ok(dyhel_point(card, m, qt, y, &ONE_THREAD, &result, &error), &error);
        sigma[k][0] = dyhel_result_sigma(result, 0)[DYH_H0];
        sigma[k][1] = dyhel_result_sigma(result, 0)[DYH_UL];
        dyhel_result_free(result);
        dyhel_card_free(card);
    }
    ratios[0] = sigma[0][0] / sigma[1][0];
    ratios[1] = sigma[0][1] / sigma[1][1];
}

/* At this qT the fade is 0.1355 wide, and is 1/2 in its middle. */
static void matching_fades_at_the_edge_and_nowhere_else(void **state)
{
    (void)state;
    double ratios[2];
    ratios_near_the_edge(0.14, ratios);
    assert_true(fabs(ratios[1] - 1) > 0.1);
    assert_close(ratios[0], ratios[1], 3e-3 * fabs(ratios[1]));
    ratios_near_the_edge(0.06773, ratios);
    assert_close(ratios[0], (1 + ratios[1]) / 2, 3e-3 * fabs(ratios[1]));
}

static void matched_bins_at_the_edge_are_precise_and_add_up(void **state)
{
    (void)state;
    dyhel_result *whole = run(MATCHED "bins: {m: [80, 100], y: [4.1, 4.7], qt: [10, 40]}", NULL);
    assert_adds_up(run(MATCHED "bins: {m: [80, 100], y: [4.1, 4.3, 4.7], qt: [10, 20, 40]}", NULL),
                   whole);
    dyhel_result_free(whole);
}

static void the_coefficients_stay_physical_down_to_zero(void **state)
{
    (void)state;
    static const double qt[] = {0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5};
    dyhel_card *card = card_of(MATCHED, SETTINGS("precision", "1e-3"));
    double before = -1e-4;
    for (size_t k = 0; k < sizeof qt / sizeof *qt; k++) {
        dyhel_error error;
        dyhel_result *result = NULL;
        double a0 = 0;
        assert_ok(dyhel_point(card, 91, qt[k], 1, &ONE_THREAD, &result, &error), &error);
        assert_ok(dyhel_result_values(result, 0, DYHEL_A0, &a0, &error), &error);
        assert_true(a0 > before && a0 < 0.02);
        before = a0;
        dyhel_result_free(result);
    }
    dyhel_card_free(card);
}

static void a_cut_is_an_edge(void **state)
{
    (void)state;
    dyhel_result *whole = run(MATCHED SPECTRUM, SETTINGS("bins.qt", "[5, 20]"));
    assert_adds_up(run(MATCHED SPECTRUM, SETTINGS("bins.qt", "[0, 3, 20]", "cuts.qt_min", "5")),
                   whole);
    dyhel_result_free(whole);
    whole = run(MATCHED SPECTRUM, SETTINGS("bins.qt", "[4.5, 20]", "bins.m", "[89.9999, 90.0001]"));
    assert_adds_up(
        run(MATCHED SPECTRUM, SETTINGS("bins.qt", "[0, 20]", "bins.m", "[89.9999, 90.0001]",
                                       "cuts.qt_over_m_min", "0.05")),
        whole);
    dyhel_result_free(whole);
}

static void variations_are_runs_of_their_own(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"kappa_b=0.5", "resummation.kappa_b", "0.5"},
        {"r2=0.35", "resummation.turn_off", "[0.2, 0.35, 1]"},
        {"r3=1.5", "resummation.turn_off", "[0.2, 0.6, 1.5]"},
        {"lambda2=0", "resummation.nonperturbative.lambda2", "0"},
        {"mu_r=1;mu_f=2", "scales.mu_f", "2"},
        {"mz=92", "electroweak.mz", "92"},
        {"mtop=100", "electroweak.mtop", "100"}};
    dyhel_result *all = run(
        MATCHED SPECTRUM
        "variations:\n  scales: [[1, 2]]\n  electroweak: {mz: [92], mtop: [100]}\n"
        "  resummation: {kappa_b: [0.5], r2: [0.35], r3: [1.5], nonperturbative: {lambda2: [0]}}",
        NULL);
    const size_t last = 2 * (size_t)DYHEL_HELICITIES;
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyhel_result *alone = run(MATCHED SPECTRUM, SETTINGS(cases[k][1], cases[k][2]));
        const size_t variation = variation_named(all, cases[k][0]);
        assert_runs_agree(all, variation, alone);
        assert_true(dyhel_result_sigma(all, variation)[last] != dyhel_result_sigma(all, 0)[last]);
        dyhel_result_free(alone);
    }
    dyhel_result_free(all);
}

static void a_fit_follows_its_inputs(void **state)
{
    (void)state;
    dyhel_error error;
    dyhel_fit *fit = NULL;
    dyhel_result *fitted = NULL;
    dyhel_card *card = card_of(MATCHED SPECTRUM, SETTINGS("boson", "W+"));
    assert_ok(dyhel_fit_prepare(card, &ONE_THREAD, &fit, &error), &error);
    assert_ok(dyhel_fit_set_electroweak(fit, "mw", 81, &error), &error);
    assert_ok(dyhel_fit_set_electroweak(fit, "ckm.cs", 0.9, &error), &error);
    assert_ok(dyhel_fit_set_resummation(fit, "cs_lambda2", 0.12, &error), &error);
    assert_ok(dyhel_fit_set_resummation(fit, "r1", 0.3, &error), &error);
    assert_int_equal(dyhel_fit_set_resummation(fit, "r2", 0.1, &error), DYHEL_BAD_INPUT);
    assert_int_equal(dyhel_fit_set_resummation(fit, "r3", 2, &error), DYHEL_BAD_INPUT);
    assert_int_equal(dyhel_fit_set_resummation(fit, "sin2", 0.2, &error), DYHEL_BAD_INPUT);
    assert_ok(dyhel_fit_evaluate(fit, &fitted, &error), &error);
    dyhel_result *plain = run(dyhel_result_card(fitted), NULL);
    assert_contains(dyhel_result_card(fitted), "cs_lambda2: 0.12");
    assert_runs_agree(fitted, 0, plain);
    dyhel_result_free(plain);
    dyhel_result_free(fitted);
    dyhel_fit_free(fit);
    dyhel_card_free(card);
}

static void threads_change_no_bit(void **state)
{
    (void)state;
    dyhel_options three = ONE_THREAD;
    three.threads = 3;
    dyhel_result *results[2] = {run(MATCHED SPECTRUM, NULL),
                                run_of(MATCHED SPECTRUM, NULL, &three)};
    const size_t bytes = dyhel_result_bins(results[0]) * DYHEL_HELICITIES * sizeof(double);
    assert_memory_equal(dyhel_result_sigma(results[0], 0), dyhel_result_sigma(results[1], 0),
                        bytes);
    assert_memory_equal(dyhel_result_error(results[0], 0), dyhel_result_error(results[1], 0),
                        bytes);
    dyhel_result_free(results[0]);
    dyhel_result_free(results[1]);
}

static void what_has_no_answer_is_refused(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"resummation.nonperturbative", "{lambda2: -0.5, lambda4: 0}", "grows with b"},
        {"bins.m", "[0.9, 100]", "below 1 GeV"},
        {"bins.qt", "[0, 1e-9]", "qT/m reaches"},
        {"method", "direct", "only from tables"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dyhel_error error;
        dyhel_result *result = NULL;
        dyhel_card *card = card_of(MATCHED SPECTRUM, SETTINGS(cases[k][0], cases[k][1]));
        assert_int_equal(dyhel_run(card, &ONE_THREAD, &result, &error), DYHEL_BAD_INPUT);
        assert_contains(error.message, cases[k][2]);
        dyhel_card_free(card);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_total_depends_on_no_cut),
        cmocka_unit_test(the_channels_add_up),
        cmocka_unit_test(the_dependence_on_mu_r_is_of_higher_order),
        cmocka_unit_test(the_dependence_on_mu_f_is_of_the_third_order),
        cmocka_unit_test(narrow_matched_bins_are_the_points),
        cmocka_unit_test(matching_fades_at_the_edge_and_nowhere_else),
        cmocka_unit_test(matched_bins_at_the_edge_are_precise_and_add_up),
        cmocka_unit_test(the_coefficients_stay_physical_down_to_zero),
        cmocka_unit_test(a_cut_is_an_edge),
        cmocka_unit_test(variations_are_runs_of_their_own),
        cmocka_unit_test(a_fit_follows_its_inputs),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(what_has_no_answer_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
