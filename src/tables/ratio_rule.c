#include "tables/ratio_rule.h"

/* The rules aim at this share of the precision, and are charged this many times their aim. */
static const double RULE_SHARE = 3e-3, RULE_MARGIN = 10;
static const double ROUGHEST_PRECISION = 1e-3, FINEST_AIM = 1e-15;

/* In a bin from zero, the remainder is extrapolated below at most this share of the upper edge. */
static const double EXTRAPOLATED_SHARE = 0.1;

/* What is extrapolated is a power of qT/m times a cubic in its logarithm, which acts like this
 * power. */
static const double POWER_OF_LOG = 2.5;

enum { MAX_ORDER = 24 };

static double aim_of(const dyh_family *family)
{
    return fmax(RULE_SHARE * fmin(family->precision, ROUGHEST_PRECISION), FINEST_AIM);
}

double dyh_rule_e_folds(const dyh_family *family)
{
    return -log(aim_of(family));
}

double dyh_rule_error(const dyh_family *family)
{
    return RULE_MARGIN * aim_of(family);
}

/* Its Chebyshev coefficients fall to the precision within the nodes that there are. */
dyh_smoothness dyh_smoothness_of(const dyh_rectangle *rectangle)
{
    const dyh_family *family = rectangle->family;
    const double e_folds = -log(family->precision);
    return (dyh_smoothness){sinh(e_folds / (double)(rectangle->hard_nodes - 1)) *
                                rectangle->resolution,
                            sinh(e_folds / (double)(family->terms[0]->ratio_nodes - 1)) *
                                dyh_range_width(rectangle->ratio)};
}

/* Points of a rule, with the weights of the nodes in each direction. */
typedef struct {
    const dyh_layout *layout;
    const dyh_rectangle *rectangle;
    double log_m;
    size_t count;
    double along_hard[DYH_FIGURES][MAX_ORDER + 1][DYH_MAX_HARD_NODES];
    double along_ratio[DYH_FIGURES][MAX_ORDER + 1][DYH_MAX_RATIO_NODES];
} points;

static void add_point(points *rule, double stretched, double r, double weight)
{
    const dyh_rectangle *rectangle = rule->rectangle;
    const dyh_chebyshev *chebyshev = rule->layout->chebyshev;
    const size_t k = rule->count++;
    dyh_chebyshev_weights(&chebyshev[rectangle->family->terms[0]->ratio_nodes], rectangle->ratio,
                          stretched, rule->along_ratio[DYH_VALUES][k],
                          rule->along_ratio[DYH_ERRORS][k]);
    dyh_chebyshev_weights(&chebyshev[rectangle->hard_nodes], rectangle->log_hard,
                          rule->log_m + dyh_log_hard_over_m(rectangle->family->hard, r),
                          rule->along_hard[DYH_VALUES][k], rule->along_hard[DYH_ERRORS][k]);
    for (size_t node = 0; node < rectangle->hard_nodes; node++) {
        rule->along_hard[DYH_VALUES][k][node] *= weight;
        rule->along_hard[DYH_ERRORS][k][node] *= weight;
    }
}

static void add_to_planes(points *rule, const dyh_dense *dense, double *const planes[DYH_FIGURES])
{
    const size_t rows = rule->rectangle->hard_nodes;
    const size_t columns = rule->rectangle->family->terms[0]->ratio_nodes;
    for (int figure = 0; figure < DYH_FIGURES; figure++) {
        double plane[DYH_MAX_PLANE];
        dense->product(rows, columns, rule->count,
                       (dyh_dense_rows){(double *)rule->along_hard[figure], DYH_MAX_HARD_NODES},
                       (dyh_dense_rows){(double *)rule->along_ratio[figure], DYH_MAX_RATIO_NODES},
                       (dyh_dense_target){plane, columns});
        dense->combine(2, (const double[]){1, 1}, (const double *[]){plane, planes[figure]},
                       rows * columns, planes[figure]);
    }
    rule->count = 0;
}

/* Besides the tables, the rule must follow mT/m, which has branch points at ln r = +-i pi/2. */
static double order_for(const dyh_rectangle *rectangle, dyh_smoothness smoothness,
                        dyh_range stretched, dyh_range r)
{
    const dyh_hard_scale hard = rectangle->family->hard;
    const double e_folds = dyh_rule_e_folds(rectangle->family);
    const double in_hard = dyh_log_hard_over_m(hard, r.high) - dyh_log_hard_over_m(hard, r.low);
    const double distance = fmin(smoothness.in_ratio / dyh_range_width(stretched),
                                 smoothness.in_hard / fmax(in_hard, 1e-30));
    const double length = log(r.high / r.low) + 1e-30;
    const double gap = fmax(0, fmax(log(r.low), -log(r.high)));
    return 0.5 +
           fmax(dyh_gauss_order(e_folds, 0, distance),
                dyh_gauss_order(e_folds, gap > 0 ? 1 + 2 * gap / length : 0, DYH_PI / length));
}

