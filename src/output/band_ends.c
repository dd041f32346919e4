#include "output/band_ends.h"

#include <stdlib.h>

#include "base/error.h"

dyhel_status dyh_band_ends_init(dyh_band_ends *ends, const dyhel_result *result, dyhel_band band,
                                dyhel_error *error)
{
    ends->low = ends->high = NULL;
    ends->reason.message[0] = '\0';
    if (!dyh_band_wanted(result, band)) {
        return DYHEL_OK;
    }
    const size_t bins = dyhel_result_bins(result);
    ends->low = calloc(bins, (DYH_QUANTITIES + 1) * sizeof(double));
    ends->high = calloc(bins, (DYH_QUANTITIES + 1) * sizeof(double));
    dyhel_status status = ends->low != NULL && ends->high != NULL ? DYHEL_OK : DYHEL_NO_MEMORY;
    int quantities[DYH_QUANTITIES];
    const int count = dyh_result_quantities(result, quantities);
    for (int k = 0; status == DYHEL_OK && k < count; k++) {
        const size_t first = dyh_band_row(quantities[k]) * bins;
        status = dyhel_result_band(result, band, quantities[k], ends->low + first,
                                   ends->high + first, &ends->reason);
    }
    if (status != DYHEL_OK) {
        dyh_band_ends_clear(ends);
    }
    return status == DYHEL_NO_MEMORY ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

void dyh_band_ends_clear(dyh_band_ends *ends)
{
    free(ends->low);
    free(ends->high);
    ends->low = ends->high = NULL;
}
