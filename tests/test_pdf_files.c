/* Finding and reading sets. Each test edits a copy of the made-up set in tests/data/tiny_set. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/constants.h"
#include "pdf/pdf.h"
#include "support/check.h"
#include "support/pdfs.h"
#include "text/buffer.h"
#include "text/read.h"
#include "text/write.h"

#define ORIGINAL DYHEL_SOURCE_DIR "/tests/data/tiny_set/tiny_set"
#define INFO "sets/tiny/tiny.info"
#define MEMBER_0 "sets/tiny/tiny_0000.dat"
#define MEMBER_1 "sets/tiny/tiny_0001.dat"

/* NOLINTBEGIN(concurrency-mt-unsafe): these tests have one thread */

static char *read_text(const char *path)
{
    dyhel_error error;
    char *text = NULL;
    assert_ok(dyh_text_read(path, DYH_MEGABYTES(1), &text, NULL, &error), &error);
    return text;
}

/* Copies a file, with `new` in place of the first `old`; if `new` is NULL, the copy ends there. */
static void copy_edited(const char *from, const char *to, const char *old, const char *new)
{
    char *text = read_text(from);
    const char *at = strstr(text, old);
    assert_non_null(at);
    dyh_buffer copy = {0};
    dyh_buffer_append(&copy, text, (size_t)(at - text));
    if (new != NULL) {
        dyh_buffer_printf(&copy, "%s%s", new, at + strlen(old));
    }
    assert_int_equal(dyh_file_write(to, dyh_buffer_text(&copy), copy.length, NULL), DYHEL_OK);
    dyh_buffer_clear(&copy);
    free(text);
}

static void edit_info(const char *old, const char *new)
{
    copy_edited(ORIGINAL ".info", INFO, old, new);
}

static void edit_member(const char *old, const char *new)
{
    copy_edited(ORIGINAL "_0000.dat", MEMBER_0, old, new);
}

static int enter_scratch(void **state)
{
    char *folder = strdup("/tmp/dyhel-pdf-XXXXXX");
    *state = folder;
    if (folder == NULL || mkdtemp(folder) == NULL || chdir(folder) != 0 ||
        mkdir("sets", S_IRWXU) != 0 || mkdir("sets/tiny", S_IRWXU) != 0) {
        return -1;
    }
    edit_info("", "");
    edit_member("", "");
    copy_edited(MEMBER_0, MEMBER_1, "PdfType: central", "PdfType: error");
    return setenv("LHAPDF_DATA_PATH", "nowhere:sets", 1);
}

static int leave_scratch(void **state)
{
    const int failed = remove(INFO) || remove(MEMBER_0) || remove(MEMBER_1) ||
                       remove("sets/tiny") || remove("sets") || chdir("/") || remove(*state);
    free(*state);
    return -failed;
}

static void assert_refused(const char *name, const char *message)
{
    dyhel_error error;
    dyhel_pdf *pdf = NULL;
    assert_int_equal(dyhel_pdf_open(name, &pdf, &error), DYHEL_BAD_INPUT);
    assert_null(pdf);
    assert_contains(error.message, message);
}

static void assert_member(const char *name, int member)
{
    dyhel_pdf *pdf = open_pdf(name);
    assert_string_equal(dyh_pdf_describe(pdf)->set, "tiny");
    assert_int_equal(dyh_pdf_describe(pdf)->member, member);
    dyhel_pdf_free(pdf);
}

static void every_form_of_name_finds_the_set(void **state)
{
    (void)state;
    const char *const central[] = {"tiny",         "tiny/", "tiny/0", "sets/tiny",
                                   "./sets/tiny/", INFO,    MEMBER_0};
    for (size_t i = 0; i < sizeof central / sizeof *central; i++) {
        assert_member(central[i], 0);
    }
    const char *const first[] = {"tiny/1", "tiny/0001", "sets/tiny/1", (INFO "/1"), MEMBER_1};
    for (size_t i = 0; i < sizeof first / sizeof *first; i++) {
        assert_member(first[i], 1);
    }
    assert_int_equal(unsetenv("LHAPDF_DATA_PATH") + setenv("LHAPATH", "sets", 1), 0);
    assert_member("tiny", 0);
    assert_int_equal(unsetenv("LHAPATH") + rename("sets/tiny", "renamed"), 0);
    assert_member("renamed/1", 1);
    assert_int_equal(rename("renamed", "sets/tiny"), 0);
}

