/* What V+jet and the remainder add to the bins of a total, from the table integrator. */
#ifndef DYH_TOTAL_RECOIL_BINS_H
#define DYH_TOTAL_RECOIL_BINS_H

#include "tables/integrator.h"
#include "total/born_terms.h"
#include "total/layout.h"

/* Start from all zeros. */
typedef struct {
    const dyh_total_layout *layout;
    dyh_integrator *integrator; /* NULL if they add nothing */
    dyh_component components[DYH_MAX_COMPONENTS];
    size_t count;
    size_t asymptotic_ul; /* the place of that component, if it is matched */
    double cut_over_m;    /* of the cumulant, or 0 */
    dyh_bin_integrals integrals;
} dyh_recoil_bins;

dyhel_status dyh_recoil_bins_init(dyh_recoil_bins *recoil, const dyh_total_layout *layout,
                                  double cut_over_m, double precision, dyhel_error *error);
void dyh_recoil_bins_clear(dyh_recoil_bins *recoil);

/* The precision is relative to the sum with `born`, but to no less than `least_scale`. */
dyhel_status dyh_recoil_bins_solve(dyh_recoil_bins *recoil, const dyh_context *context,
                                   const dyh_variation *variation, dyh_planning planning,
                                   const dyh_contribution *born, const double *least_scale,
                                   dyhel_error *error);

/* Adds one bin of the last solution. `leading` gets V+jet at LO, if that is what the bin's
 * precision may be relative to. Returns whether the bin is unseen, as in dyh_outcome. */
bool dyh_recoil_bins_add(const dyh_recoil_bins *recoil, size_t bin, dyh_estimate *sum);

#endif
