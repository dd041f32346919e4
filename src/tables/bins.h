/* From the sums over cells and intervals to the bins, and the verdict on each. */
#ifndef DYH_TABLES_BINS_H
#define DYH_TABLES_BINS_H

#include "tables/cell_sums.h"

/* How far inside the kinematic edge a bin starts. */
typedef enum { DYH_BEYOND_EDGE, DYH_AT_EDGE, DYH_NEAR_EDGE, DYH_FAR_FROM_EDGE } dyh_edge_distance;

typedef struct {
    unsigned char distance[DYH_TERM_REMAINDER + 1]; /* a dyh_edge_distance for each term */
    double scale, worst_error; /* the latter of the components that are refined */
} dyh_bin_state;

/* One for each bin, or NULL if memory runs out. Release them with free(). */
dyh_bin_state *dyh_bin_states_new(const dyh_layout *layout);

/* Forms the bins of the cells that have weights. `expected` tells that the tables are not zero by
 * construction. */
void dyh_form_bins(const dyh_observable_weights *observable, dyh_cell_sums sums,
                   const dyh_bin_goal *goal, bool expected, dyh_bin_state *states,
                   dyh_bin_integrals bins);

#endif
