/* Subgrids with the card's own densities: to check them, and to drop what cannot matter. */
#ifndef DYH_PINEAPPL_CONVOLVE_H
#define DYH_PINEAPPL_CONVOLVE_H

#include "pineappl/subgrids.h"

/* Sets the smallest weights to zero, so that together they could move the bin by `allowance` at
 * most, and gives the bin in pb at the central scale. */
dyhel_status dyh_subgrids_thin_and_convolve(dyh_subgrids *subgrids, dyh_isa isa,
                                            const dyh_pineappl_subject *subject,
                                            const dyhel_pdf *const pdf[2], double allowance,
                                            double *value, dyhel_error *error);

#endif
