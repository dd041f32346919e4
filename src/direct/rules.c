#include "direct/rules.h"

#include <math.h>

#include "base/gauss.h"

static const int ladder[DYH_RULE_LEVELS] = {1,  4,  5,  6,  7,  8,  10,  12,  14,           16,
                                            20, 24, 32, 48, 64, 96, 128, 192, DYH_MAX_NODES};

void dyh_polynomials(const dyh_rules *rules, int n, double x, double *value)
{
    double previous = 0;
    value[0] = 1;
    for (int j = 1; j < n; j++) {
        value[j] =
            ((2 * x - 1) * value[j - 1] - rules->step[j - 1] * previous) * rules->inverse_step[j];
        previous = value[j - 1];
    }
}

static void rule_init(const dyh_rules *rules, dyh_rule *rule, int nodes)
{
    rule->nodes = nodes;
    dyh_gauss_legendre(nodes, rule->node, rule->weight);
    for (int k = 0; k < nodes; k++) {
        double polynomial[DYH_MAX_NODES];
        dyh_polynomials(rules, nodes, rule->node[k], polynomial);
        for (int j = 0; j < DYH_NULL_RULES; j++) {
            rule->null[j][k] = nodes < DYH_NULL_RULES ? 0 : polynomial[nodes - 1 - j];
        }
    }
}

void dyh_rules_init(dyh_rules *rules, int most_nodes)
{
    rules->step[0] = rules->inverse_step[0] = 0;
    for (int j = 1; j < DYH_MAX_NODES; j++) {
        rules->step[j] = j / sqrt(4.0 * j * j - 1);
        rules->inverse_step[j] = 1 / rules->step[j];
    }
    for (int level = 0; level < DYH_RULE_LEVELS && ladder[level] <= most_nodes; level++) {
        rule_init(rules, &rules->level[level], ladder[level]);
    }
}

int dyh_rule_level(double nodes)
{
    int level = 1;
    while (level < DYH_RULE_LEVELS - 1 && ladder[level] < nodes) {
        level++;
    }
    return level;
}
