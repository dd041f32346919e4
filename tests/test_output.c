/* Reading back, recorded cards and safe writing. tests/python/test_formats.py gives each format
 * to the reader that it is meant for. */
#include "support/check.h"
#include "support/results.h"

#include <dirent.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "output/formats.h"
#include "record/recorded.h"
#include "text/read.h"
#include "text/write.h"

#define FROZEN DYHEL_SOURCE_DIR "/tests/frozen/"

static const char *const outputs[] = {"r.txt",      "r.csv",     "r.json",
                                      "r.uhi.json", "r.hepdata", "r.dyturbo"};
enum { OUTPUTS = sizeof outputs / sizeof *outputs };

static dyhel_error error;

static int enter_scratch(void **state)
{
    *state = strdup("/tmp/dyhel-test-XXXXXX");
    return *state == NULL || mkdtemp(*state) == NULL || chdir(*state) != 0;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk)
{
    (void)facts;
    (void)kind;
    (void)walk;
    return remove(path);
}

static int leave_scratch(void **state)
{
    const int failed = chdir("/") != 0 || nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS) != 0;
    free(*state);
    return failed;
}

static int count_entries(const char *path)
{
    struct dirent **entries = NULL;
    const int count = scandir(path, &entries, NULL, NULL);
    for (int k = 0; k < count; k++) {
        free(entries[k]);
    }
    free(entries);
    return count - 2;
}

static char *written(const dyhel_result *result, const char *path)
{
    char *text = NULL;
    assert_ok(dyhel_result_write(result, path, &error), &error);
    assert_ok(dyh_text_read(path, DYH_MEGABYTES(1), &text, NULL, &error), &error);
    return text;
}

static void assert_reads_back(dyhel_result *result)
{
    static const char *const paths[] = {"r.csv", "r.JSON"};
    for (int k = 0; k < 2; k++) {
        dyhel_result *copy = NULL;
        assert_ok(dyhel_result_write(result, paths[k], &error), &error);
        assert_ok(dyhel_result_read(paths[k], &copy, &error), &error);
        assert_results_equal(result, copy);
        dyhel_result_free(copy);
    }
    dyhel_result_free(result);
}

static void json_and_csv_read_back_whole(void **state)
{
    (void)state;
    assert_reads_back(sample_result((sample){.scales = 7, .members = 5, .error_type = "hessian"}));
    assert_reads_back(sample_result((sample){.point = (double[]){91, -1.5, 30}, .scales = 7}));
    assert_reads_back(sample_result(
        (sample){.card = "{boson: W-, sqrt_s: 1960, bins: {m: [50, 150], qt: [1, 2]}}"}));
    assert_reads_back(sample_result(
        (sample){.card = "{boson: Z, sqrt_s: 99, bins: {m: [5, 6], abs_y: [0, 1], qt: [1, 2]}}"}));
}

static void awkward_text_and_numbers_read_back(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "a,\"b\"#c", "\"",      "two\nlines\r\t",
        " x: y ",    "a,=1+1",  "\xc2\xa0\xe2\x80\xa8\xf0\x9f\x99\x82",
        "\\",        "# shape:"};
    enum { TEXTS = sizeof texts / sizeof *texts };
    dyh_change changes[TEXTS];
    for (size_t k = 0; k < TEXTS; k++) {
        changes[k] = (dyh_change){.varied = DYH_VARIED_SET, .set = texts[k]};
    }
    dyhel_result *result = sample_result((sample){.others = changes, .other_count = TEXTS});
    for (size_t k = 0; k < TEXTS; k++) {
        assert_ok(dyh_result_add_note(result, texts[k], &error), &error);
    }
    dyh_result_mark_imprecise(result);
    dyh_result_store(result, 0, 0, &(dyh_estimate){{0, -0.0}, {0}, 0});
    dyh_result_store(result, 0, 1, &(dyh_estimate){{5e-324, 1.7e308, -1e-300}, {1e200}, 0});
    char *csv = written(result, "r.csv");
    assert_contains(csv, "# note: \"a\\u002c=1+1\"\n");
    assert_null(strstr(csv, "nan"));
    free(csv);
    assert_reads_back(result);
}

