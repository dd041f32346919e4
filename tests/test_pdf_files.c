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
    assert_refused("331100", "ID 331100 is unknown: no folder of LHAPDF_DATA_PATH has the file");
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
        {"2 4.5", "1.9 4.5", ":21: this subgrid must start at Q = 2 GeV"},
        {"2 4.5 10", "9 9.5 10", ":21: this subgrid must start at Q = 2 GeV"},
        {"6 21", "21 21", ":6: parton 21 has two columns"},
        {"-2 -1 1 2 6 21", "-6 11 13 22 6 900", ":6: no column is a quark or the gluon"},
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
        {"[1, 2, 4.5, 4.5, 10, 100, 1000]", "[1, 1]", "must have two different scales"},
        {"[1, 2, 4.5, 4.5, 10, 100, 1000]", "1 2", "expected a list of numbers"},
        {"0.45", "-0.45", "value 1 is not positive"},
        {"ipol", "ode\nAlphaS_MZ: 0,118",
         "tiny.info:19: AlphaS_MZ: '0,118' is not a number: write a point"},
        {"SetDesc", NULL, "tiny.info: the file is empty"},
        {"AlphaS_Type", NULL,
         "tiny.info: AlphaS_Lambda5: missing, and alpha_s needs it: AlphaS_Type is"},
        {"ipol", "spline", "'spline' is not supported; we read: ipol, ode, analytic"},
        {"ipol", "ode\nNumFlavors: 2", "NumFlavors: alpha_s cannot run with 2 flavours"},
        {"ipol", "analytic\nAlphaS_OrderQCD: 2", "AlphaS_Lambda5: missing"},
        {"QMin", "Interpolator: spline\nQMin",
         "tiny.info:8: Interpolator: 'spline' is not supported"},
        {"QMin", "Extrapolator: guess\nQMin", "Extrapolator: 'guess' is not supported"},
        {"QMin", "ForcePositive: 3\nQMin", "ForcePositive: '3' is not a whole number from 0 to 2"},
        {"QMin", "\tQMin", "tiny.info:8: YAML does not allow a tab here"},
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
        {"6 21", "0 21 # the second gluon counts", NULL},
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
        {"Interpolator: linear\n",
         {3.422309401982, 2.37402962963, 0.01646307692308, 22.59932659933, 393.515159288}},
        /* LHAPDF's first two are NaN. A subgrid of two scales is bilinear, so these are as above.
         */
        {"Interpolator: cubic\n",
         {3.422309401982, 2.37402962963, -0.1664469056696, 37.77525378766, 393.515159288}},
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
#define LATE_BOTTOM \
    "ThresholdDown: 0\nThresholdUp: 0\nThresholdStrange: 0\nThresholdCharm: 1.5\n" \
    "ThresholdBottom: 60\nThresholdTop: 173\n"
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
        {ANALYTIC "5\n",
         {0.6970570239088, 0.4217179607861, 0.2563579734095, 0.1303111869328, 0.07763956048139}},
        {ANALYTIC
         "2\nThresholdBottom: 60\nAlphaS_MBottom: 60\nAlphaS_Lambda6: 0.09\nNumFlavors: 6\n",
         {0.6108047956703, 0.3921958239986, 0.2459085354363, 0.1285155104439, 0.077076797775}},
        {ANALYTIC "2\n" LATE_BOTTOM,
         {0.6108047956703, 0.3921958239986, 0.2459085354363, 0.1223332977943, 0.077076797775}},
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

    assert_close(alphas_with(ODE "3\n", 900) / 0.08782575899641, 1, 1e-9);
    assert_close(alphas_with(ODE "3\n" LATE_BOTTOM, 50) / 0.1251747103636, 1, 1e-6);
    assert_true(alphas_with(ODE "3\nThresholdBottom: 60\n", 50) == alphas_with(ODE "3\n", 50));
    assert_true(alphas_with("AlphaS_Type: ode\n", 50) == alphas_with(ODE "5\n", 50));

    /* One loop has a closed form. There are 5 flavours down to 4.5 GeV, then 4. The top joins at
     * 173 GeV only if NumFlavors lets it. */
    const double down = 1 / 0.118 + (23 * log(4.5 / 91.1876) + 25 * log(2 / 4.5)) / (6 * DYH_PI);
    const double up = 1 / 0.118 + (23 * log(173 / 91.1876) + 21 * log(900 / 173.0)) / (6 * DYH_PI);
    assert_close(alphas_with(ODE "1\n", 2) * down, 1, 1e-8);
    assert_close(alphas_with(ODE "1\nNumFlavors: 6\n", 900) * up, 1, 1e-8);
    assert_close(alphas_with(ODE "1\nNumFlavors: -1\n", 900) * up, 1, 1e-8);
    const double five = 1 / 0.118 + 23 * log(1000 / 91.1876) / (6 * DYH_PI);
    assert_close(alphas_with(ODE "1\n", 1000) * five, 1, 1e-8);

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

