#include "pdf/hermite.h"

bool dyh_knot_below(const double *knots, size_t i)
{
    return i > 0 && knots[i - 1] < knots[i];
}

bool dyh_knot_above(const double *knots, size_t count, size_t i)
{
    return i + 1 < count && knots[i] < knots[i + 1];
}

dyh_slope_rule dyh_slope_at(const double *knots, size_t count, size_t i)
{
    const bool below = dyh_knot_below(knots, i);
    const bool above = dyh_knot_above(knots, count, i);
    const double share = below && above ? 0.5 : 1;
    return (dyh_slope_rule){below ? share / (knots[i] - knots[i - 1]) : 0,
                            above ? share / (knots[i + 1] - knots[i]) : 0};
}

dyh_stencil dyh_stencil_cubic(const double *knots, size_t count, size_t i, double at)
{
    const double width = knots[i + 1] - knots[i];
    const dyh_hermite_basis basis = dyh_hermite_at((at - knots[i]) / width, width);
    const dyh_slope_rule low = dyh_slope_at(knots, count, i);
    const dyh_slope_rule high = dyh_slope_at(knots, count, i + 1);
    /* The weights of the three differences between neighbouring values. */
    const double before = basis.low_slope * low.below;
    const double across = basis.low_slope * low.above + basis.high_slope * high.below;
    const double after = basis.high_slope * high.above;
    return (dyh_stencil){
        {i > 0 ? i - 1 : i, i, i + 1, i + 2 < count ? i + 2 : i + 1},
        {-before, basis.low + before - across, basis.high + across - after, after},
    };
}

dyh_stencil dyh_stencil_linear(const double *knots, size_t i, double at)
{
    const double t = (at - knots[i]) / (knots[i + 1] - knots[i]);
    return (dyh_stencil){{i, i, i + 1, i + 1}, {0, 1 - t, t, 0}};
}
