#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/check.h"
#include "text/buffer.h"
#include "text/names.h"
#include "text/number.h"
#include "text/read.h"
#include "text/tree.h"
#include "text/write.h"

enum { USUAL_CASES = 30000, THOROUGH_CASES = 3000000 };

/* Half of them of everyday size, half from the whole range of doubles. */
static double random_double(uint64_t *seed, int k)
{
    const double range = k % 2 == 0 ? 70 : 1070;
    return ldexp(random_uniform(seed, 0.5, 1), (int)random_uniform(seed, -range, range * 0.95));
}

static void numbers_are_read_as_the_c_library_reads_them(void **state)
{
    (void)state;
    uint64_t seed = 1;
    const int cases = test_cases(USUAL_CASES, THOROUGH_CASES);
    for (int k = 0; k < cases; k++) {
        char text[512];
        const int digits = (int)random_uniform(&seed, 0, 24);
        snprintf(text, sizeof text, k % 3 == 0 ? "%.*f" : "%.*E", digits, -random_double(&seed, k));
        double value = 0;
        assert_true(dyh_number_parse(text, &value));
        assert_close(value, strtod(text, NULL), 0);
    }
    const char *const hard[] = {"9007199254740993",
                                "9007199254740993.00000000000000000001",
                                "1e23",
                                "4.9e-324",
                                "1e-999",
                                "0e999999999999999999999",
                                ".5",
                                "+5."};
    for (size_t k = 0; k < sizeof hard / sizeof *hard; k++) {
        double value = 0;
        assert_true(dyh_number_parse(hard[k], &value));
        assert_close(value, strtod(hard[k], NULL), 0);
    }
}

static void only_numbers_are_numbers(void **state)
{
    (void)state;
    const char *const bad[] = {"",    ".",   "-",   "e5",  "1e",   "1,5",
                               "1 2", "nan", "inf", "0x1", "1e999"};
    double value = 0;
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++) {
        assert_false(dyh_number_parse(bad[k], &value));
    }
    assert_true(dyh_number_parse(" 1.5D+2 ", &value));
    assert_close(value, 150, 0);
    int whole = 0;
    assert_true(dyh_integer_parse("1e3", &whole));
    assert_int_equal(whole, 1000);
    assert_false(dyh_integer_parse("1.5", &whole));
    assert_false(dyh_integer_parse("3e9", &whole));
    assert_true(dyh_has_decimal_comma("91,1876"));
    assert_false(dyh_has_decimal_comma("1,2,3"));
}

static int significant_digits(const char *text)
{
    int count = 0;
    int zeros = 0;
    for (text += strspn(text, "0."); *text != '\0' && *text != 'e'; text++) {
        count += *text != '.';
        zeros = *text == '0' ? zeros + 1 : (*text == '.') * zeros;
    }
    return count - zeros;
}

static void printed_numbers_read_back_and_are_shortest(void **state)
{
    (void)state;
    uint64_t seed = 2;
    const int cases = test_cases(USUAL_CASES, THOROUGH_CASES);
    for (int k = 0; k < cases; k++) {
        char text[64];
        snprintf(text, sizeof text, "%.*e", 12 + k % 7, random_double(&seed, k));
        const double value = strtod(text, NULL);
        const dyh_number_text printed = dyh_number_format(value);
        assert_close(strtod(printed.text, NULL), value, 0);
        const int digits = significant_digits(printed.text);
        if (digits > 1) {
            snprintf(text, sizeof text, "%.*e", digits - 2, value);
            assert_true(strtod(text, NULL) != value);
        }
    }
    const struct {
        double value;
        const char *text;
    } known[] = {{0, "0"},           {8000, "8000"},       {-0.25, "-0.25"},
                 {1e-5, "1.0e-05"},  {1e-4, "0.0001"},     {91.1876, "91.1876"},
                 {1e23, "1.0e+23"},  {5e-324, "5.0e-324"}, {0.1 + 0.2, "0.30000000000000004"},
                 {-INFINITY, "-inf"}};
    for (size_t k = 0; k < sizeof known / sizeof *known; k++) {
        assert_string_equal(dyh_number_format(known[k].value).text, known[k].text);
    }
    assert_string_equal(dyh_number_brief(-1.0 / 3e7).text, "-3.333e-08");
    assert_string_equal(dyh_number_brief(0.1 + 0.2).text, "0.3");
    assert_string_equal(dyh_number_brief(99.996).text, "100");
}

