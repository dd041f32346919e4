#include "fast/rapidity.h"

#include <math.h>

#include "fast/passes.h"

dyh_range dyh_slice_within(dyh_range slice, double limit)
{
    const double low = fmax(slice.low, -limit);
    return (dyh_range){low, fmax(low, fmin(slice.high, limit))};
}

/* A first guess, from LHC bins at five digits. */
double dyh_y_order(const dyh_plan *plan, double width, double sampling)
{
    const double digits = fmax(3, -log10(plan->precision));
    return sampling * digits / 5 * (7 + 8 * width);
}

double dyh_y_check_order(double main_order, int turn)
{
    const double pieces = ceil(main_order / DYH_MAX_GAUSS);
    return fmin(DYH_CHECK_SAMPLING * main_order + turn * pieces, ceil(main_order) - 1);
}

dyh_y_rule dyh_y_rule_make(const dyh_plan *plan, double order, dyh_arena *arena)
{
    const size_t pieces = (size_t)ceil(order / DYH_MAX_GAUSS);
    const double *node = NULL;
    const double *weight = NULL;
    const size_t n = dyh_gauss_rule(&plan->gauss, order / (double)pieces, &node, &weight);
    const dyh_y_rule rule = {n * pieces, dyh_arena_take(arena, n * pieces, sizeof(double)),
                             dyh_arena_take(arena, n * pieces, sizeof(double))};
    for (size_t piece = 0; piece < pieces && !arena->failed; piece++) {
        for (size_t k = 0; k < n; k++) {
            rule.fraction[piece * n + k] = ((double)piece + node[k]) / (double)pieces;
            rule.weight[piece * n + k] = weight[k] / (double)pieces;
        }
    }
    return rule;
}
