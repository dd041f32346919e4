#include "result/bands.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

const char *dyhel_band_name(int band)
{
    static const char *const names[DYH_BAND_KINDS] = {"scale", "scale_uncorrelated", "pdf",
                                                      "pdf_symmetric", "perturbative"};
    return band >= 0 && band < DYH_BAND_KINDS ? names[band] : NULL;
}

static bool is_pdf_band(dyhel_band band)
{
    return band == DYHEL_BAND_PDF || band == DYHEL_BAND_PDF_SYMMETRIC;
}

size_t dyh_count_varied(const dyhel_result *result, dyh_varied varied)
{
    size_t count = 0;
    for (size_t v = 0; v < result->variations; v++) {
        count += result->labels[v].varied == varied;
    }
    return count;
}

bool dyh_band_wanted(const dyhel_result *result, dyhel_band band)
{
    if (band == DYHEL_BAND_PERTURBATIVE) {
        return dyh_has_perturbative_band(result);
    }
    return dyh_count_varied(result, is_pdf_band(band) ? DYH_VARIED_MEMBER : DYH_VARIED_SCALE) > 0;
}

dyhel_status dyhel_result_band(const dyhel_result *result, dyhel_band band, int quantity,
                               double *low, double *high, dyhel_error *error)
{
    DYH_TRY(dyh_quantity_check(result, quantity, error));
    if (dyhel_band_name((int)band) == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "there is no band %d", (int)band);
    }
    if (band == DYHEL_BAND_PERTURBATIVE) {
        DYH_TRY(dyh_perturbative_band(result, quantity, low, high, error));
    } else if (is_pdf_band(band)) {
        DYH_TRY(dyh_pdf_band(result, band == DYHEL_BAND_PDF_SYMMETRIC, quantity, low, high, error));
    } else {
        DYH_TRY(dyh_scale_band(result, band == DYHEL_BAND_SCALE_UNCORRELATED, quantity, low, high,
                               error));
    }
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        if (!isfinite(low[bin]) || !isfinite(high[bin])) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "the %s band of %s overflows in bin %zu",
                            dyhel_band_name((int)band), dyhel_quantity_name(quantity), bin);
        }
    }
    return DYHEL_OK;
}

/* The numbers stand in for sigma_UL of a result that has a bin for each. */
dyhel_status dyhel_result_band_of(const dyhel_result *result, dyhel_band band, const double *values,
                                  size_t count, double *low, double *high, dyhel_error *error)
{
    if (count < 1 || count > DYH_MAX_BIN_VARIATIONS / result->variations) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "a band takes from 1 to %zu numbers, not %zu",
                        DYH_MAX_BIN_VARIATIONS / result->variations, count);
    }
    for (size_t k = 0; k < result->variations * count; k++) {
        if (!isfinite(values[k])) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "number %zu of the variation %s is not finite",
                            k % count, result->labels[k / count].name);
        }
    }
    dyhel_result derived = *result;
    derived.binning = (dyh_binning){{{NULL, count}, {NULL, 1}, {NULL, 1}}, false};
    derived.leptons.count = 0;
    derived.sigma = calloc(dyh_result_index(&derived, result->variations, 0), sizeof(double));
    if (derived.sigma == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < result->variations * count; k++) {
        derived.sigma[k * DYHEL_HELICITIES + DYH_UL] = values[k];
    }
    const dyhel_status status = dyhel_result_band(&derived, band, DYHEL_SIGMA_UL, low, high, error);
    free(derived.sigma);
    return status;
}