static void members_are_found_after_a_change_of_folder(void **state)
{
    dyhel_pdf *pdf = open_pdf("sets/tiny");
    dyhel_pdf *other = NULL;
    dyhel_error error;
    assert_int_equal(chdir("/"), 0);
    assert_ok(dyh_pdf_open_member(pdf, 1, &other, &error), &error);
    assert_int_equal(chdir(*state), 0);
    assert_int_equal(dyh_pdf_check_member(pdf, 2, &error), DYHEL_BAD_INPUT);
    dyhel_pdf_free(other);
    dyhel_pdf_free(pdf);

    edit_info("NumMembers: 3\n", "");
    pdf = open_pdf("tiny");
    assert_int_equal(dyh_pdf_describe(pdf)->members, 2);
    dyhel_pdf_free(pdf);
}

static void what_is_missing_is_explained(void **state)
{
    (void)state;
    assert_refused("Tiny", "PDF set 'Tiny' was not found. Did you mean 'tiny'?");
    assert_refused("Other/3", "We looked in:\n  nowhere (no such folder)\n  sets\n");
    assert_refused("Other", "lhapdf install Other");
    assert_refused("Tiny", "lhapdf install SET");
    assert_refused("331100", "not its LHAPDF number");
    assert_refused("", "empty");
    assert_refused("sets", "it has no .info file");
    assert_refused("sets/other", "no such file or folder");
    assert_refused("tiny/2", "member 2 of PDF set 'tiny' is missing: there is no file");
    assert_refused("tiny/3", "has no member 3: its members are 0 to 2");
    assert_refused("tiny/-1", "numbered from 0 to 9999");
    assert_refused("dyhel_demo/1", "has no member 1");
}

typedef struct {
    const char *old, *new, *message;
} fault;

