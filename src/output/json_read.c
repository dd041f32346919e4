/* Reading our own JSON back. Members may come in any order, and what can be derived is skipped. */
#include "output/formats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "record/object.h"

enum { KNOWN_AXES = DYH_BOSON_AXES + DYH_OBSERVABLES };

/* The lists are buffers of doubles, and the names follow one another with their terminators. */
typedef struct {
    dyh_record record;
    dyh_buffer edges[KNOWN_AXES]; /* by the index of dyhel_axis_name */
    dyh_buffer sigma, error, names;
    size_t variations, named;
} content;

static size_t length(const dyh_buffer *list)
{
    return list->length / sizeof(double);
}

static dyhel_status append(dyh_buffer *list, double value, dyhel_error *error)
{
    dyh_buffer_append(list, (const char *)&value, sizeof value);
    return list->failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

static dyhel_status read_number(dyh_json *json, const char *key, void *list, dyhel_error *error)
{
    (void)key;
    double value = 0;
    DYH_TRY(dyh_json_number(json, &value, error));
    return append(list, value, error);
}

static dyhel_status read_edge(dyh_json *json, const char *key, void *list, dyhel_error *error)
{
    if (dyh_json_peek(json) != '"') {
        return read_number(json, key, list, error);
    }
    char *text = NULL;
    DYH_TRY(dyh_json_scalar(json, &text, error));
    const bool negative = text[0] == '-';
    const bool infinite = strcmp(text + negative, "inf") == 0;
    free(text);
    return infinite ? append(list, negative ? -INFINITY : INFINITY, error)
                    : DYH_FAIL(error, DYHEL_BAD_INPUT, "expected a number, \"inf\" or \"-inf\"");
}

static dyhel_status read_axis(dyh_json *json, const char *key, void *data, dyhel_error *error)
{
    content *found = data;
    for (size_t k = 0; k < KNOWN_AXES; k++) {
        if (strcmp(key, dyhel_axis_name(k)) == 0) {
            return dyh_json_array(json, read_edge, &found->edges[k], error);
        }
    }
    return DYH_FAIL(error, DYHEL_BAD_INPUT, "there is no axis called %.40s", key);
}

static dyhel_status read_row(dyh_json *json, const char *key, void *list, dyhel_error *error)
{
    (void)key;
    const size_t before = length(list);
    DYH_TRY(dyh_json_array(json, read_number, list, error));
    if (length(list) - before != DYHEL_HELICITIES) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "a bin has %zu numbers instead of %d",
                        length(list) - before, DYHEL_HELICITIES);
    }
    return DYHEL_OK;
}

static dyhel_status read_part(dyh_json *json, const char *key, void *data, dyhel_error *error)
{
    content *found = data;
    if (strcmp(key, "sigma") == 0 || strcmp(key, "error") == 0) {
        return dyh_json_array(json, read_row, key[0] == 's' ? &found->sigma : &found->error, error);
    }
    if (strcmp(key, "name") != 0) {
        return dyh_json_skip(json, error);
    }
    char *name = NULL;
    DYH_TRY(dyh_json_scalar(json, &name, error));
    dyh_buffer_append(&found->names, name, strlen(name) + 1);
    found->named++;
    free(name);
    return found->names.failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

static dyhel_status read_variation(dyh_json *json, const char *key, void *data, dyhel_error *error)
{
    (void)key;
    content *found = data;
    const size_t before = length(&found->sigma);
    DYH_TRY(dyh_json_object(json, read_part, found, error));
    const size_t own = length(&found->sigma) - before;
    if (found->named != ++found->variations || length(&found->error) != length(&found->sigma) ||
        own * found->variations != length(&found->sigma)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "each variation needs a name, and a sigma and an error for every bin");
    }
    return DYHEL_OK;
}

static dyhel_status read_member(dyh_json *json, const char *key, void *data, dyhel_error *error)
{
    content *found = data;
    if (strcmp(key, "edges") == 0) {
        return dyh_json_object(json, read_axis, found, error);
    }
    if (strcmp(key, "variations") == 0) {
        return dyh_json_array(json, read_variation, found, error);
    }
    return dyh_object_read_member(json, key, &found->record, error);
}

static dyhel_status build(const content *found, dyhel_result **result, dyhel_error *error)
{
    DYH_TRY(dyh_record_check(&found->record, error));
    dyh_binning binning = {.abs_y = dyh_record_flag(&found->record, DYH_FIELD_ABS_Y)};
    dyh_lepton_axes leptons = {0};
    double numbers = (double)found->variations * DYHEL_HELICITIES;
    for (size_t k = 0; k < KNOWN_AXES; k++) {
        if (k >= DYH_BOSON_AXES && length(&found->edges[k]) == 0) {
            continue;
        }
        if (length(&found->edges[k]) < 2) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "the edges of %s are missing",
                            dyhel_axis_name(k));
        }
        if (k >= DYH_BOSON_AXES) {
            DYH_TRY(dyh_lepton_axes_add(&leptons, dyhel_axis_name(k), error));
        }
        dyh_axis *axis = k < DYH_BOSON_AXES ? &binning.axes[k] : &leptons.axes[leptons.count - 1];
        *axis = (dyh_axis){(void *)found->edges[k].data, length(&found->edges[k]) - 1};
        numbers *= (double)axis->bins;
    }
    if (numbers == 0 || numbers != (double)length(&found->sigma)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "the variations are missing, or do not have the bins of the edges");
    }
    DYH_TRY(
        dyh_result_allocate(&found->record, &binning, &leptons, found->variations, result, error));
    memcpy((*result)->sigma, found->sigma.data, found->sigma.length);
    memcpy((*result)->error, found->error.data, found->error.length);
    const char *name = found->names.data;
    for (size_t v = 0; v < found->variations; v++, name += strlen(name) + 1) {
        DYH_TRY(dyh_label_from_name(&(*result)->labels[v], name, error));
    }
    return DYHEL_OK;
}

dyhel_status dyh_json_read(const char **at, dyhel_result **result, dyhel_error *error)
{
    content found = {0};
    dyh_json json = {*at, 0};
    dyhel_status status = dyh_json_object(&json, read_member, &found, error);
    *at = json.at;
    status = status == DYHEL_OK ? build(&found, result, error) : status;
    dyh_record_clear(&found.record);
    for (int k = 0; k < KNOWN_AXES; k++) {
        dyh_buffer_clear(&found.edges[k]);
    }
    dyh_buffer_clear(&found.sigma);
    dyh_buffer_clear(&found.error);
    dyh_buffer_clear(&found.names);
    return status;
}
