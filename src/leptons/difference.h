/* Other densities as a difference from the central ones.
 *
 * A member of a PDF set moves the cross sections by a few per cent, and smoothly. So that change
 * needs far rougher tables and fewer nodes than the cross sections do. Its errors are estimated
 * from the change itself, and grow with it. */
#ifndef DYH_LEPTONS_DIFFERENCE_H
#define DYH_LEPTONS_DIFFERENCE_H

#include "leptons/terms.h"

typedef struct dyh_difference dyh_difference;

dyhel_status dyh_difference_new(const dyh_terms_request *request, dyh_difference **difference,
                                dyhel_error *error);
void dyh_difference_free(dyh_difference *difference);

/* What later sources are a difference from. Its densities are borrowed. */
void dyh_difference_set_baseline(dyh_difference *difference, const dyh_variation *baseline);

/* The change if the baseline takes these densities. The source lasts until the next call, and is
 * always to be sampled at the same points. */
dyh_source dyh_difference_source(dyh_difference *difference, const dyhel_pdf *const pdf[2]);

#endif
