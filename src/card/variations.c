/* The values under `variations`. */
#include "card/values.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/names.h"

/* Room for the items of the entry's list. */
static void *new_items(const dyh_entry *entry, size_t size)
{
    return calloc(entry->node->count + 1, size);
}

static dyhel_status repeated(dyh_entry *entry, size_t k)
{
    return DYH_REFUSE(entry, "item %zu repeats an earlier one", k + 1);
}

/* ---- Scales ---------------------------------------------------------------------------------- */

/* The seven-point variation is the central choice with the first six. */
static const dyh_scale_pair USUAL_SCALES[] = {{2, 2}, {0.5, 0.5}, {2, 1},   {0.5, 1},
                                              {1, 2}, {1, 0.5},   {2, 0.5}, {0.5, 2}};

const dyh_scale_pair *dyh_seven_point_scales(size_t *count)
{
    *count = 6;
    return USUAL_SCALES;
}

static bool same_scales(dyh_scale_pair a, dyh_scale_pair b)
{
    return a.mu_r == b.mu_r && a.mu_f == b.mu_f;
}

static dyhel_status read_scale_pair(dyh_entry *entry, size_t k, dyh_variation_lists *lists)
{
    const dyh_node *item = &entry->node->items[k];
    entry->line = item->line;
    if (item->kind != DYH_NODE_LIST || item->count != 2) {
        return DYH_REFUSE(entry, "item %zu is not a pair [mu_r, mu_f]; write [[2, 1], [0.5, 1]]",
                          k + 1);
    }
    dyh_scale_pair pair = {0, 0};
    DYH_TRY(dyh_entry_bounded(entry, &item->items[0], &pair.mu_r));
    DYH_TRY(dyh_entry_bounded(entry, &item->items[1], &pair.mu_f));
    for (size_t j = 0; j < lists->scale_count; j++) {
        if (same_scales(lists->scales[j], pair)) {
            return repeated(entry, k);
        }
    }
    if (!same_scales(pair, (dyh_scale_pair){1, 1})) {
        lists->scales[lists->scale_count++] = pair;
    }
    return DYHEL_OK;
}

static dyhel_status read_scales(dyh_entry *entry)
{
    dyh_variation_lists *lists = &entry->settings->variations;
    free(lists->scales);
    lists->scales = NULL;
    lists->scale_count = 0;
    if (entry->node == NULL) {
        return DYHEL_OK;
    }
    int points = 0;
    const bool usual = dyh_node_integer(entry->node, &points) && (points == 7 || points == 9);
    if (!usual) {
        DYH_TRY(dyh_entry_list(entry, DYH_MAX_VARIATIONS, "7, 9 or a list of pairs [mu_r, mu_f]"));
    }
    lists->scales = usual ? malloc(sizeof USUAL_SCALES) : new_items(entry, sizeof *lists->scales);
    if (lists->scales == NULL) {
        return DYH_NO_MEMORY(entry->error);
    }
    if (usual) {
        memcpy(lists->scales, USUAL_SCALES, sizeof USUAL_SCALES);
        lists->scale_count = (size_t)points - 1;
    }
    for (size_t k = 0; k < entry->node->count; k++) {
        DYH_TRY(read_scale_pair(entry, k, lists));
    }
    return DYHEL_OK;
}

static void write_scales(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    (void)key;
    const dyh_variation_lists *lists = &settings->variations;
    bool usual = lists->scale_count == 6 || lists->scale_count == 8;
    for (size_t k = 0; usual && k < lists->scale_count; k++) {
        usual = same_scales(lists->scales[k], USUAL_SCALES[k]);
    }
    if (usual) {
        dyh_buffer_printf(out, "%zu", lists->scale_count + 1);
        return;
    }
    for (size_t k = 0; k < lists->scale_count; k++) {
        dyh_write_separator(out, k);
        dyh_buffer_puts(out, "[");
        dyh_buffer_number(out, lists->scales[k].mu_r);
        dyh_buffer_puts(out, ", ");
        dyh_buffer_number(out, lists->scales[k].mu_f);
        dyh_buffer_puts(out, k + 1 < lists->scale_count ? "]" : "]]");
    }
}

