/* Applying a frozen plan to densities. */
#ifndef DYH_TABLES_APPLY_H
#define DYH_TABLES_APPLY_H

#include "tables/table.h"

/* Makes all that the tables lack, sharing the work between threads and processes.
 * `arenas` has one for each thread. After a failure they lack the same as before. */
dyhel_status dyh_plan_apply(const dyh_plan *plan, const dyh_context *context, dyh_tables *tables,
                            dyh_arena *arenas, dyhel_error *error);

#endif
