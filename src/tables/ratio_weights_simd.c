/* The lanes run over the masses. */
#include "tables/ratio_weights.h"

#include "base/simd_exp.h"
#include "tables/chebyshev_simd.h"

/* What is extrapolated is a power of qT/m times a cubic in its logarithm, which acts like this
 * power. */
static const double POWER_OF_LOG = 2.5;

enum { MAX_ORDER = 24 };

/* Points wait until there are this many, and are then added to the planes together. */
enum { BATCH = 8 };

typedef struct {
    const dyh_bin_portion *bin;
    const dyh_chebyshev *hard_nodes, *ratio_nodes;
    dyh_vec log_m;
    size_t waiting;
    bool any;
    dyh_vec along_hard[BATCH][DYH_FIGURES][DYH_MAX_HARD_NODES];
    dyh_vec along_ratio[BATCH][DYH_FIGURES][DYH_MAX_RATIO_NODES];
    dyh_vec planes[DYH_FIGURES][DYH_MAX_PLANE];
} rule;

typedef struct {
    dyh_vec low, high;
} ranges;

static ranges within(ranges own, dyh_range limits)
{
    return (ranges){dyh_max(own.low, dyh_splat(limits.low)),
                    dyh_min(own.high, dyh_splat(limits.high))};
}

static dyh_vec stretch(dyh_vec qt_over_m)
{
    const dyh_vec x = dyh_log(qt_over_m) * (1 / DYH_LOG_RATIO_UNIT);
    const dyh_vec size = dyh_log1p(dyh_abs(x) + x * x / (1 + dyh_sqrt(1 + x * x)));
    return dyh_select(x < 0, -size, size);
}

static dyh_vec log_hard_over_m(const rule *work, dyh_vec r)
{
    return work->bin->rectangle->family->hard == DYH_HARD_IS_MT ? dyh_log1p(r * r) / 2
                                                                : dyh_splat(0);
}

static double largest_lane(dyh_vec values)
{
    double largest = values[0];
    for (int lane = 1; lane < DYH_LANES; lane++) {
        largest = values[lane] > largest ? values[lane] : largest;
    }
    return largest;
}

static void add_waiting(rule *work)
{
    enum { RUN = 8 };
    const size_t columns = work->ratio_nodes->count;
    for (size_t n = 0; work->waiting > 0 && n < DYH_FIGURES * work->hard_nodes->count; n++) {
        const size_t figure = n % DYH_FIGURES;
        const size_t row = n / DYH_FIGURES;
        for (size_t first = 0; first < columns; first += RUN) {
            dyh_vec *out = work->planes[figure] + row * columns + first;
            dyh_vec sum[RUN];
#pragma GCC unroll 8
            for (size_t j = 0; j < RUN; j++) {
                sum[j] = work->any ? out[j] : (dyh_vec){0};
            }
            for (size_t k = 0; k < work->waiting; k++) {
#pragma GCC unroll 8
                for (size_t j = 0; j < RUN; j++) {
                    sum[j] +=
                        work->along_hard[k][figure][row] * work->along_ratio[k][figure][first + j];
                }
            }
#pragma GCC unroll 8
            for (size_t j = 0; j < RUN; j++) {
                out[j] = sum[j];
            }
        }
    }
    work->any |= work->waiting > 0;
    work->waiting = 0;
}

/* If M is m, all points have the same weights along it, and so count as one. */
static void add_point(rule *work, dyh_vec stretched, dyh_vec r, dyh_vec weight)
{
    const dyh_rectangle *rectangle = work->bin->rectangle;
    const bool joins = work->waiting > 0 && rectangle->family->hard == DYH_HARD_IS_M;
    if (work->waiting == BATCH) {
        add_waiting(work);
    }
    const size_t k = joins ? 0 : work->waiting++;
    if (!joins) {
        dyh_chebyshev_lanes(work->hard_nodes, rectangle->log_hard,
                            work->log_m + log_hard_over_m(work, r), work->along_hard[k][DYH_VALUES],
                            work->along_hard[k][DYH_ERRORS]);
    }
    dyh_vec own[DYH_FIGURES][DYH_MAX_RATIO_NODES];
    dyh_chebyshev_lanes(work->ratio_nodes, rectangle->ratio, stretched, own[DYH_VALUES],
                        own[DYH_ERRORS]);
    for (size_t figure = 0; figure < DYH_FIGURES; figure++) {
        dyh_vec *sum = work->along_ratio[k][figure];
        for (size_t j = 0; j < work->ratio_nodes->count; j++) {
            sum[j] = (joins ? sum[j] : (dyh_vec){0}) + weight * own[figure][j];
        }
    }
}

