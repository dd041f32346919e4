#include "card/settings.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

dyh_settings dyh_settings_defaults(void)
{
    return (dyh_settings){
        .process = {.order = DYH_ORDER_NLO,
                    .channel = DYH_CHANNEL_ALL,
                    .triangles = DYH_TRIANGLES_EXACT,
                    .term = DYH_TERM_VJET,
                    .convention = DYH_CONVENTION_PAPER,
                    .central = DYH_CENTRAL_MT},
        .central = {.mu_r = 1,
                    .mu_f = 1,
                    .electroweak = dyh_electroweak_defaults(),
                    .resummation = dyh_resummation_defaults()},
        .precision = 1e-5,
        .method = DYH_METHOD_FAST,
    };
}

static void *duplicate(const void *data, size_t size, bool *failed)
{
    if (data == NULL || size == 0) {
        return NULL;
    }
    void *copy = malloc(size);
    *failed = *failed || copy == NULL;
    return copy != NULL ? memcpy(copy, data, size) : NULL;
}

static char *duplicate_text(const char *text, bool *failed)
{
    return text != NULL ? duplicate(text, strlen(text) + 1, failed) : NULL;
}

static void duplicate_edges(dyh_axis *axis, bool *failed)
{
    axis->edges = duplicate(axis->edges, (axis->bins + 1) * sizeof *axis->edges, failed);
}

dyhel_status dyh_settings_copy(const dyh_settings *settings, dyh_settings *copy, dyhel_error *error)
{
    bool failed = false;
    *copy = *settings;
    for (int beam = 0; beam < 2; beam++) {
        copy->pdf_names[beam] = duplicate_text(copy->pdf_names[beam], &failed);
    }
    for (int k = 0; k < 3; k++) {
        duplicate_edges(&copy->binning.axes[k], &failed);
    }
    for (int k = 0; k < DYH_OBSERVABLES; k++) {
        duplicate_edges(&copy->leptons.cuts[k], &failed);
        duplicate_edges(&copy->leptons.bins[k], &failed);
    }
    for (size_t k = 0; k < DYH_MAX_CARD_WARNINGS; k++) {
        copy->warnings[k] = duplicate_text(copy->warnings[k], &failed);
    }
    dyh_variation_lists *lists = &copy->variations;
    lists->scales = duplicate(lists->scales, lists->scale_count * sizeof *lists->scales, &failed);
    lists->members = duplicate(lists->members, lists->member_count * sizeof(int), &failed);
    lists->scan = duplicate(lists->scan, lists->scan_count * sizeof *lists->scan, &failed);
    lists->parameters =
        duplicate(lists->parameters, lists->parameter_count * sizeof *lists->parameters, &failed);
    lists->sets = duplicate(lists->sets, lists->set_count * sizeof *lists->sets, &failed);
    for (size_t k = 0; lists->sets != NULL && k < lists->set_count; k++) {
        lists->sets[k] = duplicate_text(lists->sets[k], &failed);
    }
    if (failed) {
        dyh_settings_clear(copy);
        return DYH_NO_MEMORY(error);
    }
    return DYHEL_OK;
}

void dyh_settings_clear(dyh_settings *settings)
{
    const dyh_variation_lists *lists = &settings->variations;
    for (size_t k = 0; lists->sets != NULL && k < lists->set_count; k++) {
        free(lists->sets[k]);
    }
    free(lists->sets);
    free(lists->scales);
    free(lists->members);
    free(lists->scan);
    free(lists->parameters);
    for (int k = 0; k < 3; k++) {
        free(settings->binning.axes[k].edges);
    }
    for (size_t k = 0; k < DYH_MAX_CARD_WARNINGS; k++) {
        free(settings->warnings[k]);
    }
    dyh_selection_clear(&settings->leptons);
    free(settings->pdf_names[0]);
    free(settings->pdf_names[1]);
    *settings = (dyh_settings){0};
}
