/* Values of grids, slices and callbacks. test_pdf_files.c covers finding and reading sets. */
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/context.h"
#include "base/error.h"
#include "base/gauss.h"
#include "pdf/pdf.h"
#include "pdf/quick_row.h"
#include "support/check.h"
#include "support/pdfs.h"
#include "support/reference.h"
#include "support/shared.h"
#include "support/toy.h"
#include "text/buffer.h"

static void check_lhapdf_row(const reference_table *table, size_t row, const dyhel_pdf *pdf)
{
    dyhel_error error;
    const double q = reference_number(table, row, "q");
    double xf[DYHEL_PARTONS];
    double alphas = 0;
    assert_ok(dyhel_pdf_xf(pdf, reference_number(table, row, "x"), q, xf, &error), &error);
    assert_ok(dyhel_pdf_alphas(pdf, q, &alphas, &error), &error);
    assert_close(alphas, reference_number(table, row, "alphas"), 1e-10 * alphas);
    double expected[DYHEL_PARTONS];
    double largest = 0;
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        char column[16];
        (void)snprintf(column, sizeof column, "xf_%d", p == DYH_GLUON ? 21 : p - DYH_GLUON);
        expected[p] = reference_number(table, row, column);
        largest = fmax(largest, fabs(expected[p]));
    }
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        assert_close(xf[p], expected[p], 1e-10 * largest);
    }
}

static void real_sets_give_lhapdfs_numbers(void **state)
{
    (void)state;
    shared_require_pdfs();
    reference_table *table = reference_open("lhapdf_values.csv");
    assert_true(reference_rows(table) > 500);
    dyhel_pdf *pdf = NULL;
    char opened[100] = "";
    for (size_t row = 0; row < reference_rows(table); row++) {
        char name[sizeof opened];
        (void)snprintf(name, sizeof name, "%s/%s", reference_text(table, row, "set"),
                       reference_text(table, row, "member"));
        if (strcmp(name, opened) != 0) {
            dyhel_pdf_free(pdf);
            pdf = open_pdf(name);
            memcpy(opened, name, sizeof opened);
            check_slices(pdf);
        }
        check_lhapdf_row(table, row, pdf);
    }
    dyhel_pdf_free(pdf);
    reference_close(table);
}

static void real_sets_are_described(void **state)
{
    (void)state;
    shared_require_pdfs();
    dyhel_error error;
    dyhel_pdf *pdf = open_pdf("CT18NNLO/3");
    dyhel_pdf *other = NULL;
    assert_ok(dyh_pdf_open_member(pdf, 58, &other, &error), &error);
    const dyh_pdf_info *info = dyh_pdf_describe(other);
    assert_string_equal(info->set, "CT18NNLO");
    assert_string_equal(info->error_type, "hessian");
    assert_true(info->member == 58 && info->members == 59 && !info->demonstration);
    assert_true(info->confidence_level == 90 && info->q_min == 1.295 && info->q_max == 1e5);
    const double thresholds[] = {1.295, 1.3, 4.75, 1e5};
    assert_int_equal(info->threshold_count, 4);
    assert_memory_equal(info->thresholds, thresholds, sizeof thresholds);
    dyhel_pdf_free(other);
    dyhel_pdf_free(pdf);

    pdf = open_pdf("nCTEQ15WZSIH_FullNuc_208_82");
    assert_string_equal(dyh_pdf_describe(pdf)->error_type, "symmhessian");
    dyhel_pdf_free(pdf);
}