/* `piece` counts the ranges between the subtraction's breaks. */
static dyh_vec portion_at(const dyh_bin_portion *bin, size_t piece, dyh_vec r)
{
    if (bin->portion == DYH_WHOLE) {
        return dyh_splat(1);
    }
    dyh_vec inside = dyh_splat(piece == 0 ? 1 : 0);
    for (int lane = 0; piece > 0 && piece < bin->subtraction->break_count && lane < DYH_LANES;
         lane++) {
        inside[lane] = bin->subtraction->weight(bin->subtraction->breaks, r[lane]);
    }
    return bin->portion == DYH_INSIDE ? inside : 1 - inside;
}

static dyh_vec log_of_stretched(dyh_vec rise)
{
    return DYH_LOG_RATIO_UNIT / 2 * (rise - 1 / rise);
}

/* One order serves all lanes. `own` is stretched, and has no width where it is empty. */
static double order_for(const rule *work, ranges own)
{
    const ranges logs = {log_of_stretched(dyh_exp(own.low)), log_of_stretched(dyh_exp(own.high))};
    const dyh_vec gap = dyh_max(dyh_splat(0), dyh_max(logs.low, -logs.high));
    const dyh_vec in_hard =
        log_hard_over_m(work, dyh_exp(logs.high)) - log_hard_over_m(work, dyh_exp(logs.low));
    const dyh_ratio_extent extent = {
        largest_lane(own.high - own.low), largest_lane(in_hard), largest_lane(logs.high - logs.low),
        -largest_lane(dyh_select(own.high > own.low, -gap, dyh_splat(-INFINITY)))};
    return dyh_ratio_order(work->bin->rectangle->family, work->bin->smoothness, extent);
}

static void add_piece(rule *work, size_t piece, ranges r)
{
    const dyh_bin_portion *bin = work->bin;
    const double *breaks = bin->subtraction->breaks;
    const size_t count = bin->portion == DYH_WHOLE ? 0 : bin->subtraction->break_count;
    r = within(r, (dyh_range){piece > 0 ? breaks[piece - 1] : 0,
                              piece < count ? breaks[piece] : INFINITY});
    if ((bin->portion == DYH_OUTSIDE && piece == 0) ||
        (bin->portion == DYH_INSIDE && piece > 0 && piece == count) || !dyh_any(r.low < r.high)) {
        return;
    }
    ranges own =
        within((ranges){stretch(r.low), stretch(dyh_max(r.low, r.high))}, bin->rectangle->ratio);
    if (!dyh_any(own.low < own.high)) {
        return;
    }
    own.high = dyh_max(own.low, own.high);
    const double *node = NULL;
    const double *weight = NULL;
    const size_t points =
        dyh_gauss_rule(&bin->layout->gauss, fmin(order_for(work, own), MAX_ORDER), &node, &weight);
    for (size_t k = 0; k < points; k++) {
        const dyh_vec stretched = own.low + (own.high - own.low) * node[k];
        const dyh_vec rise = dyh_exp(stretched);
        const dyh_vec at = dyh_exp(log_of_stretched(rise));
        const dyh_vec slope = DYH_LOG_RATIO_UNIT / 2 * (rise + 1 / rise);
        add_point(work, stretched, at,
                  (own.high - own.low) * weight[k] * slope * portion_at(bin, piece, at));
    }
}

/* The qT/m at which each mass is within the rectangle's range of ln M. */
static ranges ratios_within(const rule *work)
{
    const dyh_range log_hard = work->bin->rectangle->log_hard;
    const dyh_vec zero = {0};
    if (work->bin->rectangle->family->hard == DYH_HARD_IS_M) {
        return (ranges){zero, dyh_if_held(log_hard, work->log_m, dyh_splat(INFINITY))};
    }
    return (ranges){dyh_sqrt(dyh_max(dyh_expm1(2 * (log_hard.low - work->log_m)), zero)),
                    dyh_sqrt(dyh_max(dyh_expm1(2 * (log_hard.high - work->log_m)), zero))};
}