static void every_format_holds_the_card(void **state)
{
    (void)state;
    dyhel_result *result = sample_result((sample){.scales = 7});
    for (int k = 0; k < OUTPUTS; k++) {
        char *card = NULL;
        assert_ok(dyhel_output_check(outputs[k], &error), &error);
        assert_int_equal(count_entries("."), k);
        assert_ok(dyhel_result_write(result, outputs[k], &error), &error);
        assert_ok(dyh_recorded_card(outputs[k], &card, &error), &error);
        assert_non_null(card);
        assert_string_equal(card, dyhel_result_card(result));
        free(card);
    }
    dyhel_result_free(result);
}

static void other_files_hold_no_card(void **state)
{
    (void)state;
    static const char *const texts[] = {"", "boson: Z\n", "{\"boson\": \"Z\"}",
                                        "# for my dyhel result\nboson: Z\n",
                                        "# dyhel result, again\nboson: Z\n"};
    char *card = NULL;
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
        assert_ok(dyh_file_write("card.json", texts[k], strlen(texts[k]), &error), &error);
        assert_ok(dyh_recorded_card("card.json", &card, &error), &error);
        assert_null(card);
    }
    assert_int_equal(mkfifo("pipe.json", 0600), 0);
    assert_ok(dyh_recorded_card("pipe.json", &card, &error), &error);
    assert_ok(dyh_recorded_card("absent", &card, &error), &error);
    assert_null(card);
}

static void every_truncation_is_refused(void **state)
{
    (void)state;
    dyhel_result *result = sample_result(
        (sample){.card = "{boson: Z, sqrt_s: 99, bins: {m: [5, 6], qt: [1, 2, 3]}}", .members = 2});
    for (size_t json = 0; json < 2; json++) {
        char *text = written(result, json ? "r.json" : "r.csv");
        /* Either is whole without its last line end. */
        for (size_t length = strlen(text) - 2; length > 0; length--) {
            dyhel_result *copy = NULL;
            text[length] = '\0';
            assert_int_equal(dyh_result_parse("r", text, &copy, &error), DYHEL_BAD_INPUT);
            assert_null(copy);
        }
        free(text);
    }
    dyhel_result_free(result);
}

/* Reads the file with its first `part` replaced. */
static dyhel_status read_altered(const char *path, const char *part, const char *replacement)
{
    dyhel_result *result = sample_result((sample){.scales = 7});
    char *text = written(result, path);
    dyhel_result_free(result);
    const char *at = strstr(text, part);
    assert_non_null(at);
    dyh_buffer altered = {0};
    dyh_buffer_printf(&altered, "%.*s%s%s", (int)(at - text), text, replacement, at + strlen(part));
    const dyhel_status status = dyh_result_parse(path, dyh_buffer_text(&altered), &result, &error);
    dyhel_result_free(result);
    dyh_buffer_clear(&altered);
    free(text);
    return status;
}

