/* A fit's frozen plan, dyhel_fit_values and dyhel_fit_refine, and the bins that it cannot serve. */
#include <stdio.h>
#include <string.h>

#include "support/check.h"
#include "support/runs.h"
#include "support/toy.h"

enum { MOST = 4 * DYHEL_HELICITIES };

#define BINS " bins: {m: [66, 88, 116], abs_y: [0.5, 2], qt: [20, 30, 50]}}"
static const char z_text[] = "{boson: Z, sqrt_s: 8000, precision: 3.0e-4," BINS;
static const char w_text[] = "{boson: W+, sqrt_s: 8000, precision: 3.0e-4," BINS;
static const char total_text[] = "{boson: Z, sqrt_s: 8000, precision: 1.0e-3, term: total, order: "
                                 "nlo, bins: {m: [80, 100], abs_y: [0.5, 1.5], qt: [0, 10, 40]}}";
static const char lepton_text[] =
    "{boson: W+, sqrt_s: 8000, precision: 1.0e-3, order: lo, bins: {m: [60, 100], qt: [20, 40],"
    " lepton_pt: [25, 40, 55], lepton_eta: [0, 2]}}";

typedef struct {
    dyhel_card *card; /* it follows the fit's inputs */
    dyhel_fit *fit;
    size_t count;
} prepared;

typedef struct {
    double sigma[MOST], errors[MOST];
} figures;

static prepared prepare(const char *text, const char *const *settings, const dyhel_pdf *pdf)
{
    prepared own = {.card = card_of(text, settings)};
    dyhel_error error;
    if (pdf != NULL) {
        dyhel_card_use_pdf(own.card, pdf, NULL);
    }
    assert_ok(dyhel_fit_prepare(own.card, NULL, &own.fit, &error), &error);
    own.count = dyhel_fit_bins(own.fit) * DYHEL_HELICITIES;
    assert_in_range(own.count, 1, MOST);
    return own;
}

static void release(prepared own)
{
    dyhel_fit_free(own.fit);
    dyhel_card_free(own.card);
}

static void set_number(prepared own, const char *key, double value)
{
    char path[64];
    char text[32];
    dyhel_error error;
    snprintf(path, sizeof path, "electroweak.%s", key);
    snprintf(text, sizeof text, "%.17g", value);
    assert_ok(dyhel_card_set(own.card, path, text, &error), &error);
    assert_ok(dyhel_fit_set_electroweak(own.fit, key, value, &error), &error);
}

static void set_pdf(prepared own, const dyhel_pdf *pdf)
{
    dyhel_error error;
    dyhel_card_use_pdf(own.card, pdf, NULL);
    assert_ok(dyhel_fit_set_pdf(own.fit, pdf, NULL, &error), &error);
}

/* Whether or not they meet the precision. */
static figures values_of(prepared own)
{
    figures made = {0};
    dyhel_error error;
    const dyhel_status status = dyhel_fit_values(own.fit, made.sigma, made.errors, &error);
    assert_ok(status == DYHEL_IMPRECISE ? DYHEL_OK : status, &error);
    return made;
}

static void assert_agrees(prepared own, const figures *made, dyhel_result *result)
{
    assert_int_equal(dyhel_result_bins(result), dyhel_fit_bins(own.fit));
    for (size_t k = 0; k < own.count; k++) {
        assert_close(made->sigma[k], dyhel_result_sigma(result, 0)[k],
                     made->errors[k] + dyhel_result_error(result, 0)[k]);
    }
    dyhel_result_free(result);
}

/* The values after a refinement meet the precision, and agree with both other ways to them. */
static void check_present_inputs(prepared own)
{
    dyhel_error error;
    figures made;
    dyhel_result *result = NULL;
    assert_ok(dyhel_fit_refine(own.fit, &error), &error);
    assert_ok(dyhel_fit_values(own.fit, made.sigma, made.errors, &error), &error);
    assert_ok(dyhel_fit_evaluate(own.fit, &result, &error), &error);
    assert_agrees(own, &made, result);
    assert_ok(dyhel_run(own.card, NULL, &result, &error), &error);
    assert_agrees(own, &made, result);
}

/* Each change must show, or the agreement would say nothing. */
static void check_number(prepared own, const char *key, double value)
{
    const figures before = values_of(own);
    set_number(own, key, value);
    const figures after = values_of(own);
    bool moved = false;
    for (size_t k = 0; k < own.count; k++) {
        moved |= fabs(after.sigma[k] - before.sigma[k]) > 2 * (after.errors[k] + before.errors[k]);
    }
    assert_true(moved);
    check_present_inputs(own);
}

