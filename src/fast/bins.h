/* From the tables to the bins, and from the bins' errors back to demands on the patches. */
#ifndef DYH_FAST_BINS_H
#define DYH_FAST_BINS_H

#include "base/arena.h"
#include "base/context.h"
#include "fast/mesh.h"

typedef struct {
    const dyh_context *context;
    const dyh_plan *plan;
    dyh_mesh *mesh; /* with all its tables */
    const dyh_electroweak *electroweak;
    const double *breaks; /* values of a at which the tables may jump */
    size_t break_count;
    dyh_arena *arenas; /* one for each thread */
} dyh_bins_request;

dyhel_status dyh_bins_sum(const dyh_bins_request *request, dyh_outcome *outcomes,
                          dyhel_error *error);

/* Sets the demands of the patches that keep some bin from meeting the tolerance. */
dyhel_status dyh_bins_blame(const dyh_bins_request *request, const dyh_outcome *outcomes,
                            dyh_tolerance tolerance, dyhel_error *error);

#endif
