#include "run/changes.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "card/resummation.h"
#include "card/values.h"

static dyhel_status check_members(const dyh_variation_lists *lists, const dyh_pdf_info *info,
                                  dyhel_error *error)
{
    if (!info->is_grid && (lists->all_members || lists->member_count > 1 ||
                           (lists->member_count == 1 && lists->members[0] != 0))) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "variations.pdf_members: the densities %s come from callbacks or an "
                        "object, which have no other members; give the set's name under `pdf`",
                        info->set);
    }
    if (lists->all_members && info->members < 2) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "variations.pdf_members: the PDF set %s has no members to vary; choose a "
                        "set with error members under `pdf`",
                        info->set);
    }
    for (size_t k = 0; k < lists->member_count; k++) {
        if (lists->members[k] >= info->members) {
            return DYH_FAIL(
                error, DYHEL_BAD_INPUT,
                "variations.pdf_members: the PDF set %s has no member %d; its last is %d",
                info->set, lists->members[k], info->members - 1);
        }
    }
    return DYHEL_OK;
}

static bool same_change(const dyh_change *a, const dyh_change *b)
{
    if (a->varied != b->varied) {
        return false;
    }
    return a->varied == DYH_VARIED_SCALE
               ? a->scale.mu_r == b->scale.mu_r && a->scale.mu_f == b->scale.mu_f
               : a->scan.value == b->scan.value && strcmp(a->scan.key, b->scan.key) == 0;
}

/* The card may have listed a part of variations.perturbative already. */
static size_t append_once(dyh_change *list, size_t n, dyh_change change)
{
    for (size_t k = 0; k < n; k++) {
        if (same_change(&list[k], &change)) {
            return n;
        }
    }
    list[n] = change;
    return n + 1;
}

static size_t append_perturbative(const dyh_settings *settings, dyh_change *list, size_t n)
{
    size_t count = 0;
    const dyh_scale_pair *scales = dyh_seven_point_scales(&count);
    for (size_t k = 0; k < count && dyh_is_matched(&settings->process); k++) {
        n = append_once(list, n, (dyh_change){.varied = DYH_VARIED_SCALE, .scale = scales[k]});
    }
    dyh_scan_point points[DYH_PERTURBATIVE_POINTS];
    count = dyh_perturbative_points(settings, points);
    for (size_t k = 0; k < count; k++) {
        n = append_once(list, n, (dyh_change){.varied = DYH_VARIED_RESUMMATION, .scan = points[k]});
    }
    return n;
}

dyhel_status dyh_changes_list(const dyh_settings *settings, const dyh_densities *central,
                              size_t bins, dyh_change **changes, size_t *count, dyhel_error *error)
{
    const dyh_variation_lists *lists = &settings->variations;
    const dyh_pdf_info *info = dyh_pdf_describe(central->beam[0]);
    DYH_TRY(check_members(lists, info, error));
    const size_t members = lists->all_members ? (size_t)info->members : lists->member_count;
    size_t scales = 0;
    (void)dyh_seven_point_scales(&scales);
    const size_t perturbative = lists->perturbative ? scales + DYH_PERTURBATIVE_POINTS : 0;
    const size_t most = 1 + lists->scale_count + lists->parameter_count + perturbative + members +
                        lists->set_count + lists->scan_count;
    const size_t least = members > 0 ? most - 1 : most;
    if (least > DYH_MAX_VARIATIONS || least * bins > DYH_MAX_BIN_VARIATIONS) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "variations: %zu variations of %zu bins are beyond the limits of %d "
                        "variations and of %d in all; divide them between several runs",
                        least, bins, DYH_MAX_VARIATIONS, DYH_MAX_BIN_VARIATIONS);
    }
    dyh_change *list = calloc(most, sizeof *list);
    if (list == NULL) {
        return DYH_NO_MEMORY(error);
    }
    size_t n = 0;
    list[n++] = (dyh_change){.varied = DYH_VARIED_NOTHING};
    for (size_t k = 0; k < lists->scale_count; k++) {
        list[n++] = (dyh_change){.varied = DYH_VARIED_SCALE, .scale = lists->scales[k]};
    }
    for (size_t k = 0; k < lists->parameter_count; k++) {
        list[n++] = (dyh_change){.varied = DYH_VARIED_RESUMMATION, .scan = lists->parameters[k]};
    }
    if (lists->perturbative) {
        n = append_perturbative(settings, list, n);
    }
    for (size_t k = 0; k < members; k++) {
        const int member = lists->all_members ? (int)k : lists->members[k];
        if (member != info->member) {
            list[n++] = (dyh_change){.varied = DYH_VARIED_MEMBER, .member = member};
        }
    }
    for (size_t k = 0; k < lists->set_count; k++) {
        list[n++] = (dyh_change){.varied = DYH_VARIED_SET, .set = lists->sets[k]};
    }
    for (size_t k = 0; k < lists->scan_count; k++) {
        list[n++] = (dyh_change){.varied = DYH_VARIED_ELECTROWEAK, .scan = lists->scan[k]};
    }
    *changes = list;
    *count = n;
    return DYHEL_OK;
}

dyh_variation dyh_change_apply(const dyh_settings *settings, const dyh_change *change,
                               const dyh_densities *densities)
{
    dyh_variation variation = settings->central;
    variation.pdf[0] = densities->beam[0];
    variation.pdf[1] = densities->beam[1];
    if (change->varied == DYH_VARIED_SCALE) {
        variation.mu_r *= change->scale.mu_r;
        variation.mu_f *= change->scale.mu_f;
    }
    if (change->varied == DYH_VARIED_ELECTROWEAK) {
        *dyh_electroweak_number(&variation.electroweak, change->scan.key) = change->scan.value;
    }
    if (change->varied == DYH_VARIED_RESUMMATION) {
        *dyh_parameter_in(&variation.resummation, dyh_parameter_named(change->scan.key)) =
            change->scan.value;
    }
    return variation;
}
