/* Filling every table that a mesh lacks, on all threads and processes. */
#ifndef DYH_FAST_FILL_H
#define DYH_FAST_FILL_H

#include "fast/store.h"

/* `arenas` has one for each thread. After a failure the tables are still lacking. */
dyhel_status dyh_fill_tables(const dyh_context *context, const dyh_plan *plan, dyh_store *store,
                             const dyh_variation *variation, dyh_mesh *mesh, dyh_arena *arenas,
                             dyhel_error *error);

#endif
