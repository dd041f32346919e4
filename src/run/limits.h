/* Whether a run keeps within the range of the kernels and of the PDF grids. */
#ifndef DYH_RUN_LIMITS_H
#define DYH_RUN_LIMITS_H

#include "card/settings.h"

/* A box around the point or all bins, less what the cuts and the beams' energy rule out. */
typedef struct {
    const dyh_process *process;
    bool is_point;
    double low[3], high[3]; /* by dyhel_axis; y is signed */
    double least_qt;        /* to be resolved: the lowest, or where a bin that holds qT = 0 ends */
} dyh_span;

/* `point` is NULL for the bins. The span borrows from the settings. */
dyh_span dyh_span_of(const dyh_settings *settings, const double *point);

/* Refuses values of qT/m at which the kernels are not tested. */
dyhel_status dyh_check_ratios(const dyh_span *span, dyhel_error *error);

/* Where a run leaves its grids. */
typedef struct {
    bool low_scale, high_scale, small_x;
} dyh_extrapolations;

/* Refuses a variation whose scales fall far below its grids. Otherwise adds to `found`. */
dyhel_status dyh_check_grids(const dyh_span *span, const dyh_variation *variation,
                             dyh_extrapolations *found, dyhel_error *error);

#endif
