/* The weights applied to the tables: the integrals over each cell and interval of y. */
#ifndef DYH_TABLES_CELL_SUMS_H
#define DYH_TABLES_CELL_SUMS_H

#include "tables/observable.h"

/* At [figure][component][interval][cell], in the fixed frame. */
typedef struct {
    double *data;
    size_t stride; /* between components; a multiple of 8 */
} dyh_cell_sums;

dyhel_status dyh_sum_cells(const dyh_observable_weights *observable, const dyh_context *context,
                           const dyh_tables *tables, const dyh_couplings *couplings,
                           dyh_arena *arenas, dyh_cell_sums sums, dyhel_error *error);

/* Some planes of a table, one for each structure or NULL, and their couplings. */
typedef struct {
    const double *planes[DYH_MAX_STRUCTURES];
    const double *couplings[DYH_MAX_STRUCTURES]; /* each by product of propagators */
} dyh_coupled_planes;

/* The integrals of `count` such sums over the portion's cells, at [cell][dyh_dense_padded(count)].
 * Errors add in magnitude. The result is in the arena, and NULL if memory runs out. */
const double *dyh_integrate_planes(const dyh_bin_weights *weights,
                                   const dyh_portion_weights *portion, int figure, size_t plane,
                                   const dyh_coupled_planes *sums, size_t count, dyh_arena *arena);

#endif
