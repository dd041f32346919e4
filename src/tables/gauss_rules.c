#include "tables/gauss_rules.h"

#include <math.h>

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

size_t dyh_crowded_rule(const dyh_gauss_rules *rules, double order, const double **node,
                        const double **weight)
{
    const size_t n = dyh_gauss_rule(rules, fmin(order, DYH_MAX_CROWDED), node, weight);
    *weight = rules->crowded_weight + (*node - rules->node);
    return n;
}

double dyh_gauss_order(double e_folds, double x, double y)
{
    const double axis = (sqrt((x - 1) * (x - 1) + y * y) + sqrt((x + 1) * (x + 1) + y * y)) / 2;
    return e_folds / (2 * acosh(fmax(axis, 1.001)));
}
