/* The result object: its life, and reading it. */
#include "result/data.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

static dyhel_status check_size(const dyh_binning *binning, const dyh_lepton_axes *leptons,
                               size_t variations, dyhel_error *error)
{
    double bins = 1;
    for (int k = 0; k < DYH_BOSON_AXES + leptons->count; k++) {
        bins *= (double)(k < DYH_BOSON_AXES ? binning->axes[k] : leptons->axes[k - DYH_BOSON_AXES])
                    .bins;
    }
    if (bins < 1 || variations < 1) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "a result needs at least one bin and variation");
    }
    if (bins > DYH_MAX_BINS || variations > DYH_MAX_VARIATIONS ||
        bins * (double)variations > DYH_MAX_BIN_VARIATIONS) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "%.0f bins with %zu variations are too many: the limits are %d bins, %d "
                        "variations and %d for their product",
                        bins, variations, DYH_MAX_BINS, DYH_MAX_VARIATIONS, DYH_MAX_BIN_VARIATIONS);
    }
    return DYHEL_OK;
}

static dyhel_status copy_axis(dyh_axis *copy, const dyh_axis *axis, dyhel_error *error)
{
    *copy = (dyh_axis){malloc((axis->bins + 1) * sizeof(double)), axis->bins};
    if (copy->edges == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t edge = 0; edge <= axis->bins; edge++) {
        copy->edges[edge] = axis->edges != NULL ? axis->edges[edge] : NAN;
    }
    return DYHEL_OK;
}

static dyhel_status allocate_arrays(dyhel_result *result, const dyh_binning *binning,
                                    const dyh_lepton_axes *leptons, size_t variations,
                                    dyhel_error *error)
{
    result->binning.abs_y = binning->abs_y;
    for (int k = 0; k < DYH_BOSON_AXES; k++) {
        DYH_TRY(copy_axis(&result->binning.axes[k], &binning->axes[k], error));
    }
    result->leptons.count = leptons->count;
    for (int k = 0; k < leptons->count; k++) {
        result->leptons.observables[k] = leptons->observables[k];
        DYH_TRY(copy_axis(&result->leptons.axes[k], &leptons->axes[k], error));
    }
    const size_t numbers = dyh_result_index(result, variations, 0);
    result->labels = calloc(variations, sizeof *result->labels);
    result->sigma = calloc(numbers, sizeof(double));
    result->error = calloc(numbers, sizeof(double));
    if (result->labels == NULL || result->sigma == NULL || result->error == NULL) {
        return DYH_NO_MEMORY(error);
    }
    result->variations = variations;
    return DYHEL_OK;
}

dyhel_status dyh_result_allocate(const dyh_record *record, const dyh_binning *binning,
                                 const dyh_lepton_axes *leptons, size_t variations,
                                 dyhel_result **result, dyhel_error *error)
{
    *result = NULL;
    DYH_TRY(check_size(binning, leptons, variations, error));
    *result = calloc(1, sizeof **result);
    if (*result == NULL) {
        return DYH_NO_MEMORY(error);
    }
    dyhel_status status = dyh_record_copy(&(*result)->record, record, error);
    if (status == DYHEL_OK) {
        status = allocate_arrays(*result, binning, leptons, variations, error);
    }
    return dyh_result_keep_if(status, result);
}

dyhel_status dyh_result_keep_if(dyhel_status status, dyhel_result **result)
{
    if (status != DYHEL_OK) {
        dyhel_result_free(*result);
        *result = NULL;
    }
    return status;
}

void dyhel_result_free(dyhel_result *result)
{
    if (result == NULL) {
        return;
    }
    dyh_record_clear(&result->record);
    for (int k = 0; k < dyh_result_axes(result); k++) {
        free(dyh_result_axis(result, k)->edges);
    }
    for (size_t v = 0; v < result->variations; v++) {
        free(result->labels[v].name);
    }
    free(result->labels);
    free(result->sigma);
    free(result->error);
    free(result);
}

void dyh_result_store(dyhel_result *result, size_t variation, size_t bin,
                      const dyh_estimate *estimate)
{
    const size_t index = dyh_result_index(result, variation, bin);
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        /* Adding zero turns -0 into 0, so that an empty bin reads the same in every convention. */
        result->sigma[index + i] = estimate->sigma[i] + 0.0;
        result->error[index + i] = estimate->error[i];
    }
}

dyhel_status dyh_result_add_note(dyhel_result *result, const char *note, dyhel_error *error)
{
    return dyh_record_add_note(&result->record, note, error);
}

void dyh_result_mark_imprecise(dyhel_result *result)
{
    dyh_record_set_flag(&result->record, DYH_FIELD_PRECISION_MET, false);
}

bool dyh_result_is_point(const dyhel_result *result)
{
    return dyh_record_flag(&result->record, DYH_FIELD_POINT);
}

int dyhel_result_is_fiducial(const dyhel_result *result)
{
    return result->record.fiducial;
}

size_t dyhel_result_variations(const dyhel_result *result)
{
    return result->variations;
}

const char *dyhel_result_variation_name(const dyhel_result *result, size_t variation)
{
    return variation < result->variations ? result->labels[variation].name : NULL;
}

const double *dyhel_result_sigma(const dyhel_result *result, size_t variation)
{
    return variation < result->variations ? result->sigma + dyh_result_index(result, variation, 0)
                                          : NULL;
}

const double *dyhel_result_error(const dyhel_result *result, size_t variation)
{
    return variation < result->variations ? result->error + dyh_result_index(result, variation, 0)
                                          : NULL;
}

const char *dyhel_result_note(const dyhel_result *result, size_t index)
{
    return index < result->record.note_count ? result->record.notes[index] : NULL;
}

const char *dyhel_result_card(const dyhel_result *result)
{
    return result->record.card;
}

const char *dyhel_result_info(const dyhel_result *result, const char *key)
{
    const dyh_field field = dyh_field_named(key);
    return field < DYH_FIELDS ? dyh_record_text(&result->record, field) : NULL;
}

const char *dyhel_info_key(size_t index)
{
    return index < DYH_FIELDS ? dyh_field_name((dyh_field)index) : NULL;
}
