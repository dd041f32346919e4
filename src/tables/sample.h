/* The tables at points. */
#ifndef DYH_TABLES_SAMPLE_H
#define DYH_TABLES_SAMPLE_H

#include "tables/table.h"

/* As dyh_integrator_sample. The array of errors may be NULL. */
dyhel_status dyh_sample_tables(const dyh_plan *plan, const dyh_context *context,
                               const dyh_tables *tables, const dyh_point_grid *grid,
                               dyh_arena *arenas, double *const figures[DYH_FIGURES],
                               dyhel_error *error);

#endif