static void check_densities(prepared own)
{
    dyhel_pdf *toy = toy_pdf();
    set_pdf(own, toy);
    check_present_inputs(own);
    release(own);
    dyhel_pdf_free(toy);
}

static void the_z_follows_its_inputs(void **state)
{
    (void)state;
    const prepared own = prepare(z_text, NULL, NULL);
    check_number(own, "sin2", 0.24);
    check_number(own, "mz", 89);
    check_number(own, "width_z", 0.3);
    check_number(own, "mtop", 30);
    check_densities(own);
}

static void the_w_follows_its_inputs(void **state)
{
    (void)state;
    const prepared own = prepare(w_text, NULL, NULL);
    check_number(own, "mw", 86);
    check_number(own, "ckm.us", 0.5);
    check_number(own, "width_w", 4);
    check_densities(own);
}

static void totals_and_leptons_follow_their_inputs(void **state)
{
    (void)state;
    const prepared fits[] = {prepare(total_text, NULL, NULL),
                             prepare(total_text, SETTINGS("resummation.accuracy", "nnll"), NULL),
                             prepare(lepton_text, NULL, NULL)};
    for (size_t k = 0; k < 3; k++) {
        check_number(fits[k], "sin2", 0.24);
        check_number(fits[k], k < 2 ? "width_z" : "width_w", 2.2);
        check_densities(fits[k]);
    }
}

/* A smooth function's fourth differences are far below any step that a change of rule would leave,
 * which is of the order of the errors. */
static void check_smooth(prepared own, const char *key, double first, double step)
{
    enum { POINTS = 24 };
    double sigma[POINTS];
    for (int k = 0; k < POINTS; k++) {
        set_number(own, key, first + k * step);
        sigma[k] = values_of(own).sigma[0];
    }
    assert_true(fabs(sigma[POINTS - 1] / sigma[0] - 1) > 1e-4);
    for (const double *at = sigma; at + 4 < sigma + POINTS; at++) {
        assert_close(at[0] - 4 * at[1] + 6 * at[2] - 4 * at[3] + at[4], 0, 1e-9 * sigma[0]);
    }
}

static void the_values_are_smooth(void **state)
{
    (void)state;
    const prepared fits[] = {prepare(z_text, NULL, NULL), prepare(total_text, NULL, NULL),
                             prepare(lepton_text, NULL, NULL)};
    for (size_t k = 0; k < 3; k++) {
        check_smooth(fits[k], "sin2", 0.23, 1e-4);
        check_smooth(fits[k], k < 2 ? "mz" : "mw", k < 2 ? 91.1 : 80.3, 5e-3);
        check_smooth(fits[k], k < 2 ? "width_z" : "width_w", 2.3, 2e-3);
        release(fits[k]);
    }
}

static int rippled(double depth, size_t n, const double *x, double *xf)
{
    for (size_t k = 0; k < n; k++) {
        double *own = xf + k * DYHEL_PARTONS;
        toy_xf(x[k], own);
        for (int parton = 0; parton < DYHEL_PARTONS; parton++) {
            own[parton] *= 1 + depth * sin(8 * log(x[k]));
        }
    }
    return 0;
}

static int rippled_xf(void *user, size_t n, const double *x, double q, double *xf)
{
    (void)user;
    (void)q;
    return rippled(0.5, n, x, xf);
}

static int opposite_xf(void *user, size_t n, const double *x, double q, double *xf)
{
    (void)user;
    (void)q;
    return rippled(-0.5, n, x, xf);
}

static void refining_cures_errors_that_have_grown(void **state)
{
    (void)state;
    dyhel_pdf *pdfs[] = {toy_pdf(), toy_pdf_with(rippled_xf)};
    const char *const texts[] = {w_text, total_text, lepton_text};
    for (size_t k = 0; k < (is_thorough() ? 3U : 2U); k++) {
        const prepared own = prepare(texts[k], k == 0 ? SETTINGS("order", "lo") : NULL, pdfs[0]);
        dyhel_error error;
        figures coarse;
        dyhel_result *result = NULL;
        set_pdf(own, pdfs[1]);
        for (int call = 0; call < 2; call++) {
            assert_int_equal(dyhel_fit_values(own.fit, coarse.sigma, coarse.errors, &error),
                             DYHEL_IMPRECISE);
            assert_contains(error.message, "call dyhel_fit_refine");
        }
        assert_ok(dyhel_run(own.card, NULL, &result, &error), &error);
        assert_agrees(own, &coarse, result);
        check_present_inputs(own);
        release(own);
    }
    dyhel_pdf_free(pdfs[0]);
    dyhel_pdf_free(pdfs[1]);
}

