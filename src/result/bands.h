/* Uncertainty bands. Each quantity is formed for each variation before they are combined. */
#ifndef DYH_RESULT_BANDS_H
#define DYH_RESULT_BANDS_H

#include "result/data.h"

enum { DYH_BAND_KINDS = DYHEL_BAND_PERTURBATIVE + 1 };

size_t dyh_count_varied(const dyhel_result *result, dyh_varied varied);

/* Whether the result has any variation of the kind that the band is made from. */
bool dyh_band_wanted(const dyhel_result *result, dyhel_band band);

/* Whether it has all that this one needs. */
bool dyh_has_perturbative_band(const dyhel_result *result);

/* As dyhel_result_band, for a quantity that has been checked. */
dyhel_status dyh_scale_band(const dyhel_result *result, bool uncorrelated, int quantity,
                            double *low, double *high, dyhel_error *error);
dyhel_status dyh_pdf_band(const dyhel_result *result, bool symmetric, int quantity, double *low,
                          double *high, dyhel_error *error);
dyhel_status dyh_perturbative_band(const dyhel_result *result, int quantity, double *low,
                                   double *high, dyhel_error *error);

#endif
