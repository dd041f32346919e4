/* Filling the tables of one column for one variation: luminosities contracted with moments. */
#ifndef DYH_FAST_COLUMN_H
#define DYH_FAST_COLUMN_H

#include "fast/store.h"

typedef struct {
    const dyh_plan *plan;
    const dyh_store *store;
    const dyh_variation *variation;
    dyh_isa isa;
    dyh_patch *const *patches;
    size_t count;
} dyh_column;

dyhel_status dyh_column_fill(const dyh_column *column, dyh_arena *arena, dyhel_error *error);

#endif