static void damage_is_named(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {"r.csv", "format_version: 1", "format_version: 3", "r.csv:2: format version 3 needs a"},
        {"r.json", "_version\": 1", "_version\": 3", "r.json:3: format version 3 needs a later"},
        {"r.csv", "# units: pb\n", "", "the entry units is missing"},
        {"r.csv", "# units: pb\n", "# units: pb\n# units: fb\n", "units is given twice"},
        {"r.csv", "central,80,90,-2,0,2,4", "central,80,90,-2,0,3,4",
         "rows must stay in the order"},
        {"r.csv", "central,80,90,-2,0,2,4", "central;80;90", "expected another row of central"},
        {"r.csv", "sigma_UL", "sigma_U", "expected the header variation,m_lo,"},
        {"r.csv", "shape: 7", "shape: 6", "more text after the end"},
        {"r.csv", "shape: 7", "shape: 9999", "cut short"},
        {"r.json", "[80,90,100]", "[80,100]", "do not have the bins of the edges"},
        {"r.json", "[80,90,100]", "[80,80,100]", "the edges of m do not rise"},
        {"r.json", "[80,90,100]", "[80,NaN,100]", "expected a number"},
        {"r.json", "mu_r=2;mu_f=2", "mu_r=2;mu_f=1", "mu_r=2;mu_f=1 comes twice"},
        {"r.json", "\"name\": \"central", "\"name\": \"=1", "must start with a letter"},
        {"r.json", "\"paper\"", "\"atlas\"", "paper, lhc or fixed"},
        {"r.uhi.json", "{", "{", "only its own .json and .csv files read back"},
        {"r.txt", "#", "#", "only its own .json and .csv files read back"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        assert_int_equal(read_altered(cases[k][0], cases[k][1], cases[k][2]), DYHEL_BAD_INPUT);
        assert_contains(error.message, cases[k][3]);
    }
}

static void later_entries_are_passed_over(void **state)
{
    (void)state;
    assert_ok(read_altered("r.csv", "# units", "# later: 1\n#   more\n# A remark\n# units"),
              &error);
    assert_ok(read_altered("r.json", "\"units", "\"later\": {\"a\": [1, null]}, \"units"), &error);
}

static void frozen_files_still_open(void **state)
{
    (void)state;
    dyhel_result *csv = NULL;
    dyhel_result *json = NULL;
    assert_ok(dyhel_result_read(FROZEN "version1.csv", &csv, &error), &error);
    assert_ok(dyhel_result_read(FROZEN "version1.json", &json, &error), &error);
    assert_results_equal(csv, json);
    assert_int_equal(dyhel_result_bins(csv), 2);
    assert_string_equal(dyhel_result_variation_name(csv, 1), "mu_r=2;mu_f=1");
    assert_true(isinf(dyhel_result_edges(csv, DYHEL_AXIS_Y, NULL)[0]));
    assert_close(dyhel_result_sigma(csv, 0)[DYH_UL], 2.4932122668392296, 0);
    static const char *const paths[] = {FROZEN "version1.csv", FROZEN "version1.json",
                                        FROZEN "version1.uhi.json", FROZEN "version1.txt"};
    for (size_t k = 0; k < sizeof paths / sizeof *paths; k++) {
        dyhel_card *card = NULL;
        char *yaml = NULL;
        assert_ok(dyhel_card_read(paths[k], &card, &error), &error);
        assert_ok(dyhel_card_yaml(card, &yaml, &error), &error);
        assert_contains(yaml, "qt: [10, 20, 40]");
        dyhel_text_free(yaml);
        dyhel_card_free(card);
    }
    dyhel_result_free(csv);
    dyhel_result_free(json);
}

