#include "support/runs.h"

#include <string.h>

#include "support/check.h"

dyhel_card *card_of(const char *text, const char *const *settings)
{
    dyhel_error error;
    dyhel_card *card = NULL;
    assert_ok(dyhel_card_parse(text, &card, &error), &error);
    for (; settings != NULL && settings[0] != NULL; settings += 2) {
        assert_ok(dyhel_card_set(card, settings[0], settings[1], &error), &error);
    }
    return card;
}

dyhel_result *run_of(const char *text, const char *const *settings, const dyhel_options *options)
{
    dyhel_error error;
    dyhel_card *card = card_of(text, settings);
    dyhel_result *result = NULL;
    assert_ok(dyhel_run(card, options, &result, &error), &error);
    dyhel_card_free(card);
    return result;
}

size_t variation_named(const dyhel_result *result, const char *name)
{
    size_t k = 0;
    while (k < dyhel_result_variations(result) &&
           strcmp(dyhel_result_variation_name(result, k), name) != 0) {
        k++;
    }
    assert_true(k < dyhel_result_variations(result));
    return k;
}

void assert_runs_agree(const dyhel_result *first, size_t variation, const dyhel_result *second)
{
    assert_int_equal(dyhel_result_bins(first), dyhel_result_bins(second));
    for (size_t k = 0; k < dyhel_result_bins(first) * DYHEL_HELICITIES; k++) {
        assert_close(dyhel_result_sigma(first, variation)[k], dyhel_result_sigma(second, 0)[k],
                     dyhel_result_error(first, variation)[k] + dyhel_result_error(second, 0)[k]);
    }
}
