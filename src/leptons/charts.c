#include "leptons/charts.h"

#include <math.h>

#include "base/constants.h"
#include "base/sort.h"

dyh_angle_chart dyh_angle_chart_of(const double theta[2], const double phi[2], double scale)
{
    dyh_angle_chart chart = {{theta[0], theta[1]}, 0, scale, phi[0], phi[1] - phi[0]};
    if (isfinite(scale)) {
        chart.origin = phi[0] + phi[1] < DYH_PI ? 0 : DYH_PI;
        chart.low = asinh((phi[0] - chart.origin) / scale);
        chart.width = asinh((phi[1] - chart.origin) / scale) - chart.low;
    }
    return chart;
}

double dyh_angle_chart_map(const void *chart, double u, double v, dyh_direction *direction)
{
    const dyh_angle_chart *angles = chart;
    const double theta = angles->theta[0] + u * (angles->theta[1] - angles->theta[0]);
    double phi = angles->low + v * angles->width;
    double slope = (angles->theta[1] - angles->theta[0]) * angles->width;
    if (isfinite(angles->scale)) {
        const double distance = sinh(phi);
        slope *= angles->scale * sqrt(1 + distance * distance);
        phi = angles->origin + angles->scale * distance;
    }
    *direction = (dyh_direction){cos(theta), sin(theta), phi, cos(phi), sin(phi)};
    return slope * direction->sin_theta;
}

/* With m = 1, a lepton's transverse momentum fills an ellipse that has a focus at zero. Its edge is
 * cos(theta) = 0, and lies between pT = (mT - qT)/2 and (mT + qT)/2. The lepton leads beyond the
 * line px = qT/2, which meets that edge at pT = mT/2. */
size_t dyh_pt_chart_split(const dyh_pt_chart *whole, dyh_pt_chart parts[DYH_MAX_PT_CHARTS])
{
    const double qt = whole->ratio;
    const double mt = hypot(1, qt);
    const double low = fmax(whole->pt[0], whole->rank == DYH_LEADING_RANK ? qt / 2 : 0);
    const double high = fmin(whole->pt[1], (whole->rank == DYH_SUBLEADING_RANK ? mt : mt + qt) / 2);
    const double nearest = 1 / (2 * (mt + qt));
    double marks[] = {
        whole->rank == DYH_LEADING_RANK ? mt / 2 : nearest,
        whole->rank == DYH_ANY_RANK ? 0 : (whole->rank == DYH_LEADING_RANK ? nearest : qt / 2),
        high};
    dyh_sort_numbers(marks, DYH_MAX_PT_CHARTS);
    size_t count = 0;
    for (size_t k = 0; k < DYH_MAX_PT_CHARTS; k++) {
        const double from = count > 0 ? parts[count - 1].pt[1] : low;
        if (marks[k] > from && marks[k] <= high) {
            parts[count] = *whole;
            parts[count].pt[0] = from;
            parts[count++].pt[1] = marks[k];
        }
    }
    return count;
}

/* At the azimuth psi from the boson, cosh(eta - y) = (1/(2 pT) + qT cos(psi))/mT, and
 * d(cos theta) d(phi) = 2 dpT dpsi/(mT sinh(eta - y)). Where the ellipse limits psi, the variable
 * t of sin(psi/2) = sin(limit/2) sin(t) takes that root out; elsewhere t is psi/2. */
double dyh_pt_chart_map(const void *chart, double u, double v, dyh_direction *direction)
{
    const dyh_pt_chart *part = chart;
    const double qt = part->ratio;
    const double mt = sqrt(1 + qt * qt);
    const double rise = sin(DYH_PI / 2 * u); /* squared, it takes out the roots at the ends */
    const double width = part->pt[1] - part->pt[0];
    const double pt = fmax(part->pt[0] + width * rise * rise, 1e-150);
    const double room = fmax(1 / (2 * pt) + qt - mt, 0) / (2 * qt); /* sin^2(limit/2), if below 1 */
    const double modulus = room < 1 ? room : 1;
    double t[2] = {0, DYH_PI / 2};
    if (part->rank != DYH_ANY_RANK) {
        const double level = fmax(1 - qt / (2 * pt), 0) / 2; /* sin^2(psi/2) on that line */
        t[part->rank == DYH_LEADING_RANK] = level < modulus ? asin(sqrt(level / modulus)) : t[1];
    }
    const double angle = t[0] + v * (t[1] - t[0]);
    const double sine = sin(angle);
    const double cos_squared = cos(angle) * cos(angle);
    const double half_sine_squared = modulus * sine * sine;
    const double half_cosine_squared = 1 - modulus + modulus * cos_squared;
    const double excess = 2 * qt / mt * (room - modulus + modulus * cos_squared); /* cosh - 1 */
    const double sinh_squared = excess * (excess + 2);
    const double x = (2 * pt * (half_cosine_squared - half_sine_squared) - qt) / mt;
    const double y = 4 * pt * sqrt(half_sine_squared * half_cosine_squared);
    const double sin_theta = sqrt(x * x + y * y + 1e-300);
    /* No condition that goes with these charts reads phi itself. */
    *direction = (dyh_direction){2 * pt * sqrt(sinh_squared), sin_theta, 0,
                                 (part->antifermion ? -x : x) / sin_theta, y / sin_theta};
    const double denominator = half_cosine_squared * sinh_squared;
    return denominator > 0 ? 4 * DYH_PI / mt * width * (t[1] - t[0]) * rise *
                                 sqrt((1 - rise * rise) * modulus * cos_squared / denominator)
                           : 0;
}
