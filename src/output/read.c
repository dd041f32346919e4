/* Reading a result back: telling the format by its content, and checking what it held. */
#include "output/formats.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "record/comments.h"
#include "record/object.h"
#include "record/resaved.h"
#include "text/read.h"

static dyhel_status check_edges(const dyhel_result *result, int which, dyhel_error *error)
{
    const dyh_axis *axis = dyh_result_axis(result, which);
    const char *name = dyhel_result_axis_name(result, which);
    const double *edges = axis->edges;
    if (dyh_result_is_point(result)) {
        return axis->bins == 1 && edges[0] == edges[1] && isfinite(edges[0])
                   ? DYHEL_OK
                   : DYH_FAIL(error, DYHEL_BAD_INPUT, "a point has one value of %s", name);
    }
    for (size_t k = 0; k < axis->bins; k++) {
        if (!(edges[k] < edges[k + 1])) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "the edges of %s do not rise", name);
        }
    }
    dyh_observable_facts range = {.least = 0,
                                  .greatest = which == DYHEL_AXIS_M ? DBL_MAX : INFINITY};
    if (which >= DYH_BOSON_AXES) {
        range = *dyh_observable_info(result->leptons.observables[which - DYH_BOSON_AXES]);
    } else if (which == DYHEL_AXIS_Y && !result->binning.abs_y) {
        range.least = -INFINITY;
    }
    if (edges[0] < range.least || edges[axis->bins] > range.greatest) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the edges of %s are out of range", name);
    }
    return DYHEL_OK;
}

static dyhel_status check_names(const dyhel_result *result, dyhel_error *error)
{
    if (strcmp(result->labels[0].name, "central") != 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the first variation must be the central one");
    }
    for (size_t v = 1; v < result->variations; v++) {
        for (size_t earlier = 0; earlier < v; earlier++) {
            if (strcmp(result->labels[v].name, result->labels[earlier].name) == 0) {
                return DYH_FAIL(error, DYHEL_BAD_INPUT, "the variation %s comes twice",
                                result->labels[v].name);
            }
        }
    }
    return DYHEL_OK;
}

static dyhel_status check_content(const dyhel_result *result, dyhel_error *error)
{
    dyh_convention convention = DYH_CONVENTION_PAPER;
    DYH_TRY(dyh_convention_named(dyh_record_text(&result->record, DYH_FIELD_CONVENTION),
                                 &convention, error));
    if (result->record.fiducial ? dyh_result_is_point(result) : result->leptons.count > 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "lepton axes need a fiducial result, and a point is never one");
    }
    for (int k = 0; k < dyh_result_axes(result); k++) {
        DYH_TRY(check_edges(result, k, error));
    }
    for (size_t k = 0; k < dyh_result_index(result, result->variations, 0); k++) {
        if (result->error[k] < 0) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "an integration error is negative");
        }
    }
    return check_names(result, error);
}

static dyhel_status parse(const char *name, const char *text, dyhel_result **result,
                          dyhel_error *error)
{
    const char *comments = dyh_comments_find(text);
    const bool csv = comments != NULL && dyh_csv_has_shape(comments);
    if (!csv && !dyh_object_is_record((dyh_json){text, 0})) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "%s is not a result that dyhel can read: only its own .json and .csv files "
                        "read back",
                        name);
    }
    const char *at = csv ? comments : text;
    dyhel_status status = (csv ? dyh_csv_read : dyh_json_read)(&at, result, error);
    if (status == DYHEL_OK && at[strspn(at, " \t\n")] != '\0') {
        status = DYH_FAIL(error, DYHEL_BAD_INPUT, "there is more text after the end of the result");
    }
    if (status != DYHEL_OK) {
        dyh_error_prefix(error, "%s:%d: ", name, dyh_text_line(text, at));
        return status;
    }
    status = check_content(*result, error);
    if (status != DYHEL_OK) {
        dyh_error_prefix(error, "%s: ", name);
    }
    return status;
}

dyhel_status dyh_result_parse(const char *name, const char *text, dyhel_result **result,
                              dyhel_error *error)
{
    *result = NULL;
    const dyhel_status status = dyh_result_keep_if(parse(name, text, result, error), result);
    char *restored = NULL;
    if (status == DYHEL_BAD_INPUT) {
        DYH_TRY(dyh_resaved_restore(text, &restored, error));
    }
    if (restored == NULL) {
        return status;
    }
    const dyhel_status again = dyh_result_keep_if(parse(name, restored, result, error), result);
    free(restored);
    return again;
}

dyhel_status dyhel_result_read(const char *path, dyhel_result **result, dyhel_error *error)
{
    *result = NULL;
    char *text = NULL;
    DYH_TRY(dyh_text_read(path, DYH_MEGABYTES(DYH_MAX_RESULT_MEGABYTES), &text, NULL, error));
    const dyhel_status status = dyh_result_parse(path, text, result, error);
    free(text);
    return status;
}
