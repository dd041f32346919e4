/* A cell is one bin in m and qT. Its weights turn a table's nodes into the integral over the cell,
 * with each product of propagators. Only here does the resonance appear. */
#ifndef DYH_FAST_CELL_H
#define DYH_FAST_CELL_H

#include "base/arena.h"
#include "fast/cell_weights.h"
#include "fast/dense.h"
#include "fast/mesh.h"

/* The patches of all slices that have the same rectangle, and so the same weights. */
typedef struct {
    const dyh_sheet *sheet;
    dyh_rectangle area;
    dyh_range m, qt, log_r; /* its reach */
    dyh_patch *const *patches;
    size_t count;
} dyh_stack;

/* What all cells have in common. */
typedef struct {
    const dyh_plan *plan;
    const dyh_dense *dense;
    dyh_weigher *weigher;
    dyh_resonance resonance;
    size_t products;      /* those from here on have no coupling */
    const double *breaks; /* values of a at which the tables may jump */
    size_t break_count;
    const dyh_stack *stacks;
    size_t stack_count;
} dyh_cells;

typedef struct {
    const dyh_cells *cells;
    dyh_range m, qt;
    const dyh_stack **stacks; /* those that may overlap it */
    size_t stack_count;
    size_t count;                                              /* of the nodes of its rule in m */
    double *mass, *log_mass, *least_qt, *weight[DYH_PRODUCTS]; /* as in dyh_mass_nodes */
} dyh_cell;

typedef struct {
    _Alignas(64) double signed_weight[DYH_PRODUCTS][DYH_MAX_PLANE];
    double magnitude[DYH_PRODUCTS][DYH_MAX_PLANE]; /* for the errors */
} dyh_cell_weights;

/* The relative error at which the rules over a cell aim. */
double dyh_cell_accuracy(const dyh_plan *plan);

/* Lays the cell's rule in m, in the arena. Returns false if memory runs out. */
bool dyh_cell_init(dyh_cell *cell, const dyh_cells *cells, dyh_range m, dyh_range qt,
                   dyh_arena *arena);

/* Returns false if the stack has no part in the cell. */
bool dyh_cell_weigh(const dyh_cell *cell, const dyh_stack *stack, dyh_cell_weights *weights);

/* The integrals over the cell of `count` planes, with each product of propagators. Errors are
 * summed in magnitude. */
void dyh_cell_integrate(const dyh_cell *cell, const dyh_sheet *sheet,
                        const dyh_cell_weights *weights, const double *planes, size_t count,
                        bool errors, double (*integrals)[DYH_PRODUCTS]);

#endif
