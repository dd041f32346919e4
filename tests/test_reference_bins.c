/* Whole runs against the reference tables of bins, with the tolerances of tests/data/README.md. */
#include <stdio.h>
#include <stdlib.h>

#include "base/isa.h"
#include "support/check.h"
#include "support/reference.h"
#include "support/runs.h"
#include "support/shared.h"
#include "support/toy.h"

static dyhel_result *run_on(const dyhel_card *card, int isa)
{
    dyhel_options options = DYHEL_OPTIONS_INIT;
    options.instruction_set = dyh_isa_name((dyh_isa)isa);
    dyhel_error error;
    dyhel_result *result = NULL;
    assert_ok(dyhel_run(card, &options, &result, &error), &error);
    return result;
}

static dyhel_card *leading_order_card(const reference_table *table, size_t row)
{
    char text[512];
    const bool all_y = isinf(reference_number(table, row, "abs_y_hi"));
    (void)snprintf(text, sizeof text,
                   "{boson: %s, sqrt_s: %s, order: lo, precision: 3.0e-6,"
                   " bins: {m: [%s, %s], qt: [%s, %s], abs_y: [%s, %s]}}",
                   reference_text(table, row, "boson"), reference_text(table, row, "sqrt_s"),
                   reference_text(table, row, "m_lo"), reference_text(table, row, "m_hi"),
                   reference_text(table, row, "qt_lo"), reference_text(table, row, "qt_hi"),
                   reference_text(table, row, "abs_y_lo"),
                   all_y ? ".inf" : reference_text(table, row, "abs_y_hi"));
    return card_of(text, reference_is(table, row, "pdf", "toy")
                             ? NULL
                             : SETTINGS("pdf", reference_text(table, row, "pdf")));
}

static void check_leading_order(bool toy_rows)
{
    reference_table *table = reference_open("bins_lo.csv");
    dyhel_pdf *toy = toy_pdf();
    double worst = 0;
    for (size_t row = 0; row < reference_rows(table); row++) {
        if (reference_is(table, row, "pdf", "toy") != toy_rows) {
            continue;
        }
        dyhel_card *card = leading_order_card(table, row);
        if (toy_rows) {
            dyhel_card_use_pdf(card, toy, NULL);
        }
        double expected[DYHEL_HELICITIES];
        (void)reference_helicities(table, row, "sigma_", expected);
        for (int isa = 0; isa < DYH_ISAS && dyh_isa_available((dyh_isa)isa); isa++) {
            dyhel_result *result = run_on(card, isa);
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                assert_close(dyhel_result_sigma(result, 0)[i], expected[i], 1e-5 * expected[0]);
                worst =
                    fmax(worst, fabs(dyhel_result_sigma(result, 0)[i] - expected[i]) / expected[0]);
            }
            dyhel_result_free(result);
        }
        dyhel_card_free(card);
    }
    assert_true(worst > 0);
    print_message("largest deviation: %.1e of sigma_UL\n", worst);
    dyhel_pdf_free(toy);
    reference_close(table);
}

static void leading_order_bins_with_the_toy_densities(void **state)
{
    (void)state;
    check_leading_order(true);
}

static void leading_order_bins_with_nnpdf(void **state)
{
    (void)state;
    shared_require_pdfs();
    check_leading_order(false);
}

/* The table's rows are in the order of the three cards' bins. */
static void the_papers_benchmark(void **state)
{
    (void)state;
    shared_require_pdfs();
    static const char *const cards[] = {DYHEL_SOURCE_DIR "/examples/cards/z_8tev.yaml",
                                        DYHEL_SOURCE_DIR "/examples/cards/wplus_13tev.yaml",
                                        DYHEL_SOURCE_DIR "/examples/cards/wminus_13tev.yaml"};
    reference_table *table = reference_open("bins_unpolarised.csv");
    double worst[2] = {0, 0};
    for (int isa = 0; isa < DYH_ISAS && dyh_isa_available((dyh_isa)isa); isa++) {
        size_t row = 0;
        for (size_t k = 0; k < sizeof cards / sizeof cards[0]; k++) {
            dyhel_error error;
            dyhel_card *card = NULL;
            assert_ok(dyhel_card_read(cards[k], &card, &error), &error);
            dyhel_result *result = run_on(card, isa);
            size_t qt_bins = 0;
            const double *qt = dyhel_result_edges(result, DYHEL_AXIS_QT, &qt_bins);
            for (size_t bin = 0; bin < dyhel_result_bins(result); bin++, row++) {
                assert_close(qt[bin % qt_bins], reference_number(table, row, "qt_lo"), 0);
                const bool high = qt[bin % qt_bins] >= 17;
                const double ratio = dyhel_result_sigma(result, 0)[bin * DYHEL_HELICITIES] /
                                     reference_number(table, row, "sigma_UL");
                assert_close(ratio, 1, high ? 2e-4 : 5e-4);
                worst[high] = fmax(worst[high], fabs(ratio - 1));
            }
            dyhel_result_free(result);
            dyhel_card_free(card);
        }
        assert_int_equal(row, reference_rows(table));
    }
    print_message("largest deviation: %.1e from qT = 17 GeV, %.1e below\n", worst[1], worst[0]);
    reference_close(table);
}

