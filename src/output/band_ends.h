/* A band of all quantities at once, as the writers need it. */
#ifndef DYH_OUTPUT_BAND_ENDS_H
#define DYH_OUTPUT_BAND_ENDS_H

#include "result/bands.h"

/* Both ends of one band for each of dyh_result_quantities, at [dyh_band_row(quantity) * bins +
 * bin]. */
typedef struct {
    double *low, *high; /* NULL if the result lacks this band */
    dyhel_error reason; /* why, if it has variations of that kind; otherwise empty */
} dyh_band_ends;

static inline size_t dyh_band_row(int quantity)
{
    return quantity == DYHEL_SIGMA ? DYH_QUANTITIES : (size_t)quantity;
}

/* Fails only for want of memory. */
dyhel_status dyh_band_ends_init(dyh_band_ends *ends, const dyhel_result *result, dyhel_band band,
                                dyhel_error *error);
void dyh_band_ends_clear(dyh_band_ends *ends);

#endif
