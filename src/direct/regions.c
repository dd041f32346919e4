#include "direct/regions.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

/* The other side of a right triangle, or 0 if there is none. */
static double leg(double hypotenuse, double side)
{
    return hypotenuse > side ? sqrt((hypotenuse - side) * (hypotenuse + side)) : 0;
}

double dyh_limit_qt(dyh_limit limit, double sqrt_s, double m)
{
    switch (limit.kind) {
    case DYH_LIMIT_QT:
        return limit.value;
    case DYH_LIMIT_RATIO:
        return limit.value * m;
    case DYH_LIMIT_MT:
        return leg(limit.value, m);
    default:
        return leg(dyh_edge_mt(sqrt_s, m, limit.value), m);
    }
}

/* The limits of a bin, between two neighbouring thresholds of mT. */
enum { LIMITS = 3 };
typedef struct {
    double sqrt_s;
    dyh_limit lower[LIMITS], upper[LIMITS];
} band;

static int tightest(const band *limits, bool upper, double m)
{
    const dyh_limit *limit = upper ? limits->upper : limits->lower;
    int best = 0;
    for (int k = 1; k < LIMITS; k++) {
        const double excess = dyh_limit_qt(limit[k], limits->sqrt_s, m) -
                              dyh_limit_qt(limit[best], limits->sqrt_s, m);
        best = (upper ? excess < 0 : excess > 0) ? k : best;
    }
    return best;
}

/* The mass at which two limits of different kinds cross, else 0. */
static double crossing(dyh_limit a, dyh_limit b, double sqrt_s)
{
    if (a.kind > b.kind) {
        const dyh_limit first = b;
        b = a;
        a = first;
    }
    if (a.kind == b.kind) {
        return 0;
    }
    if (b.kind == DYH_LIMIT_RATIO) {
        return b.value > 0 ? a.value / b.value : 0;
    }
    if (b.kind == DYH_LIMIT_MT) {
        return a.kind == DYH_LIMIT_QT ? leg(b.value, a.value) : b.value / hypot(1, a.value);
    }
    if (a.kind == DYH_LIMIT_RATIO) {
        return sqrt_s * exp(-acosh(b.value * hypot(1, a.value)));
    }
    if (a.kind == DYH_LIMIT_MT) {
        return leg(sqrt(2 * sqrt_s * b.value * a.value), sqrt_s);
    }
    const double half_sum = sqrt_s * b.value + hypot(sqrt_s * leg(b.value, 1), a.value);
    return leg((sqrt_s - a.value) * (sqrt_s + a.value) / half_sum, a.value);
}

/* The first mass above m, and up to `end`, at which any two limits cross. */
static double next_crossing(const band *limits, double m, double end)
{
    for (int j = 0; j < 2 * LIMITS; j++) {
        for (int k = 0; k < j; k++) {
            const dyh_limit a = j < LIMITS ? limits->lower[j] : limits->upper[j - LIMITS];
            const dyh_limit b = k < LIMITS ? limits->lower[k] : limits->upper[k - LIMITS];
            const double place = crossing(a, b, limits->sqrt_s);
            end = place > m ? fmin(place, end) : end;
        }
    }
    return end;
}

static dyhel_status append(dyh_plane_regions *regions, const dyh_plane_region *region,
                           dyhel_error *error)
{
    dyh_plane_region *longer =
        realloc(regions->region, (size_t)(regions->count + 1) * sizeof *longer);
    if (longer == NULL) {
        return DYH_NO_MEMORY(error);
    }
    regions->region = longer;
    regions->region[regions->count++] = *region;
    return DYHEL_OK;
}

/* Adds a region for each stretch of mass in which the same two limits hold and leave room. */
static dyhel_status add_band(const band *limits, double m, double end, dyh_plane_regions *regions,
                             dyhel_error *error)
{
    int before = -1;
    while (m < end) {
        const double next = next_crossing(limits, m, end);
        const double middle = (m + next) / 2;
        const int lower = tightest(limits, false, middle);
        const int upper = tightest(limits, true, middle);
        const dyh_plane_region region = {{m, next}, {limits->lower[lower], limits->upper[upper]}};
        const bool open = dyh_limit_qt(region.qt[0], limits->sqrt_s, middle) <
                          dyh_limit_qt(region.qt[1], limits->sqrt_s, middle);
        const int now = open ? lower * LIMITS + upper : -1;
        if (open && now == before) {
            regions->region[regions->count - 1].m[1] = next;
        } else if (open) {
            DYH_TRY(append(regions, &region, error));
        }
        before = now;
        m = next;
    }
    return DYHEL_OK;
}

/* The first threshold above m, and up to `end`, of those that depend on the mass alone. */
static double next_mass(const dyh_process *process, const dyh_variation *variation, double m,
                        double end)
{
    const double top_pair = 2 * variation->electroweak.mtop;
    end = dyh_has_top_terms(process) && top_pair > m ? fmin(top_pair, end) : end;
    return process->central == DYH_CENTRAL_M ? fmin(dyh_next_threshold(variation, m), end) : end;
}

dyhel_status dyh_plane_regions_find(const dyh_process *process, const dyh_variation *variation,
                                    const dyh_bin *bin, double least_y, dyh_plane_regions *regions,
                                    dyhel_error *error)
{
    *regions = (dyh_plane_regions){0};
    const dyh_limit top = {DYH_LIMIT_QT, bin->high[DYHEL_AXIS_QT]};
    const dyh_limit edge = {DYH_LIMIT_EDGE, cosh(least_y)};
    band limits = {
        .sqrt_s = process->sqrt_s,
        .lower = {{DYH_LIMIT_QT, fmax(bin->low[DYHEL_AXIS_QT], process->qt_min)},
                  {DYH_LIMIT_RATIO, process->qt_over_m_min},
                  {DYH_LIMIT_MT, 0}},
        /* The asymptotic term knows nothing of the edge in qT. */
        .upper = {top, process->term == DYH_TERM_ASYMPTOTIC ? top : edge, {DYH_LIMIT_MT, 0}},
    };
    const double heaviest = fmin(bin->high[DYHEL_AXIS_M], process->sqrt_s * exp(-least_y));
    double *mt_low = &limits.lower[LIMITS - 1].value;
    double *mt_high = &limits.upper[LIMITS - 1].value;
    do {
        *mt_low = *mt_high;
        *mt_high =
            process->central == DYH_CENTRAL_MT ? dyh_next_threshold(variation, *mt_low) : INFINITY;
        double m = bin->low[DYHEL_AXIS_M];
        while (m < heaviest) {
            const double end = next_mass(process, variation, m, heaviest);
            DYH_TRY(add_band(&limits, m, end, regions, error));
            m = end;
        }
    } while (isfinite(*mt_high));
    return DYHEL_OK;
}
