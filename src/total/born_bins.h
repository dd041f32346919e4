/* What the terms with Born kinematics add to the bins: the cumulant to those from qT = 0, or the
 * resummed term, times the turn-off if it is matched. */
#ifndef DYH_TOTAL_BORN_BINS_H
#define DYH_TOTAL_BORN_BINS_H

#include "total/born_terms.h"
#include "total/surface.h"

/* For the matched A_i: the resummed sigma_UL over the summed coupling, and its error, each at
 * [mass][qT][entry in y]. */
typedef struct {
    double *figures[2];
    size_t row; /* the entries in y, rounded up for the vectors */
} dyh_unpolarised;

/* Start from all zeros. */
typedef struct {
    const dyh_total_layout *layout;
    dyh_born_terms *terms; /* NULL if they add nothing */
    double cut_over_m;     /* of the cumulant */
    dyh_surfaces surfaces;
    dyh_surfaces delta; /* the resummed term's part at qT = 0, on the same panels in m */
    dyh_unpolarised unpolarised[DYH_BANDS];
} dyh_born_bins;

/* `tolerance` is the relative error allowed to the table. */
dyhel_status dyh_born_bins_init(dyh_born_bins *born, const dyh_total_layout *layout,
                                double tolerance, dyhel_error *error);
void dyh_born_bins_clear(dyh_born_bins *born);

dyhel_status dyh_born_bins_add(dyh_born_bins *born, const dyh_context *context,
                               const dyh_variation *variation, dyh_planning planning,
                               const dyh_surface_weights *weights, dyh_contribution *bins,
                               dyhel_error *error);

#endif
