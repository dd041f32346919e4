/* The acceptance as weights: at one value of qT/m, the harmonics are integrated over the decay
 * angles and the accepted m and y, against the Lagrange polynomials of the grid. A bin is then a
 * sum of weights times cross sections at the nodes, whatever the term, densities or couplings. */
#ifndef DYH_LEPTONS_WEIGHTS_H
#define DYH_LEPTONS_WEIGHTS_H

#include "base/arena.h"
#include "leptons/blocks.h"
#include "leptons/lattice.h"
#include "leptons/nodes.h"
#include "leptons/phi_star.h"

/* What all weights of a run share.
 *
 * Weights come in blocks, each for a panel in m, a bin of the mass side, and a column. A column is
 * usually a bin of the rapidity side with a panel in y. But if that side is many bins in the eta of
 * one lepton, it depends on the decay through eta - y alone, and smoothly. A column is then a panel
 * in |eta - y|, which serves all those bins and both signs of cos(theta). */
typedef struct {
    const dyh_acceptance *acceptance;
    const dyh_node_grid *grid;
    const dyh_block_arithmetic *ops;
    dyh_lattice lattice;
    size_t columns;
    int sole_eta; /* that lepton, or -1 */

    dyh_axis shifts;
    /* For each bin and node in |eta - y|, the accepted ranges start at first_range[bin][node]. */
    size_t *first_range;
    dyh_rapidity_weights *ranges;
    /* Sums are [bin of the rapidity side][bin in qT][bin of the mass side]. If the first read the
     * same from both ends, only half of them are kept. */
    size_t distinct_bins, sums;
    size_t *sum_of_bin; /* for the bins of the result within one bin in m */
} dyh_weights_layout;

/* The acceptance and the grid are borrowed. */
dyhel_status dyh_weights_layout_init(dyh_weights_layout *layout, const dyh_acceptance *acceptance,
                                     const dyh_node_grid *grid, dyh_isa isa, dyhel_error *error);
void dyh_weights_layout_clear(dyh_weights_layout *layout);

/* Writes the weights of the nodes in y for [low, high], panel by panel, and returns their number.
 */
size_t dyh_rapidity_weights_of(const dyh_weights_layout *layout, double low, double high,
                               dyh_rapidity_weights *weights);

typedef struct {
    uint32_t mass_panel, bin, column;
} dyh_block_place;

/* Blocks are sorted by their places. Each is [helicity][node of the column][node in m]. The places
 * follow the values in one allocation, which free(values) releases. */
typedef struct {
    size_t blocks;
    double *values;
    dyh_block_place *places;
} dyh_weights;

size_t dyh_weights_bytes(const dyh_weights_layout *layout, size_t blocks);
dyhel_status dyh_weights_allocate(const dyh_weights_layout *layout, size_t blocks,
                                  dyh_weights *weights, dyhel_error *error);

/* One node in qT/m. Node `basis->count` is qT = 0. */
typedef struct {
    dyh_ratio_panel panel;
    const dyh_lagrange *basis;
    int node;
    int level; /* of the lattice */
    uint64_t seed;
    bool is_check; /* the lattice is a coarser one, which only finds the error */
} dyh_ratio_node;

/* What one thread keeps from node to node, for one layout. Start from all zeros. */
typedef struct {
    dyh_arena arena;
    dyh_surface_points surfaces;
} dyh_weights_space;

void dyh_weights_space_clear(dyh_weights_space *space);

/* Adds a measure of its time to `work`. */
dyhel_status dyh_weights_make(const dyh_weights_layout *layout, const dyh_ratio_node *node,
                              dyh_weights_space *space, dyh_weights *weights, double *work,
                              dyhel_error *error);

/* Whether any block is for this panel in m. */
bool dyh_weights_reach(const dyh_weights *weights, size_t mass_panel);

/* The bins in qT that a node in qT/m feeds: it has a row of factors for each, by node in m. */
typedef struct {
    size_t first, count;
    double *factors;
} dyh_qt_factors;

/* The doubles of scratch space that dyh_weights_apply needs. */
size_t dyh_weights_scratch(const dyh_weights_layout *layout);

/* For one panel in m, adds weights times sigma[node in y][field][node in m] to
 * sums[sum][field][node in m]. */
void dyh_weights_apply(const dyh_weights_layout *layout, const dyh_weights *weights,
                       size_t mass_panel, dyh_fields fields, const double *sigma,
                       const dyh_qt_factors *qt, double *scratch, double *sums);

#endif
