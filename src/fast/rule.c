/* The factors on the orders are empirical. They set the cost; the check pass measures the error. */
#include "fast/rule.h"

#include <math.h>

#include "base/constants.h"
#include "base/gauss.h"

/* The smallest change to the weights of the substitution x = t^3 that makes them exact for a few
 * functions: these are made orthonormal on the nodes one by one, and each then corrects its own
 * integral without spoiling the earlier ones. */
static void crowd(int n, const double *node, const double *gauss, double *weight)
{
    enum { EXACT = 16 };
    static const struct {
        int power, logs; /* x^power ln^logs x */
    } exact[EXACT] = {{0, 0}, {0, 1}, {1, 0}, {0, 2}, {2, 0}, {1, 1}, {3, 0}, {1, 2},
                      {2, 1}, {4, 0}, {2, 2}, {3, 1}, {5, 0}, {3, 2}, {4, 1}, {6, 0}};
    static const double log_integral[] = {1, -1, 2};
    const int count = n <= 9 ? n - 1 : 4 + n / 2; /* more would make the weights swing */
    double plain[DYH_MAX_CROWDED];
    double basis[EXACT][DYH_MAX_CROWDED];
    for (int k = 0; k < n; k++) {
        weight[k] = plain[k] = 3 * node[k] * node[k] * gauss[k];
    }
    for (int j = 0; j < EXACT && j < count; j++) {
        double missing = log_integral[exact[j].logs] / pow(exact[j].power + 1, exact[j].logs + 1);
        for (int k = 0; k < n; k++) {
            basis[j][k] = pow(node[k], 3 * exact[j].power) * pow(3 * log(node[k]), exact[j].logs);
            missing -= weight[k] * basis[j][k];
        }
        double overlap = 0;
        for (int earlier = 0; earlier <= j; earlier++) {
            overlap = 0;
            for (int k = 0; k < n; k++) {
                overlap += plain[k] * basis[earlier][k] * basis[j][k];
            }
            for (int k = 0; k < n; k++) {
                basis[j][k] = earlier < j ? basis[j][k] - overlap * basis[earlier][k]
                                          : basis[j][k] / sqrt(overlap);
            }
        }
        for (int k = 0; k < n; k++) {
            weight[k] += plain[k] * basis[j][k] * missing / sqrt(overlap);
        }
    }
}

void dyh_gauss_rules_init(dyh_gauss_rules *rules)
{
    for (int n = 1; n <= DYH_MAX_GAUSS; n++) {
        const int first = n * (n - 1) / 2;
        dyh_gauss_legendre(n, rules->node + first, rules->weight + first);
        if (n <= DYH_MAX_CROWDED) {
            crowd(n, rules->node + first, rules->weight + first, rules->crowded_weight + first);
        }
    }
}

size_t dyh_gauss_rule(const dyh_gauss_rules *rules, double order, const double **node,
                      const double **weight)
{
    const size_t n = (size_t)fmin(fmax(ceil(order), 2), DYH_MAX_GAUSS);
    *node = rules->node + n * (n - 1) / 2;
    *weight = rules->weight + n * (n - 1) / 2;
    return n;
}

double dyh_gauss_order(double digits, double x, double y)
{
    const double axis = (sqrt((x - 1) * (x - 1) + y * y) + sqrt((x + 1) * (x + 1) + y * y)) / 2;
    return digits / (2 * acosh(fmax(axis, 1.001)));
}

static double t_of_u(const dyh_rule_design *design, double u)
{
    return fmin(fmax(dyh_basis_t(design->basis, design->shift + log1p(u)), 0), 1);
}

static double u_of_t(const dyh_rule_design *design, double t)
{
    return expm1(dyh_basis_xi(design->basis, t) - design->shift);
}

/* The nodes that the basis functions need between two values of u. Their zeros are evenly spaced
 * in the angle asin(sqrt(t)). */
static double polynomial_order(const dyh_rule_design *design, double low, double high)
{
    const double angle = asin(sqrt(t_of_u(design, high))) - asin(sqrt(t_of_u(design, low)));
    return 0.4 * design->functions * angle * 2 / DYH_PI;
}

static void add(dyh_line_rule *rule, double distance, double weight)
{
    rule->distance[rule->count] = distance;
    rule->weight[rule->count++] = weight;
}

/* From `from` over `length`, which may be negative, with nodes crowded at `from`. */
static void add_crowded(const dyh_rule_design *design, double from, double length,
                        dyh_line_rule *rule)
{
    const double *node = NULL;
    const double *weight = NULL;
    const double order = fmin(design->surplus * ceil(design->digits / 2), DYH_MAX_CROWDED);
    const size_t n = dyh_gauss_rule(design->gauss, order, &node, &weight);
    weight = design->gauss->crowded_weight + n * (n - 1) / 2;
    for (size_t k = 0; k < n; k++) {
        add(rule, from + length * node[k] * node[k] * node[k], fabs(length) * weight[k]);
    }
}

/* Evenly in the logarithm of the distance from `from`, where kernels are analytic within pi. */
static void add_logarithmic(const dyh_rule_design *design, double start, double from, double near,
                            double far, dyh_line_rule *rule)
{
    const double *node = NULL;
    const double *weight = NULL;
    const double length = log(far / near);
    const double order = 1.3 * dyh_gauss_order(design->digits, 0, 2 * DYH_PI / length) + 1 +
                         polynomial_order(design, start + from + near, start + from + far);
    const size_t n = dyh_gauss_rule(design->gauss, design->surplus * ceil(order), &node, &weight);
    for (size_t k = 0; k < n; k++) {
        const double distance = near * exp(length * node[k]);
        add(rule, from + distance, length * distance * weight[k]);
    }
}

/* Evenly in the basis variable t. */
static void add_stretched(const dyh_rule_design *design, double start, double from, double near,
                          double far, dyh_line_rule *rule)
{
    const double *node = NULL;
    const double *weight = NULL;
    const double pole = t_of_u(design, start + from);
    const double low = t_of_u(design, start + from + near);
    const double length = t_of_u(design, start + from + far) - low;
    const double kernel = dyh_gauss_order(design->digits, 1 + 2 * (low - pole) / length, 0);
    const double polynomial = polynomial_order(design, start + from + near, start + from + far);
    const double order = 1.15 * kernel + polynomial;
    const size_t n = dyh_gauss_rule(design->gauss, design->surplus * ceil(order), &node, &weight);
    for (size_t k = 0; k < n; k++) {
        const double xi = dyh_basis_xi(design->basis, low + length * node[k]);
        const double u = expm1(xi - design->shift);
        add(rule, u - start, length * weight[k] * dyh_basis_slope(design->basis, xi) * (1 + u));
    }
}

void dyh_rule_append(const dyh_rule_design *design, double start, double from, double to,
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
