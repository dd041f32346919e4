/* The subgrids of one bin: its weights at the nodes in the scale, x1 and x2. */
#ifndef DYH_PINEAPPL_SUBGRIDS_H
#define DYH_PINEAPPL_SUBGRIDS_H

#include "pineappl/plan.h"

/* Start from all zeros. Its memory serves again for the next bin. */
typedef struct {
    size_t scale_count, x_count;
    double *scales, *x; /* the former in GeV */
    /* What multiplies x f(x) of both beams, at [scale][x1][x2]. NULL for those that vanish. */
    double *weights[DYH_MAX_PINEAPPL_ORDERS][DYH_MAX_CHANNELS];
    dyh_arena memory;
} dyh_subgrids;

/* With `born_alone`, only the order without alpha_s. */
dyhel_status dyh_subgrids_fill(dyh_subgrids *subgrids, const dyh_context *context,
                               dyh_pineappl_plan *plan, size_t bin, bool born_alone,
                               dyhel_error *error);

/* Copies the subgrids of `coarse`, whose nodes in x are every so many of ours, and whose scales are
 * the same. */
dyhel_status dyh_subgrids_include(dyh_subgrids *subgrids, const dyh_subgrids *coarse,
                                  dyhel_error *error);

void dyh_subgrids_clear(dyh_subgrids *subgrids);

#endif
