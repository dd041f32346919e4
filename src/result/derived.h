/* Results made from results: with coarser bins, or in another sign convention. */
#ifndef DYH_RESULT_DERIVED_H
#define DYH_RESULT_DERIVED_H

#include "result/data.h"

/* A result with the record and the variations of `result`, these bins, and all numbers zero. It is
 * the caller's to free even after a failure. */
dyhel_status dyh_derived_allocate(const dyhel_result *result, const dyh_binning *binning,
                                  const dyh_lepton_axes *leptons, dyhel_result **derived,
                                  dyhel_error *error);

/* Sets an entry of the recorded card, so that running it gives the derived result. */
dyhel_status dyh_derived_amend_card(dyhel_result *result, const char *key, const char *value,
                                    dyhel_error *error);

#endif
