/* Putting outcomes into a result, and telling the user what falls short. */
#ifndef DYH_RUN_REPORT_H
#define DYH_RUN_REPORT_H

#include "process/outcome.h"
#include "result/result.h"
#include "run/limits.h"

/* Start from zeros, but for the first three. */
typedef struct {
    dyhel_result *result;
    double precision;
    size_t bins;
    dyh_extrapolations extrapolations;
    size_t missed;    /* bins of any variation that miss the tolerance */
    bool any_central; /* some central cross section is not zero */
    double worst_excess;
    size_t worst_variation, worst_bin;
} dyh_report;

/* Notes what is amiss with the densities of the two beams. */
dyhel_status dyh_report_densities(const dyh_report *report, const dyhel_pdf *const beams[2],
                                  dyhel_error *error);

void dyh_report_variation(dyh_report *report, size_t variation, const dyh_outcome *outcomes);

/* Adds the notes, and returns DYHEL_IMPRECISE with its message if the precision was missed. */
dyhel_status dyh_report_finish(const dyh_report *report, dyhel_error *error);

/* Hands the result over if `status` allows one, and frees it otherwise. Returns `status`. */
dyhel_status dyh_report_deliver(dyh_report *report, dyhel_status status, dyhel_result **result);

#endif