static void faults_in_a_grid_are_named_with_their_line(void **state)
{
    (void)state;
    static const fault faults[] = {
        {"PdfType", NULL, "tiny_0000.dat: the file is empty"},
        {"---", NULL, "no line '---' ends the header"},
        {"1 2\n", NULL, "tiny_0000.dat:4: the file is truncated"},
        {"0.502 0.552", NULL, ":6: the file is truncated"},
        {" 0.552", NULL, ":7: the file is truncated: it ends within a row"},
        {"0.397 ", NULL, ":8: the grid is truncated: this subgrid has 2 of its 12 rows"},
        {"---\n0.0001 0.001 0.01 0.1 0.5 1\n2", NULL, ":18: the file is truncated: no line '---'"},
        {"0.0001 0.001 0.01 0.1 0.5 1\n2", NULL,
         "it ends at Q = 2 GeV, but the set's QMax is 1000"},
        {"0.502 0.552", "0.502", ":7: this row has 5 values, but the subgrid has 6 partons"},
        {"0.502 0.552", "0.502 nan", ":7: 'nan' is not a finite number"},
        {"0.502 0.552", "0.502 1e200", ":7: value 2 is too large"},
        {"0.502 0.552", "0,502 0.552", "write a point for the decimal comma"},
        {"0.502 0.552", "1 1 1 1 1 1\n0.502 0.552", ":19: expected '---' after the 12 rows"},
        {"0.01 0.1", "0.1 0.01", ":4: the x knots must be positive and rise, but number 4"},
        {"0.5 1\n1", "0.5 2\n1", ":4: the x knots must not exceed 1"},
        {"0.5 1\n2", "0.6 1\n2", ":20: these x knots differ from those of the first subgrid"},
        {"2 4.5", "3 4.5", ":21: this subgrid must start at Q = 2 GeV"},
        {"6 21", "0 21", ":6: parton 21 has two columns"},
        {"6 21", "3 21", ":6: parton 3 is not among the set's Flavors"},
        {"lhagrid1", "lhagrid2", "tiny_0000.dat:2: Format: 'lhagrid2' is not supported"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        edit_member(faults[i].old, faults[i].new);
        assert_refused("tiny", faults[i].message);
    }
}

static void faults_in_the_metadata_are_named_with_their_key(void **state)
{
    (void)state;
    static const fault faults[] = {
        {"0.45, ", "",
         "tiny.info:20: AlphaS_Vals: the alpha_s table has the wrong length: 6 values"},
        {"[1, 2, 4.5, 4.5, 10, 100, 1000]", "[1, 4, 20.25, 20.25, 100, 1e4, 1e6]",
         "tiny.info:19: AlphaS_Qs: these scales are Q^2"},
        {"10, 100,", "100, 10,", "AlphaS_Qs: the scales must be positive and rise"},
        {"4.5, 10,", "4.5, 4.5,", "but number 5 does not"},
        {"0.45", "-0.45", "value 1 is not positive"},
        {"0.118", "0,118", "tiny.info:17: AlphaS_MZ: '0,118' is not a number: write a point"},
        {"SetDesc", NULL, "tiny.info: the file is empty"},
        {"AlphaS_Type", NULL, "tiny.info: AlphaS_Type: missing"},
        {"ipol", "spline", "'spline' is not supported; we read: ipol, ode, analytic"},
        {"ipol", "ode", "AlphaS_OrderQCD: missing"},
        {"ipol", "analytic\nAlphaS_OrderQCD: 2", "AlphaS_Lambda5: missing"},
        {"QMin", "Interpolator: cubic\nQMin",
         "tiny.info:8: Interpolator: 'cubic' is not supported"},
        {"QMin", "Extrapolator: guess\nQMin", "Extrapolator: 'guess' is not supported"},
        {"QMin", "ErrorConfLevel: 190\nQMin", "must be a percentage"},
        {"QMin", "QMax", "QMax"},
        {"NumMembers: 3", "NumMembers: 0", "is not a whole number from 1 to 10000"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        edit_info(faults[i].old, faults[i].new);
        assert_refused("tiny", faults[i].message);
    }
    edit_info("", "");
    assert_int_equal(truncate(MEMBER_0, (off_t)DYH_MEGABYTES(257)), 0);
    assert_refused("tiny", "larger than the limit of 256 MB");
}

static double density(const dyhel_pdf *pdf, int code, double x, double q)
{
    dyhel_error error;
    double xf[DYHEL_PARTONS];
    assert_ok(dyhel_pdf_xf(pdf, x, q, xf, &error), &error);
    return xf[DYH_GLUON + code];
}

static void other_spellings_give_the_same_grid(void **state)
{
    (void)state;
    static const fault spellings[] = {
        {"", "\xEF\xBB\xBF", NULL},
        {"---\n", "  --- \r\n", NULL},
        {"0.502 ", "\n# remark\n\t5.02D-01\xC2\xA0", NULL},
        {"0.502 ", "0.502-000 ", NULL},
        {"6 21", "22 0", NULL},
    };
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        edit_member(spellings[i].old, spellings[i].new);
        dyhel_pdf *pdf = open_pdf("tiny");
        assert_true(density(pdf, -2, 1e-4, 1) == 0.502 && density(pdf, 0, 1e-4, 1) == 4.02);
        dyhel_pdf_free(pdf);
    }
}

enum { POINTS = 5 };
static const double X[POINTS] = {3e-5, 0.03, 0.7, 3e-3, 2e-5};
static const double Q[POINTS] = {0.8, 1.2, 3, 50, 3000};

/* With these keys at the head of the member, LHAPDF 6.4.0 gives these values. */
typedef struct {
    const char *keys;
    double value[POINTS];
} lhapdf_case;

static void each_method_gives_lhapdfs_densities(void **state)
{
    (void)state;
    static const lhapdf_case cases[] = {
        {"", {2.964501548158, 2.158397352217, -0.04520228237275, 27.66419708658, 393.515159288}},
        {"Interpolator: log\n",
         {2.964501548158, 2.158397352217, 0.01371337505591, 29.13785781316, 393.515159288}},
        {"Extrapolator: Nearest\n", {4.02, 2.158397352217, -0.04520228237275, 27.66419708658, 168}},
        {"ForcePositive: 1\n", {2.964501548158, 2.158397352217, 0, 27.66419708658, 393.515159288}},
        {"ForcePositive: 2\n",
         {2.964501548158, 2.158397352217, 1e-10, 27.66419708658, 393.515159288}},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        edit_member("", cases[i].keys);
        dyhel_pdf *pdf = open_pdf("tiny");
        for (int k = 0; k < POINTS; k++) {
            const double expected = cases[i].value[k];
            assert_close(density(pdf, 0, X[k], Q[k]), expected, 1e-12 * fabs(expected));
            assert_true(density(pdf, 3, X[k], Q[k]) == 0);
        }
        check_slices(pdf);
        dyhel_pdf_free(pdf);
    }
}

static void a_set_may_forbid_extrapolation(void **state)
{
    (void)state;
    edit_member("", "Extrapolator: error\n");
    dyhel_pdf *pdf = open_pdf("tiny");
    dyhel_error error;
    double xf[DYHEL_PARTONS];
    assert_ok(dyhel_pdf_xf(pdf, 1e-4, 1000, xf, &error), &error);
    assert_int_equal(dyhel_pdf_xf(pdf, 0.1, 1001, xf, &error), DYHEL_BAD_INPUT);
    assert_int_equal(dyhel_pdf_xf(pdf, 9e-5, 10, xf, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "Extrapolator: error");
    dyhel_pdf_free(pdf);
}

static double alphas_with(const char *keys, double q)
{
    edit_member("", keys);
    dyhel_pdf *pdf = open_pdf("tiny");
    dyhel_error error;
    double alphas = 0;
    assert_ok(dyhel_pdf_alphas(pdf, q, &alphas, &error), &error);
    dyhel_pdf_free(pdf);
    return alphas;
}

#define ANALYTIC \
    "AlphaS_Type: analytic\nAlphaS_Lambda3: 0.339\nAlphaS_Lambda4: 0.296\nAlphaS_Lambda5: 0.213\n" \
    "AlphaS_OrderQCD: "
#define ODE "AlphaS_Type: ode\nAlphaS_OrderQCD: "

static void analytic_alphas_is_lhapdfs(void **state)
{
    (void)state;
    static const lhapdf_case cases[] = {
        {ANALYTIC "0\n", {0.118, 0.118, 0.118, 0.118, 0.118}},
        {ANALYTIC "1\n",
         {0.8130936994891, 0.5522858566109, 0.3255525010289, 0.1501416120027, 0.08579089615737}},
        {ANALYTIC "2\n",
         {0.6108047956703, 0.3921958239986, 0.2459085354363, 0.1285155104439, 0.077076797775}},
        {ANALYTIC "3\n",
         {0.6394365327971, 0.4109372053598, 0.2550462426538, 0.1302878879378, 0.07765452006952}},
        {ANALYTIC "4\n",
         {0.6970570239088, 0.4217179607861, 0.2563579734095, 0.1303111869328, 0.07763956048139}},
        {ANALYTIC "2\nFlavorScheme: fixed\nNumFlavors: 4\n",
         {0.5645655923587, 0.3922462940141, 0.2459085354363, 0.1223332977943, 0.07219561336738}},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        for (int k = 0; k < POINTS; k++) {
            assert_close(alphas_with(cases[i].keys, Q[k]) / cases[i].value[k], 1, 1e-11);
        }
    }
    edit_member("", ANALYTIC "2\n");
    dyhel_pdf *pdf = open_pdf("tiny");
    dyhel_error error;
    double alphas = 0;
    assert_int_equal(dyhel_pdf_alphas(pdf, 0.3, &alphas, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "has no alpha_s at 0.3 GeV");
    dyhel_pdf_free(pdf);
}

static void ode_alphas_solves_its_equation(void **state)
{
    (void)state;
    const double on_a_knot = alphas_with(ODE "3\n", 2);
    edit_info("AlphaS_Qs", NULL);
    assert_close(alphas_with(ODE "3\n", 2), on_a_knot, 1e-14);

    /* LHAPDF 6.4.0 interpolates its solution, to 2e-5 here. The step at 4.5 GeV is 7e-4. */
    assert_close(alphas_with(ODE "3\n", 3) / 0.25363123, 1, 3e-5);
    assert_close(alphas_with(ODE "5\n", 3) / 0.25424812, 1, 3e-5);
    assert_close(alphas_with(ODE "5\n", 50) / 0.12982241, 1, 1e-7);

    /* One loop has a closed form, with 5 flavours down to 4.5 GeV, then 4, and 6 above 173 GeV. */
    const double down = 1 / 0.118 + (23 * log(4.5 / 91.1876) + 25 * log(2 / 4.5)) / (6 * DYH_PI);
    const double up = 1 / 0.118 + (23 * log(173 / 91.1876) + 21 * log(900 / 173.0)) / (6 * DYH_PI);
    assert_close(alphas_with(ODE "1\n", 2) * down, 1, 1e-8);
    assert_close(alphas_with(ODE "1\n", 900) * up, 1, 1e-8);

    /* HOPPET ran the bundled set's alpha_s at three loops. */
    dyhel_pdf *bundled = open_pdf(NULL);
    double hoppet[2];
    assert_int_equal(dyhel_pdf_alphas(bundled, 4.5, &hoppet[0], NULL), DYHEL_OK);
    assert_int_equal(dyhel_pdf_alphas(bundled, 1e5, &hoppet[1], NULL), DYHEL_OK);
    dyh_buffer keys = {0};
    dyh_buffer_printf(&keys,
                      ODE "3\nFlavorScheme: fixed\nNumFlavors: 5\nAlphaS_MassReference: 4.5\n"
                          "AlphaS_Reference: %.12f\n",
                      hoppet[0]);
    assert_close(alphas_with(dyh_buffer_text(&keys), 1e5) / hoppet[1], 1, 1e-7);
    dyh_buffer_clear(&keys);
    dyhel_pdf_free(bundled);
}

/* NOLINTEND(concurrency-mt-unsafe) */

#define TEST(name) cmocka_unit_test_setup_teardown(name, enter_scratch, leave_scratch)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_form_of_name_finds_the_set),
        TEST(members_are_found_after_a_change_of_folder),
        TEST(what_is_missing_is_explained),
        TEST(faults_in_a_grid_are_named_with_their_line),
        TEST(faults_in_the_metadata_are_named_with_their_key),
        TEST(other_spellings_give_the_same_grid),
        TEST(each_method_gives_lhapdfs_densities),
        TEST(a_set_may_forbid_extrapolation),
        TEST(analytic_alphas_is_lhapdfs),
        TEST(ode_alphas_solves_its_equation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