static void bundled_set_starts_from_the_benchmark_input(void **state)
{
    (void)state;
    dyhel_error error;
    dyhel_pdf *pdf = open_pdf(NULL);
    assert_true(dyh_pdf_describe(pdf)->demonstration);
    const double q = sqrt(2);
    double alphas = 0;
    assert_ok(dyhel_pdf_alphas(pdf, q, &alphas, &error), &error);
    assert_close(alphas, 0.35, 1e-7);
    for (int i = 0; i < 40; i++) {
        const double x = 0.5 * pow(0.6, i);
        double xf[DYHEL_PARTONS];
        assert_ok(dyhel_pdf_xf(pdf, x, q, xf, &error), &error);
        assert_close(xf[DYH_GLUON] / (1.7 * pow(x, -0.1) * pow(1 - x, 5)), 1, 2e-4);
        assert_close(xf[DYH_GLUON - 1] / (0.1939875 * pow(x, -0.1) * pow(1 - x, 6)), 1, 2e-4);
    }
    check_slices(pdf);
    dyhel_pdf_free(pdf);
}

static void bundled_set_keeps_the_sum_rules(void **state)
{
    (void)state;
    enum { NODES = 400 };
    double node[NODES];
    double weight[NODES];
    dyh_gauss_legendre(NODES, node, weight);
    dyhel_error error;
    dyhel_pdf *pdf = open_pdf("dyhel_demo/0");
    const double scales[] = {1.1, 2, 4.4, 4.6, 91, 3000, 5e4};
    for (size_t i = 0; i < sizeof scales / sizeof *scales; i++) {
        double momentum = 0;
        double up = 0;
        double down = 0;
        for (int k = 0; k < NODES; k++) {
            const double x = exp(-23 * node[k]);
            double xf[DYHEL_PARTONS];
            assert_ok(dyhel_pdf_xf(pdf, x, scales[i], xf, &error), &error);
            for (int p = 0; p < DYHEL_PARTONS; p++) {
                momentum += 23 * weight[k] * x * xf[p];
            }
            down += 23 * weight[k] * (xf[DYH_GLUON + 1] - xf[DYH_GLUON - 1]);
            up += 23 * weight[k] * (xf[DYH_GLUON + 2] - xf[DYH_GLUON - 2]);
        }
        assert_close(momentum, 1, 1e-4);
        /* At the highest scales the sea is so large that seven digits leave little of this. */
        assert_close(down, 1, 1e-3);
        assert_close(up, 2, 1e-3);
    }
    dyhel_pdf_free(pdf);
}

static void arguments_out_of_range_are_refused(void **state)
{
    (void)state;
    dyhel_pdf *pdf = open_pdf(NULL);
    double xf[DYHEL_PARTONS];
    const double bad[] = {0, -1, NAN, INFINITY};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        dyh_pdf_slice *slice = NULL;
        assert_int_equal(dyhel_pdf_xf(pdf, bad[i], 10, xf, NULL), DYHEL_BAD_INPUT);
        assert_int_equal(dyhel_pdf_xf(pdf, 0.1, bad[i], xf, NULL), DYHEL_BAD_INPUT);
        assert_int_equal(dyhel_pdf_alphas(pdf, bad[i], xf, NULL), DYHEL_BAD_INPUT);
        assert_int_equal(dyh_pdf_slice_new(pdf, bad[i], false, DYH_ISA_PORTABLE, &slice, NULL),
                         DYHEL_BAD_INPUT);
    }
    assert_int_equal(dyhel_pdf_xf(pdf, 1.001, 10, xf, NULL), DYHEL_BAD_INPUT);
    assert_int_equal(dyhel_pdf_xf(NULL, 0.1, 10, xf, NULL), DYHEL_BAD_INPUT);
    assert_int_equal(dyhel_pdf_open(NULL, NULL, NULL), DYHEL_BAD_INPUT);
    dyhel_pdf_free(pdf);
}

typedef struct {
    int code;
    double value;
    atomic_int inside, overlaps, outside_range;
} probe;

static int probe_xf(void *user, size_t n, const double *x, double q, double *xf)
{
    (void)q;
    probe *seen = user;
    seen->overlaps += seen->inside++ > 0;
    for (size_t k = 0; k < n; k++) {
        seen->outside_range += !(x[k] > 0 && x[k] < 1);
        toy_xf(x[k], xf + k * DYHEL_PARTONS);
    }
    xf[DYH_GLUON + 2] = seen->value;
    seen->inside--;
    return seen->code;
}

