/* The cross sections at the nodes: sampled in ln m, and brought from there to the nodes in m. */
#ifndef DYH_LEPTONS_SAMPLES_H
#define DYH_LEPTONS_SAMPLES_H

#include "leptons/blocks.h"
#include "leptons/nodes.h"
#include "leptons/source.h"

/* The nodes of a panel in qT/m. If it starts at 0, then qT = 0 is one more node, the last. It
 * carries what the others leave of the panel's integral, so that their acceptance counts only by
 * its difference from that at qT = 0. The Born term has this node alone. */
typedef struct {
    dyh_ratio_panel panel;
    const dyh_lagrange *basis;
    bool condensed; /* the samples are interpolated in qT/m, and get the error of that */
    size_t first_row, origin_row; /* set by dyh_samples_take */
} dyh_ratio_rule;

static inline int dyh_ratio_rule_nodes(const dyh_ratio_rule *rule)
{
    return rule->basis->count + (rule->panel.low == 0);
}

/* A node's weight in an integral over qT/m. */
static inline double dyh_ratio_weight(const dyh_ratio_rule *rule, int node)
{
    return rule->basis->weight[node] * dyh_ratio_slope(rule->panel, rule->basis->node[node]);
}

/* The masses and rapidities at which a grid samples. */
void dyh_sample_coordinates(const dyh_node_grid *grid, double *m, double *y);

/* What takes the samples to a panel in m, with the propagators and the Jacobian from qT to qT/m:
 * [product][node in ln m][node in m]. */
void dyh_mass_transfer(const dyh_node_grid *grid, const dyh_resonance *resonance, size_t mass_panel,
                       double factors[DYH_PRODUCTS][DYH_LAGRANGE_NODES][DYH_LAGRANGE_NODES]);

/* Set the first seven, and the rest to zero. */
typedef struct {
    const dyh_source *source;
    const dyh_node_grid *grid;
    const dyh_block_arithmetic *ops;
    int helicities;
    double tail_share;   /* how much of the last Legendre terms counts as an error */
    double source_share; /* and how much of the samples' own errors */
    bool at_points;      /* the errors are wanted there, and not for bins */
    dyh_sample_arrays rows;
    size_t capacity, below_row;
} dyh_samples;

/* How many rules to take at once, so that memory stays bounded. */
size_t dyh_samples_batch(const dyh_samples *samples);

/* Replaces the samples by those for these rules. Any from qT = 0 come first, and share a panel. */
dyhel_status dyh_samples_take(dyh_samples *samples, const dyh_context *context,
                              dyh_ratio_rule *rules, size_t count, dyhel_error *error);
void dyh_samples_clear(dyh_samples *samples);

/* The doubles that dyh_samples_fill writes. */
size_t dyh_samples_length(const dyh_samples *samples);

/* d(sigma_i)/(dm d(qT/m) dy), or for qT = 0 d(sigma_i)/(dm dy), and their errors, in one panel in
 * m: sigma[node in y][field][node in m]. */
void dyh_samples_fill(const dyh_samples *samples, const dyh_ratio_rule *rule, int node,
                      size_t mass_panel, double *sigma);

#endif
