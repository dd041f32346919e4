/* For fits: the sums of tables/cell_sums.h, taken in the order that suits new electroweak inputs.
 * The integrals over qT are kept at the nodes in m, and those over m are kept by product of
 * propagators, so that new couplings cost a few operations for each bin. */
#ifndef DYH_TABLES_SPECTRA_H
#define DYH_TABLES_SPECTRA_H

#include "tables/cell_sums.h"

typedef struct dyh_spectra dyh_spectra;

/* It borrows the weights. NULL if it would be too large to pay, or if memory runs out. */
dyh_spectra *dyh_spectra_new(const dyh_observable_weights *observable, const dyh_tables *tables,
                             dyh_arena *arena);
void dyh_spectra_free(dyh_spectra *spectra);

void dyh_spectra_sum(dyh_spectra *spectra, const dyh_couplings *couplings, dyh_cell_sums sums);

#endif
