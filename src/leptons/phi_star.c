#include "leptons/phi_star.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/legendre.h"
#include "leptons/fibonacci.h"

/* Surfaces lie at the Gauss nodes of pieces of a bin. At the usual level those are at most this
 * wide in ln(phi* / (1 + phi*)), and each further level shrinks them. */
static const double WIDEST_PIECE = 0.28, SHRINKING = 0.88;
enum { USUAL_LEVEL = 19, PIECE_NODES = 3 };

/* A surface has lattices that are some levels below the rule's. At large phi* most of its points
 * fall where the cross section has died out, and it gets levels in proportion to ln(1 + phi*). */
enum { SPARED_LEVELS = 3, MOST_ADDED_LEVELS = 5 };
static const double LEVELS_PER_LOG = 2.4;

/* Points are even in the inverse of the smaller pT/m plus this, and the gap to the larger pT/m has
 * at most this scale, since the cross section falls steeply beyond. */
static const double SOFT_PT = 0.2, LARGEST_GAP_SCALE = 0.2;

/* ---- Lines ----------------------------------------------------------------------------------- */

/* phi* is nearly linear in qT/m, which suits the secant; where that strays, the bracket is halved.
 */
double dyh_line_crossing(dyh_ratio_panel panel, const dyh_direction *direction,
                         const double ends[2], double phi_star)
{
    enum { MOST_STEPS = 80 };
    const double close_enough = 1e-6; /* the step that follows gains as much again */
    if (phi_star <= ends[0] || phi_star >= ends[1]) {
        return phi_star <= ends[0] ? -1 : 1;
    }
    double bracket[2] = {panel.low, panel.high};
    double ratio[2] = {panel.low, panel.high};
    double miss[2] = {ends[0] - phi_star, ends[1] - phi_star};
    double next = 0;
    for (int step = 0; step < MOST_STEPS; step++) {
        next = ratio[1] - miss[1] * (ratio[1] - ratio[0]) / (miss[1] - miss[0]);
        if (!(next >= bracket[0] && next <= bracket[1])) {
            next = (bracket[0] + bracket[1]) / 2;
        } else if (fabs(miss[1]) < close_enough * phi_star) {
            break;
        }
        ratio[0] = ratio[1];
        miss[0] = miss[1];
        ratio[1] = next;
        miss[1] = dyh_decay_phi_star(next, direction) - phi_star;
        bracket[miss[1] > 0] = next;
    }
    return dyh_ratio_coordinate(panel, next);
}

/* ---- Surfaces -------------------------------------------------------------------------------- */

/* With m = 1, the product P of the two pT is at most (1 + phi*^2)/4, where their eta are equal. */
typedef struct {
    double phi_star, highest_pt, span;
    double weight; /* its part of d(phi*) */
    size_t bin;
} surface;

/* u sets the smaller pT, and v the gap to the larger. Both maps take out a root at equal eta.
 *
 * With the acoplanarity a, let S = sin^2(a/2) and C = cosh^2(delta eta/2). Then 4 P (C - S) = 1,
 * phi*^2 = S/((1 - S) C), (qT/m)^2 = gap^2 + 4 P S, and
 * d(qT/m) d(cos theta) d(phi) = 2 dpT dpT' da/(qT/m sinh(delta eta)). */
static dyh_surface_point place_point(const surface *own, dyh_lattice_point at, double side)
{
    const double square = own->phi_star * own->phi_star;
    const double top = own->highest_pt + SOFT_PT;
    const double depth = own->span * (1 - at.u) * (1 - at.u);
    const double below_top = top * depth / (1 + depth);
    const double pt = fmax(own->highest_pt - below_top, 1e-8);
    const double pt_slope = 2 * own->span * (1 - at.u) * top / ((1 + depth) * (1 + depth));

    /* Below a gap of phi*, qT/m levels off. */
    const double scale = own->phi_star / (1 + own->phi_star / LARGEST_GAP_SCALE);
    const double widest = below_top * (own->highest_pt + pt) / pt;
    const double reach = asinh(widest / scale);
    const double rest = reach * (1 - at.v) * (1 - at.v);
    const double gap = scale * sinh(reach - rest);
    const double gap_slope = 2 * reach * (1 - at.v) * hypot(scale, gap);
    const double room = 2 * scale * cosh(reach - rest / 2) * sinh(rest / 2); /* widest - gap */

    const double product = pt * (pt + gap);
    const double shortfall = room / (pt + gap); /* (largest - P)/P */
    const double linear = 1 + square * (1 - 1 / (4 * product));
    const double root = sqrt(linear * linear + 4 * square * shortfall);
    const double excess = /* C - 1 */
        linear > 0 ? 2 * shortfall / (linear + root) : (root - linear) / (2 * square);
    const double cosh_squared = 1 + excess;
    const double cos_squared = 1 / (1 + square * cosh_squared);
    const double sin_squared = square * cosh_squared * cos_squared;
    const double half_sine = sqrt(sin_squared * cos_squared); /* sin(a)/2 */
    const double half_sinh = sqrt(cosh_squared * excess);
    const double a_slope =
        2 * half_sine / (own->phi_star * (1 - sin_squared * cos_squared / cosh_squared));

    const double ratio = sqrt(gap * gap + 4 * product * sin_squared);
    const double mt = sqrt(1 + ratio * ratio);
    const double x = side * gap * (2 * pt + gap) / (ratio * mt);
    const double y = 4 * product * half_sine / ratio;
    const double sin_theta = sqrt(x * x + y * y + 1e-300);
    const double weight = at.weight * own->weight * pt_slope * gap_slope * a_slope;
    return (dyh_surface_point){
        {4 * product * half_sinh / mt, sin_theta, 0, x / sin_theta, y / sin_theta},
        ratio,
        half_sinh > 0 ? weight / (ratio * half_sinh) : 0,
        own->bin};
}

