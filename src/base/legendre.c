#include "base/legendre.h"

#include "base/gauss.h"

void dyh_legendre_init(dyh_legendre *rule, int count)
{
    rule->count = count;
    dyh_gauss_legendre(count, rule->node, rule->weight);
    for (int j = 0; j < count; j++) {
        double polynomial[DYH_MAX_LEGENDRE_NODES];
        double product = 1;
        dyh_legendre_values((size_t)count, 2 * rule->node[j] - 1, polynomial);
        for (int k = 0; k < count; k++) {
            rule->to_mode[k][j] = (2 * k + 1) * rule->weight[j] * polynomial[k];
            product *= k == j ? 1 : rule->node[j] - rule->node[k];
        }
        rule->lagrange_scale[j] = 1 / product;
    }
}

void dyh_legendre_basis(const dyh_legendre *rule, double t, double *basis)
{
    double below = 1;
    for (int j = 0; j < rule->count; j++) {
        basis[j] = below * rule->lagrange_scale[j];
        below *= t - rule->node[j];
    }
    double above = 1;
    for (int j = rule->count - 1; j >= 0; j--) {
        basis[j] *= above;
        above *= t - rule->node[j];
    }
}