const dyh_value_type dyh_scales_value = {read_scales, write_scales};

/* ---- PDF members ----------------------------------------------------------------------------- */

static dyhel_status read_member(dyh_entry *entry, size_t k, int *members)
{
    const dyh_node *item = &entry->node->items[k];
    double number = 0;
    DYH_TRY(dyh_entry_bounded(entry, item, &number));
    if (!dyh_node_integer(item, &members[k])) {
        return DYH_REFUSE(entry, "%.60s is not a whole number", item->text);
    }
    for (size_t j = 0; j < k; j++) {
        if (members[j] == members[k]) {
            return repeated(entry, k);
        }
    }
    return DYHEL_OK;
}

static dyhel_status read_members(dyh_entry *entry)
{
    dyh_variation_lists *lists = &entry->settings->variations;
    const dyh_node *node = entry->node;
    free(lists->members);
    lists->members = NULL;
    lists->member_count = 0;
    lists->all_members = node != NULL && dyh_name_equal(node->text, "all");
    if (node == NULL || lists->all_members) {
        return DYHEL_OK;
    }
    /* Members are whole numbers, so [1,2, 3] is plain enough. */
    if (node->kind != DYH_NODE_LIST || node->count > DYH_MAX_VARIATIONS) {
        return dyh_entry_list(entry, DYH_MAX_VARIATIONS, "all, or a list such as [1, 2]");
    }
    lists->members = new_items(entry, sizeof *lists->members);
    if (lists->members == NULL) {
        return DYH_NO_MEMORY(entry->error);
    }
    for (; lists->member_count < node->count; lists->member_count++) {
        DYH_TRY(read_member(entry, lists->member_count, lists->members));
    }
    return DYHEL_OK;
}

static void write_members(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    (void)key;
    const dyh_variation_lists *lists = &settings->variations;
    dyh_buffer_puts(out, lists->all_members ? "all" : "");
    for (size_t k = 0; k < lists->member_count; k++) {
        dyh_write_separator(out, k);
        dyh_buffer_printf(out, "%d%s", lists->members[k], k + 1 < lists->member_count ? "" : "]");
    }
}

const dyh_value_type dyh_members_value = {read_members, write_members};

/* ---- PDF sets -------------------------------------------------------------------------------- */

enum { MAX_SETS = 1000 };

static dyhel_status read_set(dyh_entry *entry, size_t k, char **sets)
{
    DYH_TRY(dyh_entry_pdf_name(entry, &entry->node->items[k], &sets[k]));
    if (sets[k] == NULL) {
        return DYH_REFUSE(entry, "item %zu names no set", k + 1);
    }
    for (size_t j = 0; j < k; j++) {
        if (strcmp(sets[j], sets[k]) == 0) {
            return repeated(entry, k);
        }
    }
    return DYHEL_OK;
}

static dyhel_status read_sets(dyh_entry *entry)
{
    dyh_variation_lists *lists = &entry->settings->variations;
    for (; lists->set_count > 0; lists->set_count--) {
        free(lists->sets[lists->set_count - 1]);
    }
    free(lists->sets);
    lists->sets = NULL;
    if (entry->node == NULL) {
        return DYHEL_OK;
    }
    DYH_TRY(dyh_entry_list(entry, MAX_SETS, "a list of sets, such as [SET1, SET2/3]"));
    lists->sets = new_items(entry, sizeof *lists->sets);
    if (lists->sets == NULL) {
        return DYH_NO_MEMORY(entry->error);
    }
    lists->set_count = entry->node->count;
    for (size_t k = 0; k < lists->set_count; k++) {
        DYH_TRY(read_set(entry, k, lists->sets));
    }
    return DYHEL_OK;
}

