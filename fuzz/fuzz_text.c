/* Decoding, numbers and YAML trees, each against a property that it must have. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "text/buffer.h"
#include "text/number.h"
#include "text/read.h"
#include "text/tree.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
    if (!holds) {
        abort();
    }
}

static void check_printing(double value)
{
    const dyh_number_text printed = dyh_number_format(value);
    double again = 0;
    require(!isfinite(value) || (dyh_number_parse(printed.text, &again) && again == value &&
                                 strtod(printed.text, NULL) == value));
}

/* The C library differs only in having hexadecimal numbers and no Fortran exponents. */
static void check_number(const char *text)
{
    double value = 0;
    if (dyh_number_scan(text, &value) != NULL) {
        require(strpbrk(text, "dDxX") != NULL || value == strtod(text, NULL));
        check_printing(value);
    }
}

static void check_quoting(const char *text)
{
    dyh_buffer quoted = {0};
    dyh_tree *tree = NULL;
    dyh_buffer_quoted(&quoted, text);
    require(dyh_tree_parse("quoted", quoted.data, quoted.length, &tree, NULL) == DYHEL_OK);
    require(strcmp(dyh_tree_root(tree)->text, text) == 0);
    dyh_tree_free(tree);
    dyh_buffer_clear(&quoted);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    double value = 0;
    if (size >= sizeof value) {
        memcpy(&value, data, sizeof value);
        check_printing(value);
    }
    dyhel_error error;
    char *text = NULL;
    size_t length = 0;
    if (dyh_text_decode("text", (const char *)data, size, &text, &length, &error) == DYHEL_OK) {
        require(strlen(text) == length);
        check_number(text);
        check_quoting(text);
        dyh_tree *tree = NULL;
        (void)dyh_tree_parse("text", text, length, &tree, &error);
        dyh_tree_free(tree);
    }
    free(text);
    return 0;
}
