/* Products of the two beams' expansion coefficients, integrated over an element's interval of y. */
#ifndef DYH_TABLES_LUMINOSITIES_H
#define DYH_TABLES_LUMINOSITIES_H

#include "tables/table.h"
#include "tables/tiles.h"

typedef struct dyh_luminosities dyh_luminosities;

/* Has room for `slots` nodes at once, in the numbers of `loops`. It lives in the arena, and is NULL
 * if memory runs out. */
dyh_luminosities *dyh_luminosities_new(const dyh_plan *plan, const dyh_tables *tables,
                                       size_t element, dyh_isa isa, const dyh_tile_loops *loops,
                                       size_t slots, dyh_arena *arena);

/* Puts those of one node in ln M, with the densities at mu_f, in a slot. They are in
 * multiples of `unit`. */
dyhel_status dyh_luminosities_fill(dyh_luminosities *work, size_t slot, size_t hard_node,
                                   double mu_f, double *unit, dyhel_error *error);

/* One luminosity, in a row for each [slot][node in y]. If `null`, it is by a null rule, in a row
 * for each slot: that gives zero for all that the samples of the densities resolve, and so
 * estimates their error. The first shells are enough for this. */
dyh_tile_rows dyh_luminosity_rows(const dyh_luminosities *work, size_t luminosity, bool null);

static inline int dyh_null_shells(int shells)
{
    return shells > 4 ? shells - 3 : 1;
}

#endif