static int probe_alphas(void *user, double q, double *alphas)
{
    (void)q;
    probe *seen = user;
    seen->overlaps += seen->inside > 0;
    *alphas = seen->value;
    return seen->code;
}

static dyhel_pdf *probe_pdf(probe *seen)
{
    dyhel_pdf_callbacks callbacks = DYHEL_PDF_CALLBACKS_INIT;
    callbacks.xf = probe_xf;
    callbacks.alphas = probe_alphas;
    callbacks.user = seen;
    callbacks.name = "probe";
    dyhel_error error;
    dyhel_pdf *pdf = NULL;
    assert_ok(dyhel_pdf_from_callbacks(&callbacks, &pdf, &error), &error);
    return pdf;
}

static void callbacks_serve_slices(void **state)
{
    (void)state;
    dyhel_pdf *pdf = toy_pdf();
    check_slices(pdf);
    dyhel_error error;
    dyhel_pdf *other = NULL;
    assert_int_equal(dyh_pdf_open_member(pdf, 1, &other, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "no other members");
    dyhel_pdf_free(pdf);
}

enum { PROBED_POINTS = 300 };

typedef struct {
    const dyhel_pdf *pdf;
    const dyh_pdf_slice *slice;
    const double *log_x;
} probing;

static dyhel_status probe_task(void *data, size_t index, int thread, dyhel_error *error)
{
    (void)index;
    (void)thread;
    const probing *job = data;
    double xf[PROBED_POINTS][DYH_PDF_ROW];
    DYH_TRY(dyh_pdf_slice_values(job->slice, PROBED_POINTS, job->log_x, xf, error));
    return dyhel_pdf_alphas(job->pdf, 10, xf[0], error);
}

static void callbacks_are_entered_one_at_a_time_and_in_range(void **state)
{
    (void)state;
    probe seen = {.value = 0.1};
    dyhel_pdf *pdf = probe_pdf(&seen);
    dyh_pdf_slice *slice = NULL;
    assert_int_equal(dyh_pdf_slice_new(pdf, 10, false, DYH_ISA_PORTABLE, &slice, NULL), DYHEL_OK);
    double log_x[PROBED_POINTS] = {-1e-20, 0, 1, -1000};
    for (int k = 4; k < PROBED_POINTS; k++) {
        log_x[k] = -0.01 * k;
    }
    const dyh_context context = {.options = {.threads = 4}};
    probing job = {pdf, slice, log_x};
    dyhel_error error;
    assert_ok(dyh_parallel_for(&context, 400, probe_task, &job, &error), &error);
    assert_int_equal(seen.overlaps, 0);
    assert_int_equal(seen.outside_range, 0);
    dyh_pdf_slice_free(slice);
    dyhel_pdf_free(pdf);
}

static void callback_faults_give_a_status(void **state)
{
    (void)state;
    probe seen = {.code = 7, .value = 0.1};
    dyhel_pdf *pdf = probe_pdf(&seen);
    dyhel_error error;
    double xf[DYHEL_PARTONS];
    assert_int_equal(dyhel_pdf_xf(pdf, 0.25, 10, xf, &error), DYHEL_CALLBACK_FAILED);
    assert_contains(error.message, "PDF 'probe': the xf callback failed with code 7");
    assert_int_equal(dyhel_pdf_alphas(pdf, 10, xf, &error), DYHEL_CALLBACK_FAILED);
    seen.code = 0;
    seen.value = NAN;
    assert_int_equal(dyhel_pdf_xf(pdf, 0.25, 10, xf, &error), DYHEL_CALLBACK_FAILED);
    assert_contains(error.message, "not finite for parton 2 at x = 0.25, Q = 10 GeV");
    assert_int_equal(dyhel_pdf_alphas(pdf, 10, xf, &error), DYHEL_CALLBACK_FAILED);
    dyhel_pdf_free(pdf);

    dyhel_pdf_callbacks callbacks = DYHEL_PDF_CALLBACKS_INIT;
    callbacks.xf = probe_xf;
    assert_int_equal(dyhel_pdf_from_callbacks(&callbacks, &pdf, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "'alphas' is NULL");
    callbacks.size = 0;
    assert_int_equal(dyhel_pdf_from_callbacks(&callbacks, &pdf, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "DYHEL_PDF_CALLBACKS_INIT");
    assert_null(pdf);
}

/* Appends a number in one of the styles that programs print. */
static void put_random_number(uint64_t *seed, dyh_buffer *line)
{
    const int decimals = (int)random_uniform(seed, 0, 20);
    const double sign = random_uniform(seed, -1, 3) < 0 ? -1 : 1;
    const double size = random_uniform(seed, 0, 9) < 1 ? 0 : random_logarithmic(seed, 1e-30, 1e9);
    const double mantissa = sign * random_uniform(seed, 0, 9);
    const int exponent = (int)random_uniform(seed, -25, 20);
    switch ((int)random_uniform(seed, 0, 4)) {
    case 0:
        dyh_buffer_printf(line, " %.*e", decimals, sign * size);
        break;
    case 1:
        dyh_buffer_printf(line, "   %#.*fE%+04d", decimals, mantissa, exponent);
        break;
    case 2:
        dyh_buffer_printf(line, " %.*fe%d", decimals, mantissa, exponent);
        break;
    default:
        dyh_buffer_printf(line, " %.*f", decimals, mantissa);
    }
}

static void quick_rows_are_exact_or_declined(void **state)
{
    (void)state;
    enum { COLUMNS = 3 };
    static const int place[COLUMNS] = {2, 0, 1};
    double row[COLUMNS];
    uint64_t seed = 5;
    for (int round = 0; round < test_cases(20000, 2000000); round++) {
        dyh_buffer line = {0};
        for (int k = 0; k < COLUMNS; k++) {
            put_random_number(&seed, &line);
        }
        dyh_buffer_puts(&line, round % 2 ? "\nthe next line" : "  \nthe next line");
        const char *next = dyh_quick_row(line.data, line.data + line.length, COLUMNS, place, row);
        assert_non_null(next);
        assert_string_equal(next, "the next line");
        char *rest = line.data;
        for (int k = 0; k < COLUMNS; k++) {
            const double expected = strtod(rest, &rest);
            assert_memory_equal(&row[place[k]], &expected, sizeof expected);
        }
        dyh_buffer_clear(&line);
    }
    static const char *const others[] = {
        "1 2",         "1 2 3 4", "1 2 3e",    "1 2 3e+", "1 2 3,0", "1 2-3",         "1 2 1e99",
        "1 2 1e-1000", "1 2 --3", "1 2 3.0.1", "1 2 nan", "1 2\n3",  "1 2 3.\xC2\xA0"};
    for (size_t k = 0; k < sizeof others / sizeof *others; k++) {
        char text[64];
        const int length = snprintf(text, sizeof text, "%s\nthe next line", others[k]);
        assert_null(dyh_quick_row(text, text + length, COLUMNS, place, row));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(real_sets_give_lhapdfs_numbers),
        cmocka_unit_test(real_sets_are_described),
        cmocka_unit_test(bundled_set_starts_from_the_benchmark_input),
        cmocka_unit_test(bundled_set_keeps_the_sum_rules),
        cmocka_unit_test(arguments_out_of_range_are_refused),
        cmocka_unit_test(callbacks_serve_slices),
        cmocka_unit_test(callbacks_are_entered_one_at_a_time_and_in_range),
        cmocka_unit_test(callback_faults_give_a_status),
        cmocka_unit_test(quick_rows_are_exact_or_declined),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