static void write_sets(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    (void)key;
    const dyh_variation_lists *lists = &settings->variations;
    for (size_t k = 0; k < lists->set_count; k++) {
        dyh_write_separator(out, k);
        dyh_write_pdf_name(out, lists->sets[k]);
        dyh_buffer_puts(out, k + 1 < lists->set_count ? "" : "]");
    }
}

const dyh_value_type dyh_sets_value = {read_sets, write_sets};

/* ---- Scans of electroweak inputs, and of parameters of the resummation ----------------------- */

static const char *scanned(const dyh_key *key)
{
    return key->parameter != NULL ? key->parameter->key : key->input;
}

static int rank(const char *input)
{
    if (dyh_parameter_named(input) != NULL) {
        return (int)(dyh_parameter_named(input) - dyh_parameter_at(0));
    }
    int index = 0;
    while (strcmp(dyh_electroweak_key(index), input) != 0) {
        index++;
    }
    return index;
}

/* The number of scan points whose input ranks below `limit`. Points are kept in the order of their
 * inputs, so that a card gives the same result however its keys are arranged. */
static size_t points_before(const dyh_scan_point *points, size_t total, int limit)
{
    size_t count = 0;
    while (count < total && rank(points[count].key) < limit) {
        count++;
    }
    return count;
}

static dyhel_status read_scan_point(dyh_entry *entry, size_t k, dyh_scan_point *points)
{
    points[k].key = scanned(entry->key);
    DYH_TRY(dyh_entry_number(entry, &entry->node->items[k], &points[k].value));
    if (dyh_list_may_have_decimal_comma(entry->node, k)) {
        return dyh_entry_decimal_comma(entry, k);
    }
    for (size_t j = 0; j < k; j++) {
        if (points[j].value == points[k].value) {
            return repeated(entry, k);
        }
    }
    return DYHEL_OK;
}

static dyhel_status read_scan(dyh_entry *entry)
{
    dyh_variation_lists *lists = &entry->settings->variations;
    const bool electroweak = entry->key->parameter == NULL;
    dyh_scan_point **scan = electroweak ? &lists->scan : &lists->parameters;
    size_t *total = electroweak ? &lists->scan_count : &lists->parameter_count;
    if (entry->node != NULL) {
        DYH_TRY(dyh_entry_list(entry, DYH_MAX_VARIATIONS, "a list of values in brackets"));
    }
    const size_t count = entry->node != NULL ? entry->node->count : 0;
    const size_t before = points_before(*scan, *total, rank(scanned(entry->key)));
    const size_t after = *total - points_before(*scan, *total, rank(scanned(entry->key)) + 1);
    dyh_scan_point *points = calloc(before + count + after + 1, sizeof *points);
    if (points == NULL) {
        return DYH_NO_MEMORY(entry->error);
    }
    if (*scan != NULL) {
        memcpy(points, *scan, before * sizeof *points);
        memcpy(points + before + count, *scan + *total - after, after * sizeof *points);
    }
    free(*scan);
    *scan = points;
    *total = before + count + after;
    for (size_t k = 0; k < count; k++) {
        DYH_TRY(read_scan_point(entry, k, points + before));
    }
    return DYHEL_OK;
}

static void write_scan(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    const dyh_variation_lists *lists = &settings->variations;
    const dyh_scan_point *scan = key->parameter == NULL ? lists->scan : lists->parameters;
    const size_t total = key->parameter == NULL ? lists->scan_count : lists->parameter_count;
    size_t written = 0;
    for (size_t k = 0; k < total; k++) {
        if (strcmp(scan[k].key, scanned(key)) == 0) {
            dyh_write_separator(out, written++);
            dyh_buffer_number(out, scan[k].value);
        }
    }
    dyh_buffer_puts(out, written > 0 ? "]" : "");
}

const dyh_value_type dyh_scan_value = {read_scan, write_scan};