static void bad_paths_are_found_beforehand(void **state)
{
    (void)state;
    assert_int_equal(dyhel_output_check("r.root", &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "r.root: unknown output format");
    assert_int_equal(dyhel_output_check("", &error), DYHEL_BAD_INPUT);
    assert_int_equal(mkdir("folder.csv", 0700), 0);
    assert_ok(dyh_file_write("file.hepdata", "x", 1, &error), &error);
    static const char *const paths[] = {"absent/r.csv", "absent/r.dyturbo", "folder.csv",
                                        "file.hepdata"};
    for (size_t k = 0; k < sizeof paths / sizeof *paths; k++) {
        assert_int_equal(dyhel_output_check(paths[k], &error), DYHEL_IO_ERROR);
        assert_contains(error.message, paths[k]);
    }
    assert_int_equal(count_entries("."), 2);
}

static void directories_are_replaced_only_if_ours(void **state)
{
    (void)state;
    dyhel_result *seven = sample_result((sample){.scales = 7});
    dyhel_result *one = sample_result((sample){0});
    assert_ok(dyhel_result_write(seven, "r.dyturbo/", &error), &error);
    assert_int_equal(count_entries("r.dyturbo"), 7 * DYHEL_HELICITIES);
    assert_int_equal(access("r.dyturbo/mu_r=2_mu_f=1_sigma_4.txt", R_OK), 0);
    assert_ok(dyhel_result_write(one, "r.dyturbo", &error), &error);
    assert_int_equal(count_entries("r.dyturbo"), DYHEL_HELICITIES);
    assert_ok(dyh_file_write("r.dyturbo/thesis.tex", "my dyhel result", 15, &error), &error);
    assert_int_equal(dyhel_result_write(seven, "r.dyturbo", &error), DYHEL_IO_ERROR);
    assert_contains(error.message, "it holds thesis.tex");
    assert_int_equal(count_entries("r.dyturbo"), DYHEL_HELICITIES + 1);
    assert_int_equal(count_entries("."), 1);
    dyhel_result_free(seven);
    dyhel_result_free(one);
}

static void failures_leave_earlier_output(void **state)
{
    (void)state;
    dyhel_result *result = sample_result((sample){0});
    dyhel_result *point = sample_result((sample){.point = (double[]){91, 1, 30}});
    assert_ok(dyhel_result_write(result, "r.dyturbo", &error), &error);
    assert_int_equal(dyhel_result_write(point, "r.dyturbo", &error), DYHEL_BAD_INPUT);
    assert_int_equal(count_entries("r.dyturbo"), DYHEL_HELICITIES);
    assert_ok(dyhel_result_write(point, "r.csv", &error), &error);
    sample_sigma(result, "central", 5)[DYH_H3] = NAN;
    assert_int_equal(dyhel_result_write(result, "r.csv", &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "bin 5 of the variation central");
    dyhel_result_free(result);
    assert_ok(dyhel_result_read("r.csv", &result, &error), &error);
    assert_results_equal(result, point);
    assert_int_equal(count_entries("."), 2);
    dyhel_result_free(result);
    dyhel_result_free(point);
}

static void table_shows_values_bands_and_variations(void **state)
{
    (void)state;
    dyhel_result *result =
        sample_result((sample){.scales = 7, .members = 5, .error_type = "hessian", .absent = 2});
    dyh_result_store(result, 0, 0, &(dyh_estimate){{8, 1, -2}, {1e-4}, 0});
    char *table = NULL;
    assert_ok(dyhel_result_table(result, &table, &error), &error);
    assert_contains(table, "== central: cross sections in pb\n\n80 < m < 90 GeV, -2 < y < 0\n");
    assert_contains(table, "      1       2  0.125000 -0.250000  0.000000");
    assert_contains(table, "== scale band, numerator and denominator varied separately: angular");
    assert_contains(table, "# left out: the PDF band of Sample needs members 0 to 4");
    assert_contains(table, "== member=4: angular coefficients, paper convention");
    dyhel_text_free(table);
    dyhel_result_free(result);
}

#define scratch_test(name) cmocka_unit_test_setup_teardown(name, enter_scratch, leave_scratch)

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(json_and_csv_read_back_whole),
        scratch_test(awkward_text_and_numbers_read_back),
        scratch_test(every_format_holds_the_card),
        scratch_test(other_files_hold_no_card),
        scratch_test(every_truncation_is_refused),
        scratch_test(damage_is_named),
        scratch_test(later_entries_are_passed_over),
        scratch_test(frozen_files_still_open),
        scratch_test(bad_paths_are_found_beforehand),
        scratch_test(directories_are_replaced_only_if_ours),
        scratch_test(failures_leave_earlier_output),
        scratch_test(table_shows_values_bands_and_variations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
