/* What the terms with Born kinematics add to the bins: the cumulant to those from qT = 0, or the
 * resummed term, times the turn-off if it is matched. */
#ifndef DYH_TOTAL_BORN_BINS_H
#define DYH_TOTAL_BORN_BINS_H

#include "total/born_terms.h"
#include "total/surface.h"

/* Start from all zeros. */
typedef struct {
    const dyh_total_layout *layout;
    dyh_born_terms *terms; /* NULL if they add nothing */
    double cut_over_m;     /* of the cumulant */
    dyh_panels panels;
    dyh_surface surface; /* of the last integration */
    /* For the matched A_i: the resummed sigma_UL over the summed coupling, and then its error, at
     * [mass][qT][2][node in y]. */
    double *unpolarised;
    dyh_arena memory;
} dyh_born_bins;

/* `tolerance` is the relative error allowed to the table. */
dyhel_status dyh_born_bins_init(dyh_born_bins *born, const dyh_total_layout *layout,
                                double tolerance, int threads, dyhel_error *error);
void dyh_born_bins_clear(dyh_born_bins *born);

dyhel_status dyh_born_bins_add(dyh_born_bins *born, const dyh_context *context,
                               const dyh_variation *variation, dyh_planning planning,
                               const dyh_surface_weights *weights, dyh_contribution *bins,
                               dyhel_error *error);

#endif