/* Adds what lies below the start of a bin from zero, and returns that start. There the remainder
 * falls like (qT/m)^2 and all else like qT/m. */
static dyh_vec extrapolate(rule *work, ranges r, ranges in_hard)
{
    const bool remainder = work->bin->portion == DYH_INSIDE;
    const dyh_range ratio = work->bin->rectangle->ratio;
    const dyh_vec start =
        dyh_max(remainder ? dyh_min(dyh_splat(DYH_VANISHING_RATIO), DYH_EXTRAPOLATED_SHARE * r.high)
                          : r.low,
                dyh_splat(DYH_LEAST_RATIO));
    dyh_vec stretched = {0};
    for (int lane = 0; lane < DYH_LANES; lane++) { /* it must equal a landmark to the last bit */
        stretched[lane] = lane > 0 && start[lane] == start[lane - 1] ? stretched[lane - 1]
                                                                     : dyh_stretch(start[lane]);
    }
    const dyh_vec whole = 1 / ((remainder ? 2 : 1) + POWER_OF_LOG / dyh_log(start));
    const dyh_vec weight = dyh_if_held(
        ratio, stretched,
        dyh_select(dyh_select(start >= in_hard.low, start, dyh_splat(INFINITY)) < in_hard.high,
                   whole, (dyh_vec){0}));
    if (dyh_any(weight > 0)) {
        add_point(work, stretched, start, weight);
    }
    return start;
}

static void weigh_lanes(rule *work)
{
    const dyh_bin_portion *bin = work->bin;
    const dyh_layout *layout = bin->layout;
    const dyh_vec m = dyh_exp(work->log_m);
    ranges r = {{0}, {0}};
    for (int lane = 0; lane < DYH_LANES; lane++) {
        const dyh_range own = dyh_layout_ratios(layout, bin->qt_bin, m[lane]);
        r.low[lane] = own.low;
        r.high[lane] = own.high;
    }
    r.low =
        dyh_max(r.low, dyh_splat(bin->portion == DYH_WHOLE ? layout->request.unweighted_start : 0));
    const ranges in_hard = ratios_within(work);
    if (r.low[0] == 0 && bin->portion != DYH_OUTSIDE) {
        r.low = extrapolate(work, r, in_hard);
    }
    r = within((ranges){dyh_max(r.low, in_hard.low), dyh_min(r.high, in_hard.high)},
               layout->qt_over_m);
    const size_t breaks = bin->portion == DYH_WHOLE ? 0 : bin->subtraction->break_count;
    for (size_t piece = 0; piece <= breaks; piece++) {
        add_piece(work, piece, r);
    }
    add_waiting(work);
}

bool DYH_ISA_SYMBOL(dyh_weigh_ratios)(const dyh_bin_portion *bin, size_t count, const double *log_m,
                                      double *const planes[DYH_FIGURES])
{
    const dyh_chebyshev *chebyshev = bin->layout->chebyshev;
    rule work;
    work.bin = bin;
    work.hard_nodes = &chebyshev[bin->rectangle->hard_nodes];
    work.ratio_nodes = &chebyshev[bin->rectangle->family->terms[0]->ratio_nodes];
    const size_t plane = work.hard_nodes->count * work.ratio_nodes->count;
    bool any = false;
    for (size_t first = 0; first < count; first += DYH_LANES) {
        const size_t lanes = count - first < DYH_LANES ? count - first : DYH_LANES;
        work.log_m = dyh_load_some(log_m + first, lanes);
        work.waiting = 0;
        work.any = false;
        weigh_lanes(&work);
        for (size_t figure = 0; figure < DYH_FIGURES; figure++) {
            if (work.any) {
                dyh_store_lanes(work.planes[figure], plane, lanes, planes[figure] + first * plane);
            } else {
                memset(planes[figure] + first * plane, 0, lanes * plane * sizeof(double));
            }
        }
        any |= work.any;
    }
    return any;
}