/* `piece` counts the ranges between the subtraction's breaks. */
static double portion_at(const dyh_subtraction *subtraction, dyh_portion portion, size_t piece,
                         double r)
{
    if (portion == DYH_WHOLE) {
        return 1;
    }
    double inside = piece == 0 ? 1 : 0;
    if (piece > 0 && piece < subtraction->break_count) {
        inside = subtraction->weight(subtraction->breaks, r);
    }
    return portion == DYH_INSIDE ? inside : 1 - inside;
}

/* The qT/m at which this mass is within the rectangle's range of ln M. */
static dyh_range ratios_within(const dyh_rectangle *rectangle, double log_m)
{
    if (rectangle->family->hard == DYH_HARD_IS_M) {
        return (dyh_range){0, dyh_range_holds(rectangle->log_hard, log_m) ? INFINITY : 0};
    }
    return (dyh_range){sqrt(fmax(expm1(2 * (rectangle->log_hard.low - log_m)), 0)),
                       sqrt(fmax(expm1(2 * (rectangle->log_hard.high - log_m)), 0))};
}

static bool add_piece(points *rule, dyh_smoothness smoothness, const dyh_subtraction *subtraction,
                      dyh_portion portion, size_t piece, dyh_range r)
{
    const dyh_rectangle *rectangle = rule->rectangle;
    const size_t breaks = portion == DYH_WHOLE ? 0 : subtraction->break_count;
    r = dyh_range_common(r, (dyh_range){piece > 0 ? subtraction->breaks[piece - 1] : 0,
                                        piece < breaks ? subtraction->breaks[piece] : INFINITY});
    const bool nothing = (portion == DYH_OUTSIDE && piece == 0) ||
                         (portion == DYH_INSIDE && piece > 0 && piece == breaks);
    if (nothing || dyh_range_is_empty(r)) {
        return false;
    }
    const dyh_range own =
        dyh_range_common(rectangle->ratio, (dyh_range){dyh_stretch(r.low), dyh_stretch(r.high)});
    if (dyh_range_is_empty(own)) {
        return false;
    }
    const double order = order_for(rectangle, smoothness, own,
                                   (dyh_range){dyh_unstretch(own.low), dyh_unstretch(own.high)});
    const double *node = NULL;
    const double *weight = NULL;
    const size_t count =
        dyh_gauss_rule(&rule->layout->gauss, fmin(order, MAX_ORDER), &node, &weight);
    for (size_t k = 0; k < count; k++) {
        const double stretched = own.low + dyh_range_width(own) * node[k];
        const double rise = exp(stretched);
        const double at = exp(DYH_LOG_RATIO_UNIT * (rise - 1 / rise) / 2);
        const double slope = DYH_LOG_RATIO_UNIT * (rise + 1 / rise) / 2;
        add_point(rule, stretched, at,
                  dyh_range_width(own) * weight[k] * slope *
                      portion_at(subtraction, portion, piece, at));
    }
    return true;
}

bool dyh_weigh_ratios(const dyh_layout *layout, const dyh_dense *dense,
                      const dyh_rectangle *rectangle, dyh_smoothness smoothness,
                      const dyh_subtraction *subtraction, dyh_portion portion, size_t qt_bin,
                      double log_m, double *const planes[DYH_FIGURES])
{
    points rule;
    rule.layout = layout;
    rule.rectangle = rectangle;
    rule.log_m = log_m;
    rule.count = 0;
    const dyh_range within = ratios_within(rectangle, log_m);
    dyh_range r = dyh_layout_ratios(layout, qt_bin, exp(log_m));
    r.low = fmax(r.low, portion == DYH_WHOLE ? layout->request.unweighted_start : 0);
    if (r.low == 0 && portion != DYH_OUTSIDE) {
        /* Below the start, the remainder falls like (qT/m)^2 and all else like qT/m. */
        const bool remainder = portion == DYH_INSIDE;
        r.low = remainder ? fmin(DYH_VANISHING_RATIO, EXTRAPOLATED_SHARE * r.high) : 0;
        r.low = fmax(r.low, DYH_LEAST_RATIO);
        if (dyh_range_holds(within, r.low) &&
            dyh_range_holds(rectangle->ratio, dyh_stretch(r.low))) {
            add_point(&rule, dyh_stretch(r.low), r.low,
                      1 / ((remainder ? 2 : 1) + POWER_OF_LOG / log(r.low)));
        }
    }
    r = dyh_range_common(dyh_range_common(r, within), layout->qt_over_m);
    bool any = false;
    for (size_t piece = 0; piece <= (portion == DYH_WHOLE ? 0 : subtraction->break_count);
         piece++) {
        if (add_piece(&rule, smoothness, subtraction, portion, piece, r)) {
            add_to_planes(&rule, dense, planes);
            any = true;
        }
    }
    return any;
}
