#include "direct/section.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "text/number.h"

double dyh_relative_precision(dyh_tolerance tolerance, const dyh_estimate *rough)
{
    const double scale = dyh_estimate_scale(rough);
    const double precision = fmax(tolerance.relative, scale > 0 ? tolerance.absolute / scale : 0);
    return fmin(fmax(precision, 1e-14), DYH_ROUGH);
}

static dyhel_status out_of_range(const dyh_section *section, dyhel_error *error)
{
    return DYH_FAIL(
        error, DYHEL_BAD_INPUT,
        "the cross section at m = %s GeV and qT = %s GeV is beyond the range of the arithmetic",
        dyh_number_brief(section->m).text, dyh_number_brief(section->qt).text);
}

static dyhel_status integrate_term(const dyh_context *context, const dyh_job *job,
                                   const dyh_section *section, dyh_boxes *boxes,
                                   dyh_integral *integral, dyhel_error *error)
{
    if (!(fabs(log10(section->qt / section->m)) <= 12)) {
        return out_of_range(section, error);
    }
    if (job->process.term == DYH_TERM_ASYMPTOTIC) {
        DYH_TRY(dyh_asymptotic_section(context, job, section, boxes, integral, error));
    } else {
        DYH_TRY(dyh_vjet_section(context, job, section, boxes, integral, error));
    }
    const dyh_estimate *estimate = &integral->estimate;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        if (!isfinite(estimate->sigma[i] + estimate->error[i] + estimate->leading)) {
            return out_of_range(section, error);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_section_integrate(const dyh_context *context, const dyh_job *job,
                                   const dyh_section *section, dyh_boxes *boxes,
                                   dyh_integral *integral, dyhel_error *error)
{
    dyh_context part = dyh_context_part(context, 0, 0.9);
    DYH_TRY(integrate_term(&part, job, section, boxes, integral, error));
    const double allowed = dyh_estimate_allowance(&integral->estimate, section->tolerance);
    if (dyh_estimate_worst_error(&integral->estimate) <= allowed ||
        integral->inherited < 0.5 * allowed) {
        return DYHEL_OK;
    }
    /* Its terms cancel further than foreseen, so the arithmetic has to be more precise. */
    dyh_boxes served = *boxes;
    dyh_section again = *section;
    again.precision = fmax(section->precision * 0.1 * allowed / integral->inherited, 1e-14);
    again.model = &served;
    *boxes = (dyh_boxes){0};
    const size_t spent = integral->work;
    part = dyh_context_part(context, 0.9, 1);
    const dyhel_status status = integrate_term(&part, job, &again, boxes, integral, error);
    integral->work += spent;
    free(served.box);
    return status;
}
