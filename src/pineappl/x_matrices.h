/* One node in ln M of one bin: its weights times the moments, brought to the nodes in x. */
#ifndef DYH_PINEAPPL_X_MATRICES_H
#define DYH_PINEAPPL_X_MATRICES_H

#include "pineappl/plan.h"

/* A bin's weights in one panel in ln M. */
typedef struct {
    size_t panel, rapidities;
    const double *y;
    /* For each node in qT/m, NULL or [node in ln M][y][product of propagators][helicity]. */
    double **of_node;
    bool born_alone; /* the other orders are not wanted */
} dyh_hard_panel_weights;

/* The coefficients of x f(x) in each beam, at [x1][x2] with rows of dyh_dense_padded length. NULL
 * for those that vanish. */
typedef struct {
    double *of[DYH_KERNEL_ORDERS][DYH_MAX_CHANNELS];
} dyh_x_matrices;

/* For the nodes of one group from `first` up to `end`, whose moments have been provided. All
 * memory comes from the arenas: that of the matrices from `lasting`. False if they have none. */
bool dyh_x_matrices_make(const dyh_pineappl_plan *plan, dyh_isa isa,
                         const dyh_hard_panel_weights *weights, size_t group, size_t first,
                         size_t end, size_t hard_node, dyh_arena *scratch, dyh_arena *lasting,
                         dyh_x_matrices *matrices);

/* ln M at a node of a panel. */
double dyh_hard_node(const dyh_pineappl_plan *plan, size_t panel, size_t node);

#endif
