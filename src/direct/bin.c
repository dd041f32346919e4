/* A bin: the sum of its halves with y > 0 and y < 0, in the process's convention. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "direct/direct.h"
#include "direct/half_bin.h"

/* The rapidities of one sign, as |y|. */
typedef struct {
    double low, high;
    bool negative;
    bool mirrored; /* its mirror image is part of the bin too, and need not be integrated */
} rapidities;

static dyhel_status add_half(const dyh_context *context, const dyh_bin_jobs *jobs,
                             const dyh_bin *bin, rapidities range, dyh_tolerance tolerance,
                             dyh_estimate *sum, dyhel_error *error)
{
    const dyh_convention convention = jobs->full->process.convention;
    const double y[2] = {range.negative ? -range.high : range.low,
                         range.negative ? -range.low : range.high};
    dyh_estimate estimate = {0};
    DYH_TRY(dyh_half_bin_integrate(context, jobs, bin, y, tolerance, &estimate, error));
    if (range.mirrored) {
        dyh_estimate image = estimate;
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            image.sigma[i] *= dyh_odd_in_beams(i) ? -1 : 1;
        }
        dyh_apply_convention(convention, !range.negative, &image);
        dyh_estimate_add(sum, 1, &image);
    }
    dyh_apply_convention(convention, range.negative, &estimate);
    dyh_estimate_add(sum, 1, &estimate);
    return DYHEL_OK;
}

/* The signs of the rapidity go apart, since the convention may flip between them. */
static int split_rapidities(const dyh_job *job, const dyh_bin *bin, rapidities ranges[2])
{
    const double low = bin->low[DYHEL_AXIS_Y];
    const double high = bin->high[DYHEL_AXIS_Y];
    const rapidities forward = {fmax(low, 0), high, false, false};
    const rapidities backward = {bin->abs_y ? forward.low : fmax(-high, 0),
                                 bin->abs_y ? high : -low, true, false};
    const bool alike = dyh_beams_alike(&job->process, job->variation);
    int count = 0;
    if (forward.low < forward.high) {
        ranges[count++] = forward;
    }
    if (count > 0 && alike && backward.low == forward.low && backward.high == forward.high) {
        ranges[0].mirrored = true;
    } else if (backward.low < backward.high) {
        ranges[count++] = backward;
    }
    return count;
}

static dyhel_status add_halves(const dyh_context *context, const dyh_bin_jobs *jobs,
                               const dyh_bin *bin, dyh_tolerance tolerance, dyh_estimate *estimate,
                               dyhel_error *error)
{
    rapidities ranges[2];
    const int count = split_rapidities(jobs->full, bin, ranges);
    tolerance.absolute /= 2;
    for (int k = 0; k < count; k++) {
        const dyh_context part =
            dyh_context_part(context, (double)k / count, (double)(k + 1) / count);
        DYH_TRY(add_half(&part, jobs, bin, ranges[k], tolerance, estimate, error));
    }
    return DYHEL_OK;
}

dyhel_status dyh_direct_bin(const dyh_context *context, const dyh_process *process,
                            const dyh_variation *variation, const dyh_bin *bin,
                            dyh_tolerance tolerance, dyh_estimate *estimate, dyhel_error *error)
{
    *estimate = (dyh_estimate){0};
    const double lightest = bin->low[DYHEL_AXIS_M];
    if (!(lightest > 0 && fmax(bin->low[DYHEL_AXIS_QT], dyh_qt_cut(process, lightest)) > 0)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "a bin must keep m and qT above zero: fixed order diverges there");
    }
    const dyh_bin_jobs jobs = {dyh_job_new(process, variation, true), malloc(sizeof(dyh_job))};
    dyhel_status status = DYHEL_OK;
    if (jobs.full == NULL || jobs.leading == NULL) {
        status = DYH_NO_MEMORY(error);
    } else {
        *jobs.leading = *jobs.full;
        dyh_job_keep_leading_order(jobs.leading);
        status = add_halves(context, &jobs, bin, tolerance, estimate, error);
    }
    free(jobs.full);
    free(jobs.leading);
    return status;
}
