/* What matching adds to V+jet in the seven helicities that are not resummed. Each gets its A_i of
 * V+jet times the matched sigma_UL. That is a ratio, so it is formed at nodes in m, qT/m and y. */
#ifndef DYH_TOTAL_ANGULAR_BINS_H
#define DYH_TOTAL_ANGULAR_BINS_H

#include "total/born_bins.h"
#include "total/coefficient_tables.h"
#include "total/recoil_bins.h"

/* Start from all zeros. */
typedef struct {
    const dyh_born_bins *born; /* NULL if this adds nothing */
    const dyh_recoil_bins *recoil;
    int level; /* of the tables to use */
    dyh_coefficient_tables tables[DYH_COEFFICIENT_LEVELS];
    dyh_surfaces surfaces;
} dyh_angular_bins;

dyhel_status dyh_angular_bins_init(dyh_angular_bins *angular, const dyh_born_bins *born,
                                   const dyh_recoil_bins *recoil, dyhel_error *error);
void dyh_angular_bins_clear(dyh_angular_bins *angular);

/* The densities or the scales have changed. */
void dyh_angular_bins_forget(dyh_angular_bins *angular);

/* The other two parts have just been done for this variation. */
dyhel_status dyh_angular_bins_add(dyh_angular_bins *angular, const dyh_context *context,
                                  const dyh_variation *variation,
                                  const dyh_surface_weights *weights, dyh_contribution *bins,
                                  dyhel_error *error);

#endif