static void check_decoded(const char *bytes, size_t count, const char *expected)
{
    dyhel_error error;
    char *text = NULL;
    size_t length = 0;
    assert_ok(dyh_text_decode("f", bytes, count, &text, &length, &error), &error);
    assert_string_equal(text, expected);
    assert_int_equal(length, strlen(expected));
    free(text);
}

#define CHECK_DECODED(bytes, expected) check_decoded((bytes), sizeof(bytes) - 1, (expected))

static void encodings_give_the_same_text(void **state)
{
    (void)state;
    CHECK_DECODED("\xEF\xBB\xBFm:\xC2\xA0\xE2\x88\x92x\r\n\rz\x1A", "m: -x\n\nz");
    CHECK_DECODED("\xFF\xFEm\0\xB5\0\r\0\n\0\x3D\xD8\x00\xDE", "mµ\n\U0001F600");
    CHECK_DECODED("\xFE\xFF\0m\0\xB5", "mµ");
    CHECK_DECODED("m\0:\0", "m:");
    CHECK_DECODED("\0m\0:", "m:");
    CHECK_DECODED("\xB5\xA0\x80", "µ €");
    dyhel_error error;
    char *text = NULL;
    assert_int_equal(dyh_text_decode("f", "a\nb\0c", 5, &text, NULL, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "f:2: found the control character U+0000");
    assert_int_equal(dyh_text_decode("f", "\x1f\x8b\x08", 3, &text, NULL, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "compressed");
}

static void quoted_text_survives_decoding_and_parsing(void **state)
{
    (void)state;
    const char *awkward = "a\"b\\c\n\t\r# \xC2\xA0 \xE2\x80\xA8 \xE2\x88\x92 µ \U0001F600: [";
    dyh_buffer buffer = {0};
    dyh_buffer_quoted(&buffer, awkward);
    check_decoded(buffer.data, buffer.length, buffer.data);
    dyhel_error error;
    dyh_tree *tree = NULL;
    assert_ok(dyh_tree_parse("f", buffer.data, buffer.length, &tree, &error), &error);
    assert_string_equal(dyh_tree_root(tree)->text, awkward);
    dyh_tree_free(tree);
    dyh_buffer_clear(&buffer);
}

static void buffers_grow(void **state)
{
    (void)state;
    dyh_buffer buffer = {0};
    for (int k = 0; k < 1000; k++) {
        dyh_buffer_printf(&buffer, "%*d", k + 1, k % 10);
    }
    assert_int_equal(buffer.length, 500500);
    assert_int_equal(strlen(buffer.data), 500500);
    assert_memory_equal(buffer.data, "0 1  2", 6);
    dyh_buffer_clear(&buffer);
}

static void trees_hold_yaml_and_json(void **state)
{
    (void)state;
    const char *text = "# note\nA: &e [1, 2,5]\nb:\n  c: *e\nd: {\"x\":true,\"y\":null}\n---\n";
    dyhel_error error;
    dyh_tree *tree = NULL;
    assert_ok(dyh_tree_parse("f", text, strlen(text), &tree, &error), &error);
    const dyh_node *root = dyh_tree_root(tree);
    assert_int_equal(dyh_node_find(root, "a")->line, 2);
    const dyh_node *list = dyh_node_find(dyh_node_find(root, "b"), "c");
    assert_int_equal(list->line, 4);
    assert_int_equal(list->count, 3);
    assert_false(list->items[1].after_bare_comma);
    assert_true(list->items[2].after_bare_comma);
    bool flag = false;
    assert_true(dyh_node_boolean(dyh_node_find(dyh_node_find(root, "d"), "x"), &flag) && flag);
    assert_true(dyh_node_is_null(dyh_node_find(dyh_node_find(root, "d"), "y")));
    assert_null(dyh_node_find(list, "x"));
    dyh_tree_free(tree);
}

static void check_tree_refused(const char *text, const char *message)
{
    dyhel_error error;
    dyh_tree *tree = NULL;
    assert_int_equal(dyh_tree_parse("f", text, strlen(text), &tree, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, message);
    assert_null(tree);
}

static void bad_trees_are_refused_with_their_line(void **state)
{
    (void)state;
    check_tree_refused("a: 1\nb: 2\nA: 3\n", "f:3: duplicate key 'A', first given on line 1");
    check_tree_refused("a:\n\tb: 2\n", "f:2: YAML does not allow a tab");
    check_tree_refused("a: [1\nb: 2\n", "begins on line 1");
    check_tree_refused("a: &x [*x]\n", "no anchor");
    check_tree_refused("a: 1\n---\nb: 2\n", "f:3: a second document");
    check_tree_refused("%TAG !a! x\n---\na: 1\n", "f:1: %TAG");
    check_tree_refused("[1]: 2\n", "a key must be a name");
    check_tree_refused("[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "nested more than 32");
    dyh_buffer bomb = {0};
    dyh_buffer_puts(&bomb, "- &0 x\n");
    for (int k = 0; k < 60; k++) {
        dyh_buffer_printf(&bomb, "- &%d [*%d, *%d]\n", k + 1, k, k);
    }
    check_tree_refused(bomb.data, "the aliases stand for more");
    dyh_buffer_clear(&bomb);
    for (int k = 0; k <= DYH_MAX_NODES; k++) {
        dyh_buffer_puts(&bomb, "-\n");
    }
    check_tree_refused(bomb.data, "keys and values");
    dyh_buffer_clear(&bomb);
}

static void the_nearest_name_is_found(void **state)
{
    (void)state;
    dyh_suggestion suggestion = {.word = "Bosno"};
    dyh_suggestion_offer(&suggestion, "bins");
    assert_false(dyh_suggestion_is_close(&suggestion));
    dyh_suggestion_offer(&suggestion, "boson");
    dyh_suggestion_offer(&suggestion, "beams");
    assert_string_equal(suggestion.nearest, "boson");
    assert_int_equal(suggestion.distance, 1);
    assert_true(dyh_suggestion_is_close(&suggestion));
}

static void check_content(const char *path, const char *expected)
{
    dyhel_error error;
    char *text = NULL;
    assert_ok(dyh_text_read(path, DYH_MEGABYTES(1), &text, NULL, &error), &error);
    assert_string_equal(text, expected);
    free(text);
}

static void files_are_replaced_whole_or_not_at_all(void **state)
{
    (void)state;
    char folder[] = "/tmp/dyhel-test-XXXXXX";
    assert_non_null(mkdtemp(folder));
    char path[64];
    snprintf(path, sizeof path, "%s/out", folder);
    dyhel_error error;
    assert_ok(dyh_file_check_writable(path, &error), &error);
    assert_int_not_equal(access(path, F_OK), 0);
    assert_ok(dyh_file_write(path, "old\r\n", 5, &error), &error);
    assert_int_equal(chmod(path, 0640), 0);

    dyh_new_file file;
    assert_ok(dyh_new_file_open(&file, path, &error), &error);
    fputs("half", file.stream);
    dyh_new_file_abandon(&file);
    check_content(path, "old\n");
    assert_ok(dyh_file_write(path, "new", 3, &error), &error);
    check_content(path, "new");
    struct stat facts;
    assert_int_equal(stat(path, &facts), 0);
    assert_int_equal(facts.st_mode & 0777U, 0640);

    assert_int_equal(truncate(path, 2000000), 0);
    char *text = NULL;
    assert_int_equal(dyh_text_read(path, DYH_MEGABYTES(1), &text, NULL, &error), DYHEL_BAD_INPUT);
    assert_contains(error.message, "limit of 1 MB");
    assert_int_equal(dyh_text_read(folder, DYH_MEGABYTES(1), &text, NULL, &error), DYHEL_IO_ERROR);
    assert_int_equal(dyh_file_check_writable(folder, &error), DYHEL_IO_ERROR);
    assert_int_equal(unlink(path), 0);
    assert_int_equal(rmdir(folder), 0); /* so no temporary file was left */
    assert_int_equal(dyh_file_check_writable(path, &error), DYHEL_IO_ERROR);
    assert_contains(error.message, path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_as_the_c_library_reads_them),
        cmocka_unit_test(only_numbers_are_numbers),
        cmocka_unit_test(printed_numbers_read_back_and_are_shortest),
        cmocka_unit_test(encodings_give_the_same_text),
        cmocka_unit_test(quoted_text_survives_decoding_and_parsing),
        cmocka_unit_test(buffers_grow),
        cmocka_unit_test(trees_hold_yaml_and_json),
        cmocka_unit_test(bad_trees_are_refused_with_their_line),
        cmocka_unit_test(the_nearest_name_is_found),
        cmocka_unit_test(files_are_replaced_whole_or_not_at_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