static void write_text(const char *path, const char *text)
{
    assert_int_equal(dyh_file_write(path, text, strlen(text), NULL), DYHEL_OK);
}

/* The gluon and alpha_s at one point, where the interpolators differ. */
static double gluon_of(const char *name, double *alphas)
{
    dyhel_pdf *pdf = open_pdf(name);
    const double gluon = density(pdf, 0, X[3], Q[3]);
    assert_int_equal(dyhel_pdf_alphas(pdf, Q[3], alphas, NULL), DYHEL_OK);
    dyhel_pdf_free(pdf);
    return gluon;
}

static void what_lhapdf_passes_over_changes_nothing(void **state)
{
    (void)state;
    static const fault oddities[] = {
        {"QMin", "Interpolator: log\nInterpolator: logcubic\nQMin", NULL},
        {"QMin", "Interpolator: logcubic\ninterpolator: log\nQMin", NULL},
        {"0.0876]", "0.0876]\n --- \nInterpolator: log\nfree [text", NULL},
        {"0.0876]", "0.0876]\n...\nfree [text", NULL},
        {"SetDesc", "# remark\n---\nSetDesc", NULL},
        {"QMin: 1", "\t\n\t# remark\nQMin:\t1\t", NULL},
        {"MCharm: 1.5\nMBottom: 4.5\nMTop: 173\n", "MTop: heavy\n", NULL},
        {"QMin", "NumFlavors: -1\nQMin", NULL},
        {"QMin", "ForcePositive: 0.0\nErrorConfLevel: 190\nQMin", NULL},
        {"QMin", "ForcePositive: no\nErrorConfLevel: 68%\nQMin", NULL},
        {"QMax: 1000", "QMax: 1e8", NULL},
        {"QMax: 1000", "QMax: inf", NULL},
        {"NumMembers: 3", "NumMembers: 1", NULL},
        {"NumMembers: 3", "NumMembers: 0", NULL},
        {"[-2, -1, 1, 2, 6, 21]", "-2, -1, 1, 2, 6, 21", NULL},
        {"[1, 2, 4.5, 4.5, 10, 100, 1000]", "'[1, 4.5, 4.5, 4.5, 10, 100, 1000]'", NULL},
    };
    double alphas[2];
    const double gluon = gluon_of("tiny/1", &alphas[0]);
    for (size_t i = 0; i < sizeof oddities / sizeof *oddities; i++) {
        edit_info(oddities[i].old, oddities[i].new);
        assert_true(gluon_of("tiny/1", &alphas[1]) == gluon && alphas[1] == alphas[0]);
    }
}

