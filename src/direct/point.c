#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "direct/direct.h"
#include "direct/section.h"

static dyhel_status integrate_once(const dyh_context *context, const dyh_job *job,
                                   dyh_section section, dyh_tolerance tolerance,
                                   dyh_integral *integral, dyhel_error *error)
{
    section.tolerance = tolerance;
    section.precision = dyh_relative_precision(tolerance, &integral->estimate);
    dyh_boxes boxes = {0};
    const dyhel_status status =
        dyh_section_integrate(context, job, &section, &boxes, integral, error);
    free(boxes.box);
    return status;
}

static dyhel_status integrate(const dyh_context *context, const dyh_job *job, dyh_section section,
                              dyh_tolerance tolerance, dyh_integral *integral, dyhel_error *error)
{
    if (tolerance.absolute > 0) {
        /* A rough value tells what an absolute tolerance asks of the arithmetic. */
        const dyh_context serial = dyh_context_serial(context);
        DYH_TRY(
            integrate_once(&serial, job, section, (dyh_tolerance){DYH_ROUGH, 0}, integral, error));
    }
    return integrate_once(context, job, section, tolerance, integral, error);
}

dyhel_status dyh_direct_point(const dyh_context *context, const dyh_process *process,
                              const dyh_variation *variation, double m, double qt, double y,
                              dyh_tolerance tolerance, dyh_estimate *estimate, dyhel_error *error)
{
    dyh_job *job = dyh_job_new(process, variation, false);
    if (job == NULL) {
        return DYH_NO_MEMORY(error);
    }
    dyh_integral integral = {0};
    const dyh_section section = {.m = m, .qt = qt, .y = {y, y}};
    const dyhel_status status = integrate(context, job, section, tolerance, &integral, error);
    free(job);
    *estimate = integral.estimate;
    dyh_apply_convention(process->convention, y < 0, estimate);
    return status;
}
