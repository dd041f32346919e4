/* Products of the two beams' expansion coefficients, integrated over an element's interval of y. */
#ifndef DYH_TABLES_LUMINOSITIES_H
#define DYH_TABLES_LUMINOSITIES_H

#include "tables/table.h"

typedef struct dyh_luminosities dyh_luminosities;

/* Has room for `slots` nodes at once. It lives in the arena, and is NULL if memory runs out. */
dyh_luminosities *dyh_luminosities_new(const dyh_plan *plan, const dyh_tables *tables,
                                       size_t element, dyh_isa isa, size_t slots, dyh_arena *arena);

/* Puts those of one node in ln M, with the densities at mu_f, in a slot. */
dyhel_status dyh_luminosities_fill(dyh_luminosities *work, size_t slot, size_t hard_node,
                                   double mu_f, dyhel_error *error);

/* The tiles of one luminosity, in a row for each [slot][node in y]. */
dyh_dense_rows dyh_luminosity_rows(const dyh_luminosities *work, size_t luminosity);

/* The same by a null rule in y, which gives zero for all that the quadrature resolves, in a row for
 * each slot. It estimates the error of the sampling, for which the first shells are enough. */
dyh_dense_rows dyh_luminosity_null_rows(const dyh_luminosities *work, size_t luminosity);

static inline int dyh_null_shells(int shells)
{
    return shells > 4 ? shells - 3 : 1;
}

#endif
