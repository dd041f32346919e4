/* The integrals of surfaces over the bins, and the panels that their errors ask for. */
#ifndef DYH_TOTAL_SURFACE_INTEGRALS_H
#define DYH_TOTAL_SURFACE_INTEGRALS_H

#include "total/surface.h"

/* Adds the integrals to the bins of the layout's strips. */
dyhel_status dyh_surfaces_integrate(const dyh_context *context, dyh_surfaces *surfaces,
                                    const dyh_surface_weights *weights, dyh_contribution *bins,
                                    dyhel_error *error);

/* After that, halves the panels whose errors exceed what is `allowed` to some bin. The surfaces are
 * then out of date, if `changed` is set. */
dyhel_status dyh_surfaces_refine(const dyh_context *context, dyh_surfaces *surfaces,
                                 const dyh_surface_weights *weights, const double *allowed,
                                 bool *changed, dyhel_error *error);

#endif
