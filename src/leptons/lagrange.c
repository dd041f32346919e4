#include "leptons/lagrange.h"

#include "base/legendre.h"

enum { NODES = DYH_LAGRANGE_NODES };

/* Multiplies out the polynomial that is 1 at node k, and integrates it. */
static void expand(dyh_lagrange *basis, int k)
{
    basis->value[0][k] = 1;
    for (int j = 0; j < basis->count; j++) {
        for (int power = NODES - 1; j != k && power >= 0; power--) {
            const double lower = power > 0 ? basis->value[power - 1][k] : 0;
            basis->value[power][k] = (lower - basis->node[j] * basis->value[power][k]) /
                                     (basis->node[k] - basis->node[j]);
        }
    }
    for (int power = 0; power < NODES; power++) {
        basis->integral[power + 1][k] = basis->value[power][k] / (power + 1);
        basis->integral[0][k] += (power % 2 == 0 ? 1 : -1) * basis->integral[power + 1][k];
    }
}

void dyh_lagrange_init(dyh_lagrange *basis, int count)
{
    *basis = (dyh_lagrange){.count = count};
    dyh_legendre rule;
    dyh_legendre_init(&rule, count);
    for (int k = 0; k < count; k++) {
        basis->node[k] = 2 * rule.node[k] - 1;
        basis->weight[k] = 2 * rule.weight[k];
        basis->last[0][k] = rule.to_mode[count - 1][k];
        basis->last[1][k] = rule.to_mode[count - 2][k];
    }
    for (int k = 0; k < count; k++) {
        expand(basis, k);
    }
}

void dyh_lagrange_values(const dyh_lagrange *basis, double x, double values[NODES])
{
    double sum[NODES] = {0};
    for (int power = NODES - 1; power >= 0; power--) {
#pragma GCC unroll 8
        for (int k = 0; k < NODES; k++) {
            sum[k] = sum[k] * x + basis->value[power][k];
        }
    }
    for (int k = 0; k < NODES; k++) {
        values[k] = sum[k];
    }
}