static void earlier_calls_leave_no_trace(void **state)
{
    (void)state;
    dyhel_pdf *pdfs[] = {toy_pdf(), toy_pdf_with(opposite_xf)};
    const char *const texts[] = {z_text, total_text, w_text, lepton_text};
    for (size_t k = 0; k < 4; k++) {
        const prepared own = prepare(texts[k], NULL, pdfs[0]);
        const char *const keys[] = {k < 2 ? "mz" : "mw", k < 2 ? "sin2" : "ckm.us"};
        const double usual[] = {k < 2 ? 91 : 80, 0.225};
        set_number(own, keys[0], usual[0]);
        set_number(own, keys[1], usual[1]);
        const figures before = values_of(own);
        set_pdf(own, pdfs[1]);
        for (int round = 0; round < 4; round++) {
            set_number(own, keys[round % 2], usual[round % 2] * (round < 2 ? 1.05 : 1));
            (void)values_of(own);
        }
        set_pdf(own, pdfs[0]);
        const figures after = values_of(own);
        assert_memory_equal(before.sigma, after.sigma, own.count * sizeof(double));
        assert_memory_equal(before.errors, after.errors, own.count * sizeof(double));
        release(own);
    }
    dyhel_pdf_free(pdfs[0]);
    dyhel_pdf_free(pdfs[1]);
}

static void direct_integration_cannot_be_frozen(void **state)
{
    (void)state;
    const prepared own = prepare(w_text, SETTINGS("order", "lo", "method", "direct"), NULL);
    figures made;
    dyhel_error error;
    assert_int_equal(dyhel_fit_values(own.fit, NULL, NULL, NULL), DYHEL_BAD_INPUT);
    assert_int_equal(dyhel_fit_values(own.fit, made.sigma, NULL, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "cannot be frozen");
    assert_int_equal(dyhel_fit_refine(own.fit, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "cannot be frozen");
    release(own);
}

/* Slivers at the edge of the asymptotic term, at any qT. V+jet is empty, which makes them cheap. */
static const char sliver_text[] =
    "{boson: W+, sqrt_s: 200, order: lo, term: asymptotic, precision: 0.1,"
    " bins: {m: [172.35, 172.36], y: [0.1487, 0.14871], qt: [3, 3.002, 3.512, 3.514]}}";

static void bins_that_the_tables_cannot_serve_stay_imprecise(void **state)
{
    (void)state;
    const prepared own = prepare(sliver_text, NULL, NULL);
    dyhel_error error;
    assert_int_equal(dyhel_fit_refine(own.fit, &error), DYHEL_IMPRECISE);
    assert_contains(error.message, "in 3 of 3 bins");
    assert_contains(error.message, "refining does not help");
    assert_true(isinf(values_of(own).errors[0]));
    release(own);
}

static void any_number_of_hard_bins_reaches_the_precision(void **state)
{
    (void)state;
    enum { HARD_BINS = 257 };
    char edges[16 * HARD_BINS];
    int used = 0;
    for (int k = 0; k <= HARD_BINS; k++) {
        used += sprintf(edges + used, "%c%.3f", k == 0 ? '[' : ',', 3 + 0.002 * k);
    }
    sprintf(edges + used, "]");
    dyhel_result *result = run_of(sliver_text, SETTINGS("bins.qt", edges), NULL);
    for (size_t bin = 0; bin < HARD_BINS; bin++) {
        const size_t k = bin * DYHEL_HELICITIES;
        assert_true(dyhel_result_error(result, 0)[k] < fabs(dyhel_result_sigma(result, 0)[k]) / 10);
    }
    dyhel_result_free(result);
}

/* There the tables have a basis of their own, which must reach down to where the kernels start. */
static void the_errors_hold_near_the_edge(void **state)
{
    (void)state;
    static const char text[] = "{boson: W+, sqrt_s: 2000, order: lo, precision: 1.0e-2,"
                               " bins: {m: [70, 70.01], y: [0, 0.0001], qt: [960, 961]}}";
    const prepared own = prepare(text, NULL, NULL);
    const figures made = values_of(own);
    assert_agrees(own, &made, run_of(text, SETTINGS("method", "direct"), NULL));
    release(own);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_z_follows_its_inputs),
        cmocka_unit_test(the_w_follows_its_inputs),
        cmocka_unit_test(totals_and_leptons_follow_their_inputs),
        cmocka_unit_test(the_values_are_smooth),
        cmocka_unit_test(refining_cures_errors_that_have_grown),
        cmocka_unit_test(earlier_calls_leave_no_trace),
        cmocka_unit_test(direct_integration_cannot_be_frozen),
        cmocka_unit_test(bins_that_the_tables_cannot_serve_stay_imprecise),
        cmocka_unit_test(the_errors_hold_near_the_edge),
        cmocka_unit_test(any_number_of_hard_bins_reaches_the_precision),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