static void subgrids_may_meet_loosely(void **state)
{
    (void)state;
    edit_member("2 4.5", "2.00001 4.5");
    dyhel_pdf *pdf = open_pdf("tiny");
    assert_close(density(pdf, 0, X[2], Q[2]), -0.04520228237275, 1e-13);
    dyhel_pdf_free(pdf);

    edit_member("2 4.5", "3 4.5"); /* LHAPDF 6.4.0 */
    pdf = open_pdf("tiny");
    assert_close(density(pdf, 0, X[1], Q[1]), 2.240089509652, 1e-12);
    dyhel_pdf_free(pdf);

    /* Repeated knots, also at the grid's end, leave no interval of zero width to divide by. */
    const char *const repeats[] = {"2 2 10 100 1000", "2 10 10 10 1000", "2 4.5 10 1000 1000"};
    for (size_t i = 0; i < sizeof repeats / sizeof *repeats; i++) {
        edit_member("2 4.5 10 100 1000", repeats[i]);
        pdf = open_pdf("tiny");
        check_slices(pdf);
        dyhel_pdf_free(pdf);
    }
}

static void defaults_come_from_the_first_lhapdf_conf(void **state)
{
    (void)state;
    double alphas = 0;
    double other = 0;
    const double bundled = gluon_of(NULL, &alphas);
    assert_int_equal(setenv("LHAPDF_DATA_PATH", "nowhere:.:sets", 1), 0);
    write_text("sets/lhapdf.conf", "Interpolator: linear\n");
    write_text("lhapdf.conf", "Verbosity: 1\nInterpolator: log\nMBottom: 60\n");
    assert_close(gluon_of("tiny", &alphas), 29.13785781316, 1e-10);
    assert_close(gluon_of(MEMBER_1, &alphas), 29.13785781316, 1e-10);
    assert_true(gluon_of(NULL, &alphas) == bundled);
    edit_info("QMin", "Interpolator: logcubic\nQMin");
    assert_close(gluon_of("tiny", &alphas), 27.66419708658, 1e-10);

    /* With no AlphaS_Type and no masses: analytic, with the masses of the file, or else as shipped.
     */
    edit_info("MZ", NULL);
    edit_member("", "AlphaS_Lambda4: 0.296\nAlphaS_Lambda5: 0.213\nAlphaS_OrderQCD: 2\n");
    (void)gluon_of("tiny", &alphas);
    assert_close(alphas, 0.1223332977943, 1e-12);
    write_text("lhapdf.conf", "Interpolator: guess\n");
    assert_refused("tiny", "lhapdf.conf:1: Interpolator: 'guess' is not supported");
    assert_int_equal(remove("lhapdf.conf") + remove("sets/lhapdf.conf"), 0);
    (void)gluon_of("tiny", &other);
    assert_close(other, 0.1285155104439, 1e-12);
}

static void numbers_name_members_through_the_index(void **state)
{
    (void)state;
    write_text("sets/pdfsets.index",
               "# ID name version\n900 absent 1\n\n700\ttiny\t1\n500 other\n");
    assert_member("700", 0);
    assert_member("701", 1);
    assert_member("700/1", 1);
    assert_refused("701/1", "ID 701 is already member 1 of tiny");
    assert_refused("750", "has no member 50");
    assert_refused("901", "LHAPDF ID 901: PDF set 'absent' was not found");
    assert_refused("499", "pdfsets.index has no set for it");
    assert_refused("99999999999999999999999", "pdfsets.index has no set for it");
    assert_int_equal(remove("sets/pdfsets.index"), 0);
}

static void members_may_lie_in_a_later_folder_than_the_info_file(void **state)
{
    (void)state;
    assert_int_equal(mkdir("tiny", S_IRWXU) + setenv("LHAPDF_DATA_PATH", ".:sets", 1), 0);
    copy_edited(INFO, "tiny/tiny.info", "QMin", "Interpolator: log\nQMin");
    double alphas = 0;
    assert_close(gluon_of("tiny/1", &alphas), 29.13785781316, 1e-10);
    assert_refused("./tiny/1", "member 1 of PDF set 'tiny' is missing");
    assert_int_equal(remove("tiny/tiny.info") + remove("tiny"), 0);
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
        TEST(what_lhapdf_passes_over_changes_nothing),
        TEST(subgrids_may_meet_loosely),
        TEST(defaults_come_from_the_first_lhapdf_conf),
        TEST(numbers_name_members_through_the_index),
        TEST(members_may_lie_in_a_later_folder_than_the_info_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