static bool append(dyh_surface_points *list, dyh_surface_point point)
{
    if (list->count == list->capacity) {
        const size_t capacity = 2 * list->capacity + 1024;
        dyh_surface_point *points = realloc(list->points, capacity * sizeof *points);
        if (points == NULL) {
            return false;
        }
        list->points = points;
        list->capacity = capacity;
    }
    list->points[list->count++] = point;
    return true;
}

/* Either lepton may have the smaller pT. */
static bool add_surface(const surface *own, uint64_t *seed, dyh_surface_points *list)
{
    const dyh_ratio_panel panel = list->rule.panel;
    const int level = list->rule.level - SPARED_LEVELS +
                      (int)fmin(LEVELS_PER_LOG * log1p(own->phi_star), MOST_ADDED_LEVELS);
    for (int side = -1; side <= 1; side += 2) {
        dyh_fibonacci_lattice lattice = dyh_fibonacci_start(level, seed);
        dyh_lattice_point at;
        while (own->span > 0 && dyh_fibonacci_next(&lattice, &at)) {
            const dyh_surface_point point = place_point(own, at, side);
            list->tried++;
            if (point.ratio >= panel.low && point.ratio < panel.high && point.weight > 0 &&
                !append(list, point)) {
                return false;
            }
        }
    }
    return true;
}

static bool add_range(const dyh_accepted_range *range, const dyh_legendre *rule, double least_pt,
                      uint64_t *seed, dyh_surface_points *list)
{
    const double low = -log1p(1 / range->low);
    const double high = -log1p(1 / range->high);
    const double pieces =
        ceil((high - low) / (WIDEST_PIECE * pow(SHRINKING, list->rule.level - USUAL_LEVEL)));
    const double width = (high - low) / pieces;
    for (int k = 0; k < (int)pieces * rule->count; k++) {
        const int piece = k / rule->count;
        const double phi_star = 1 / expm1(-low - width * (piece + rule->node[k % rule->count]));
        surface own = {.phi_star = phi_star,
                       .highest_pt = sqrt(1 + phi_star * phi_star) / 2,
                       .weight = width * rule->weight[k % rule->count] * phi_star * (1 + phi_star),
                       .bin = (size_t)range->bin[0]};
        own.span = (own.highest_pt - least_pt) / (least_pt + SOFT_PT);
        if (!add_surface(&own, seed, list)) {
            return false;
        }
    }
    return true;
}

bool dyh_list_surface_points(const dyh_acceptance *acceptance, double start, double least_pt,
                             dyh_surface_rule rule, dyh_surface_points *list)
{
    if (list->rule.panel.low == rule.panel.low && list->rule.panel.high == rule.panel.high &&
        list->rule.level == rule.level && list->rule.seed == rule.seed &&
        list->rule.is_check == rule.is_check) {
        return true;
    }
    *list = (dyh_surface_points){.rule = rule, .points = list->points, .capacity = list->capacity};
    dyh_accepted_range *ranges = malloc(acceptance->most_ranges * sizeof *ranges);
    bool going = ranges != NULL;
    const size_t count = going ? dyh_accepted_phi_stars(acceptance, start, INFINITY, ranges) : 0;
    dyh_legendre gauss;
    dyh_legendre_init(&gauss, PIECE_NODES - rule.is_check);
    for (size_t k = 0; going && k < count; k++) {
        going = add_range(&ranges[k], &gauss, least_pt, &rule.seed, list);
    }
    free(ranges);
    list->rule.level = going ? list->rule.level : 0;
    return going;
}
