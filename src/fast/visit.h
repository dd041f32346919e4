/* Visiting every cell, with the mesh's patches gathered into stacks. */
#ifndef DYH_FAST_VISIT_H
#define DYH_FAST_VISIT_H

#include "base/context.h"
#include "fast/cell.h"

/* One visit to every cell. */
typedef struct {
    const dyh_context *context;
    const dyh_plan *plan;
    dyh_mesh *mesh; /* with all its tables */
    const dyh_electroweak *electroweak;
    const double *breaks; /* values of a at which the tables may jump */
    size_t break_count;
    dyh_arena *arenas; /* one for each thread */
} dyh_tour;

typedef struct {
    const dyh_tour *tour;
    const dyh_cells *cells;
    const dyh_couplings *couplings;
    dyh_range m, qt;
    size_t first_bin, bin_step; /* y bin k of the cell is bin first_bin + k * bin_step */
    dyh_arena *arena;           /* empty */
    void *data;
} dyh_cell_visit;

typedef dyhel_status (*dyh_cell_visitor)(const dyh_cell_visit *visit, dyhel_error *error);

dyhel_status dyh_visit_cells(const dyh_tour *tour, dyh_cell_visitor visitor, void *data,
                             dyhel_error *error);

#endif
