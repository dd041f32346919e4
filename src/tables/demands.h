/* Which errors of which segments must fall, so that every bin meets its tolerance. */
#ifndef DYH_TABLES_DEMANDS_H
#define DYH_TABLES_DEMANDS_H

#include "tables/cell_sums.h"
#include "tables/finer_mesh.h"

/* `excess` is each bin's error over the error allowed. Raises the demands, one for each element,
 * to what the cells that have weights need. */
dyhel_status dyh_raise_demands(const dyh_observable_weights *observable, const dyh_context *context,
                               const dyh_tables *tables, const dyh_couplings *couplings,
                               const double *excess, dyh_arena *arenas, dyh_demands *demands,
                               dyhel_error *error);

#endif
