#include "tables/ratio_rule.h"

/* The rules aim at this share of the precision, and are charged this many times their aim. */
static const double RULE_SHARE = 3e-3, RULE_MARGIN = 10;
static const double ROUGHEST_PRECISION = 1e-3, FINEST_AIM = 1e-15;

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

/* Besides the tables, the rule must follow mT/m, which has branch points at ln r = +-i pi/2. */
double dyh_ratio_order(const dyh_family *family, dyh_smoothness smoothness, dyh_ratio_extent extent)
{
    const double tiny = 1e-30;
    const double e_folds = dyh_rule_e_folds(family);
    const double distance = fmin(smoothness.in_ratio / extent.stretched,
                                 smoothness.in_hard / fmax(extent.in_hard, tiny));
    const double length = fmax(extent.in_log, tiny);
    return 0.5 + fmax(dyh_gauss_order(e_folds, 0, distance),
                      dyh_gauss_order(e_folds, extent.gap > 0 ? 1 + 2 * extent.gap / length : 0,
                                      DYH_PI / length));
}
