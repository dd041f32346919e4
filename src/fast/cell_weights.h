/* The weights that turn a table's nodes into the integral over a cell, for each instruction set. */
#ifndef DYH_FAST_CELL_WEIGHTS_H
#define DYH_FAST_CELL_WEIGHTS_H

#include "base/isa.h"
#include "fast/table.h"

enum { DYH_MAX_INNER_ORDER = 24 };

/* A run of nodes of the rule in m. */
typedef struct {
    size_t count;
    const double *mass, *log_mass;
    const double *least_qt;             /* of the cell, with the cuts */
    const double *weight[DYH_PRODUCTS]; /* of d(ln m) m^2 times each product of propagators */
} dyh_mass_nodes;

typedef struct {
    const dyh_sheet *sheet;
    dyh_rectangle area;
    dyh_mass_nodes masses;
    double most_qt;
    size_t products; /* only the first so many are wanted */
    size_t order;    /* of the Gauss rule in qT at each mass */
    const double *node, *node_weight;
} dyh_weights_request;

/* Adds to weights[product][a][v]. */
typedef void dyh_weigher(const dyh_weights_request *request, double (*weights)[DYH_MAX_PLANE]);
DYH_ISA_DECLARE(dyh_weigher, dyh_add_weights);

#endif