enum { CMS_Y_BINS = 40, CMS_QT_BINS = 100, CMS_BINS = CMS_Y_BINS * CMS_QT_BINS };

/* The fifth column, from fb to pb. */
static void read_cms_table(const char *path, double sigma[CMS_BINS])
{
    FILE *file = fopen(path, "r");
    char line[256];
    assert_true(file != NULL && fgets(line, sizeof line, file) != NULL);
    for (size_t bin = 0; bin < CMS_BINS; bin++) {
        char *at = fgets(line, sizeof line, file);
        assert_non_null(at);
        for (int column = 0; column < 5; column++) {
            sigma[bin] = strtod(at, &at) / 1000;
        }
    }
    (void)fclose(file);
}

/* Below 10 GeV the table's inner rule has too few nodes (docs/validation.md). */
static double table_fault_at_low_qt(double qt)
{
    if (qt < 1) {
        return 2e-2;
    }
    return qt < 5 ? 8e-3 : 2e-3;
}

/* The tolerance is 1e-3 for qT > 10 GeV and |y| < 3. Two protons make a cross section that is even
 * in y, but this table's rows at y and -y differ by up to 1.4e-3 (docs/validation.md). A row may
 * miss only if y < 0 and its own mirror row, which must match, contradicts it by more than three
 * times the error that the table quotes. Those rows are bounded in number, place and deviation, and
 * our value for each must match the mirror row. */
static void the_cms_table(void **state)
{
    (void)state;
    char card_path[SHARED_PATH_SIZE];
    char table_path[SHARED_PATH_SIZE];
    shared_require("cards/cms_z_vjet.in", card_path);
    shared_require("reference/cms_z_ct18nnlo.txt", table_path);
    shared_require_pdfs();
    dyhel_error error;
    dyhel_card *card = NULL;
    dyhel_result *result = NULL;
    assert_ok(dyhel_card_read(card_path, &card, &error), &error);
    assert_ok(dyhel_card_set(card, "pdf", "CT18NNLO", &error), &error);
    assert_ok(dyhel_card_set(card, "triangle", "none", &error), &error);
    assert_ok(dyhel_run(card, NULL, &result, &error), &error);
    assert_int_equal(dyhel_result_bins(result), CMS_BINS);
    double table[CMS_BINS];
    read_cms_table(table_path, table);
    double worst[2] = {0, 0};
    size_t missed = 0;
    size_t bins = 0;
    const double *y_edges = dyhel_result_edges(result, DYHEL_AXIS_Y, &bins);
    const double *qt_edges = dyhel_result_edges(result, DYHEL_AXIS_QT, &bins);
    for (size_t y = 8; y < 32; y++) {
        for (size_t qt = 0; qt < 10; qt++) {
            const size_t bin = y * CMS_QT_BINS + qt;
            assert_close(dyhel_result_sigma(result, 0)[bin * DYHEL_HELICITIES] / table[bin], 1,
                         table_fault_at_low_qt(qt_edges[qt]));
        }
        for (size_t qt = 10; qt < CMS_QT_BINS; qt++) {
            const size_t bin = y * CMS_QT_BINS + qt;
            const double mirror = table[(CMS_Y_BINS - 1 - y) * CMS_QT_BINS + qt];
            const double ours = dyhel_result_sigma(result, 0)[bin * DYHEL_HELICITIES];
            const double ratio = ours / table[bin];
            const bool negative = y < CMS_Y_BINS / 2;
            if (negative && fabs(ratio - 1) > 1e-3) {
                assert_true(fabs(mirror / table[bin] - 1) > 3 * 5e-5);
                assert_close(ours / mirror, 1, 1e-3);
                assert_close(ratio, 1, 1.8e-3);
                assert_true(y_edges[y + 1] <= -1.5 && qt_edges[qt] >= 55);
                missed++;
            } else {
                assert_close(ratio, 1, 1e-3);
            }
            worst[negative] = fmax(worst[negative], fabs(ratio - 1));
        }
    }
    /* There are 216. Some lie within our own error of the tolerance. */
    assert_in_range(missed, 1, 225);
    print_message("largest deviation: %.1e for y > 0, %.1e for y < 0, where %zu rows miss\n",
                  worst[0], worst[1], missed);
    dyhel_result_free(result);
    dyhel_card_free(card);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(leading_order_bins_with_the_toy_densities),
        cmocka_unit_test(leading_order_bins_with_nnpdf),
        cmocka_unit_test(the_papers_benchmark),
        cmocka_unit_test(the_cms_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
