#include "run/limits.h"

#include <math.h>

#include "base/error.h"
#include "pdf/pdf.h"
#include "tables/coordinates.h"
#include "text/number.h"

enum { M = DYHEL_AXIS_M, Y = DYHEL_AXIS_Y, QT = DYHEL_AXIS_QT };

dyh_span dyh_span_of(const dyh_settings *settings, const double *point)
{
    const dyh_process *process = &settings->process;
    dyh_span span = {.process = process, .is_point = point != NULL};
    for (int axis = 0; axis < 3; axis++) {
        span.low[axis] = point != NULL ? point[axis] : dyh_axis_low(&settings->binning.axes[axis]);
        span.high[axis] =
            point != NULL ? point[axis] : dyh_axis_high(&settings->binning.axes[axis]);
    }
    if (point == NULL) {
        span.low[Y] = settings->binning.abs_y ? -span.high[Y] : span.low[Y];
        span.low[QT] = fmax(span.low[QT], dyh_qt_cut(process, span.low[M]));
        span.high[M] = fmin(span.high[M], process->sqrt_s);
        span.high[QT] = fmin(span.high[QT], process->sqrt_s / 2);
    }
    span.least_qt = span.low[QT];
    if (span.least_qt == 0 && point == NULL) {
        span.least_qt = settings->binning.axes[QT].edges[1];
    }
    return span;
}

dyhel_status dyh_check_ratios(const dyh_span *span, dyhel_error *error)
{
    const double least =
        fmax(span->least_qt / span->high[M], span->is_point ? 0 : span->process->qt_over_m_min);
    const double greatest = span->high[QT] / span->low[M];
    if (least < DYH_LEAST_RATIO || greatest > DYH_GREATEST_RATIO) {
        return DYH_FAIL(
            error, DYHEL_BAD_INPUT, "%s: qT/m reaches %s, outside the range from %s to %s",
            span->is_point ? "point" : "bins",
            dyh_number_brief(least < DYH_LEAST_RATIO ? least : greatest).text,
            dyh_number_brief(DYH_LEAST_RATIO).text, dyh_number_brief(DYH_GREATEST_RATIO).text);
    }
    return DYHEL_OK;
}

/* For the scale called `name`, which is `multiple` times the central one. */
static dyhel_status check_scale(const dyh_span *span, const char *name, double multiple,
                                const dyhel_pdf *pdf, dyh_extrapolations *found, dyhel_error *error)
{
    if (span->process->term == DYH_TERM_RESUMMED) {
        return DYHEL_OK; /* it has no such scale */
    }
    const dyh_pdf_info *info = dyh_pdf_describe(pdf);
    const double least = multiple * dyh_central_scale(span->process, span->low[M], span->low[QT]);
    if (least < info->q_min / 2) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "scales: %s falls to %s GeV at m = %s GeV and qT = %s GeV, less than "
                        "half of the %s GeV at which the PDF set %s begins; raise the scale, "
                        "or the lowest m or qT",
                        name, dyh_number_brief(least).text, dyh_number_brief(span->low[M]).text,
                        dyh_number_brief(span->low[QT]).text, dyh_number_brief(info->q_min).text,
                        info->set);
    }
    double central = dyh_central_scale(span->process, span->high[M], span->high[QT]);
    if (span->process->central != DYH_CENTRAL_FIXED) {
        central = fmin(central, span->process->sqrt_s);
    }
    found->low_scale |= least < info->q_min;
    found->high_scale |= multiple * central > info->q_max;
    return DYHEL_OK;
}

/* A beam's x is at least M e^(+-y)/sqrt(S), and the other beam's is below 1. */
static double least_x(const dyh_span *span, int beam)
{
    const double qt = span->process->term == DYH_TERM_VJET ? span->low[QT] : 0;
    const double share = hypot(span->low[M], qt) / span->process->sqrt_s;
    return share * fmax(exp(beam == 0 ? span->low[Y] : -span->high[Y]), share);
}

dyhel_status dyh_check_grids(const dyh_span *span, const dyh_variation *variation,
                             dyh_extrapolations *found, dyhel_error *error)
{
    for (int beam = 0; beam < 2; beam++) {
        DYH_TRY(check_scale(span, "mu_f", variation->mu_f, variation->pdf[beam], found, error));
        found->small_x |= least_x(span, beam) < dyh_pdf_describe(variation->pdf[beam])->x_min;
    }
    return check_scale(span, "mu_r", variation->mu_r, variation->pdf[0], found, error);
}
