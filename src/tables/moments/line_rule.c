/* The factors on the orders are empirical. They set the cost; the tables measure the error. */
#include "tables/moments/line_rule.h"

#include <math.h>

#include "base/constants.h"

static double t_of_u(const dyh_line_design *design, double u)
{
    return fmin(fmax(dyh_basis_t(design->basis, design->shift + log1p(u)), 0), 1);
}

static double u_of_t(const dyh_line_design *design, double t)
{
    return expm1(dyh_basis_xi(design->basis, t) - design->shift);
}

/* The nodes that the basis functions need between two values of u. Their zeros are evenly spaced
 * in the angle asin(sqrt(t)). */
static double polynomial_order(const dyh_line_design *design, double low, double high)
{
    const double angle = asin(sqrt(t_of_u(design, high))) - asin(sqrt(t_of_u(design, low)));
    return 0.5 * design->functions * angle * 2 / DYH_PI;
}

static void add(dyh_line_rule *rule, double distance, double weight)
{
    rule->distance[rule->count] = distance;
    rule->weight[rule->count++] = weight;
}

/* From `from` over `length`, which may be negative, with nodes crowded at `from`. */
static void add_crowded(const dyh_line_design *design, double from, double length,
                        dyh_line_rule *rule)
{
    const double *node = NULL;
    const double *weight = NULL;
    const double order = design->surplus * ceil(design->e_folds / 2);
    const size_t n = dyh_crowded_rule(design->gauss, order, &node, &weight);
    for (size_t k = 0; k < n; k++) {
        add(rule, from + length * node[k] * node[k] * node[k], fabs(length) * weight[k]);
    }
}

/* Evenly in the logarithm of the distance from `from`, where kernels are analytic within pi. */
static void add_logarithmic(const dyh_line_design *design, double start, double from, double near,
                            double far, dyh_line_rule *rule)
{
    const double *node = NULL;
    const double *weight = NULL;
    const double length = log(far / near);
    const double order = 1.3 * dyh_gauss_order(design->e_folds, 0, 2 * DYH_PI / length) + 1 +
                         polynomial_order(design, start + from + near, start + from + far);
    const size_t n = dyh_gauss_rule(design->gauss, design->surplus * ceil(order), &node, &weight);
    for (size_t k = 0; k < n; k++) {
        const double distance = near * exp(length * node[k]);
        add(rule, from + distance, length * distance * weight[k]);
    }
}

/* Evenly in the basis variable t. */
static void add_stretched(const dyh_line_design *design, double start, double from, double near,
                          double far, dyh_line_rule *rule)
{
    const double *node = NULL;
    const double *weight = NULL;
    const double pole = t_of_u(design, start + from);
    const double low = t_of_u(design, start + from + near);
    const double length = t_of_u(design, start + from + far) - low;
    const double kernel = dyh_gauss_order(design->e_folds, 1 + 2 * (low - pole) / length, 0);
    const double polynomial = polynomial_order(design, start + from + near, start + from + far);
    const double order = 1.15 * kernel + polynomial;
    const size_t n = dyh_gauss_rule(design->gauss, design->surplus * ceil(order), &node, &weight);
    for (size_t k = 0; k < n; k++) {
        const double xi = dyh_basis_xi(design->basis, low + length * node[k]);
        const double u = expm1(xi - design->shift);
        add(rule, u - start, length * weight[k] * dyh_basis_slope(design->basis, xi) * (1 + u));
    }
}

void dyh_line_rule_append(const dyh_line_design *design, double start, double from, double to,
                          double scale, bool singular_end, dyh_line_rule *rule)
{
    if (singular_end) {
        const double last = fmin((to - from) / 2, (start + to) / 3);
        add_crowded(design, to, -last, rule);
        to -= last;
    }
    /* Up to `bend` the polynomials hardly change; beyond it they set the spacing. */
    const double origin = start + from;
    const double length = to - from;
    const double bend = u_of_t(design, t_of_u(design, origin) + 0.06) - origin;
    double reached = fmin(scale, bend);
    reached = 1.5 * reached > length ? length : reached;
    add_crowded(design, from, reached, rule);
    const double turn = 3 * bend > length ? length : bend;
    if (turn > 1.5 * reached || (turn == length && reached < length)) {
        add_logarithmic(design, start, from, reached, turn, rule);
        reached = turn;
    }
    if (reached < length) {
        add_stretched(design, start, from, reached, length, rule);
    }
}
