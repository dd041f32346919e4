/* Visiting every cell, with the mesh's patches gathered into stacks. */
#ifndef DYH_FAST_STACKS_H
#define DYH_FAST_STACKS_H

#include "fast/bins.h"
#include "fast/cell.h"

typedef struct {
    const dyh_bins_request *request;
    const dyh_cells *cells;
    const dyh_couplings *couplings;
    dyh_range m, qt;
    size_t first_bin, bin_step; /* y bin k of the cell is bin first_bin + k * bin_step */
    dyh_arena *arena;           /* empty */
    void *data;
} dyh_cell_visit;

typedef dyhel_status (*dyh_cell_visitor)(const dyh_cell_visit *visit, dyhel_error *error);

dyhel_status dyh_visit_cells(const dyh_bins_request *request, dyh_cell_visitor visitor, void *data,
                             dyhel_error *error);

#endif
