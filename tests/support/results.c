#include "support/results.h"

#include <string.h>

#include "support/check.h"

enum { MOST_CHANGES = 128 };

static size_t list_changes(const sample *recipe, dyh_change *changes)
{
    static const dyh_scale_pair scales[] = {{2, 1}, {0.5, 1},   {1, 2},   {1, 0.5},
                                            {2, 2}, {0.5, 0.5}, {2, 0.5}, {0.5, 2}};
    assert_true((size_t)(recipe->scales + recipe->members) + recipe->other_count < MOST_CHANGES);
    size_t count = 0;
    changes[count++] = (dyh_change){.varied = DYH_VARIED_NOTHING};
    for (int k = 0; k < recipe->scales - 1 && k < 8; k++) {
        changes[count++] = (dyh_change){.varied = DYH_VARIED_SCALE, .scale = scales[k]};
    }
    for (int member = 0; member < recipe->members; member++) {
        if (member != recipe->member && (member != recipe->absent || member == 0)) {
            changes[count++] = (dyh_change){.varied = DYH_VARIED_MEMBER, .member = member};
        }
    }
    for (size_t k = 0; k < recipe->other_count; k++) {
        changes[count++] = recipe->others[k];
    }
    return count;
}

static void fill(dyhel_result *result)
{
    uint64_t seed = 7;
    for (size_t v = 0; v < result->variations; v++) {
        for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
            dyh_estimate estimate = {0};
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                estimate.sigma[i] =
                    random_uniform(&seed, i == DYH_UL ? 2 : -1, i == DYH_UL ? 3 : 1);
                estimate.error[i] = random_logarithmic(&seed, 1e-9, 1e-5);
            }
            dyh_result_store(result, v, bin, &estimate);
        }
    }
}

dyhel_result *sample_result(sample recipe)
{
    dyhel_error error;
    dyhel_card *card = NULL;
    dyh_settings settings;
    assert_ok(dyhel_card_parse(recipe.card != NULL ? recipe.card : SAMPLE_CARD, &card, &error),
              &error);
    assert_ok(dyh_settings_from_card(card, recipe.point == NULL, &settings, &error), &error);
    const dyh_pdf_info pdf = {.set = "Sample",
                              .member = recipe.member,
                              .members = recipe.members > 0 ? recipe.members : 1,
                              .error_type = recipe.error_type != NULL ? recipe.error_type : "",
                              .confidence_level = recipe.confidence_level > 0
                                                      ? recipe.confidence_level
                                                      : 68.268949213709};
    const dyh_pdf_info *const pdfs[2] = {&pdf, &pdf};
    dyh_change changes[MOST_CHANGES];
    const size_t count = list_changes(&recipe, changes);
    dyhel_result *result = NULL;
    assert_ok(dyh_result_new(&settings, pdfs, recipe.point, changes, count, &result, &error),
              &error);
    dyh_settings_clear(&settings);
    dyhel_card_free(card);
    fill(result);
    return result;
}

double *sample_sigma(dyhel_result *result, const char *variation, size_t bin)
{
    size_t v = 0;
    while (v + 1 < result->variations && strcmp(result->labels[v].name, variation) != 0) {
        v++;
    }
    assert_string_equal(result->labels[v].name, variation);
    return result->sigma + dyh_result_index(result, v, bin);
}

static void assert_records_equal(const dyhel_result *a, const dyhel_result *b)
{
    for (size_t k = 0; dyhel_info_key(k) != NULL; k++) {
        assert_string_equal(dyhel_result_info(a, dyhel_info_key(k)),
                            dyhel_result_info(b, dyhel_info_key(k)));
    }
    assert_string_equal(dyhel_result_card(a), dyhel_result_card(b));
    assert_int_equal(a->record.note_count, b->record.note_count);
    for (size_t k = 0; k < a->record.note_count; k++) {
        assert_string_equal(dyhel_result_note(a, k), dyhel_result_note(b, k));
    }
}

void assert_results_equal(const dyhel_result *a, const dyhel_result *b)
{
    assert_records_equal(a, b);
    assert_int_equal(a->binning.abs_y, b->binning.abs_y);
    for (int k = 0; k < DYH_BOSON_AXES; k++) {
        const dyh_axis *axis = &a->binning.axes[k];
        assert_int_equal(axis->bins, b->binning.axes[k].bins);
        assert_memory_equal(axis->edges, b->binning.axes[k].edges,
                            (axis->bins + 1) * sizeof(double));
    }
    assert_int_equal(a->variations, b->variations);
    for (size_t v = 0; v < a->variations; v++) {
        assert_string_equal(a->labels[v].name, b->labels[v].name);
        assert_int_equal(a->labels[v].member, b->labels[v].member);
        assert_memory_equal(&a->labels[v].scale, &b->labels[v].scale, sizeof(dyh_scale_pair));
    }
    const size_t bytes = dyh_result_index(a, a->variations, 0) * sizeof(double);
    assert_memory_equal(a->sigma, b->sigma, bytes);
    assert_memory_equal(a->error, b->error, bytes);
}
