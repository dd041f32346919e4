#include "direct/rules.h"

#include <math.h>

#include "base/gauss.h"

static const int LADDER[DYH_RULE_LEVELS] = {
    1, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 32, 48, 64, 96, 128, 192, DYH_MAX_RULE_NODES};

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
        double polynomial[DYH_MAX_RULE_NODES];
        dyh_polynomials(rules, nodes, rule->node[k], polynomial);
        for (int j = 0; j < DYH_NULL_RULES; j++) {
            rule->null[j][k] = nodes < DYH_NULL_RULES ? 0 : polynomial[nodes - 1 - j];
        }
    }
}

void dyh_rules_init(dyh_rules *rules, int most_nodes)
{
    rules->step[0] = rules->inverse_step[0] = 0;
    for (int j = 1; j < DYH_MAX_RULE_NODES; j++) {
        rules->step[j] = j / sqrt(4.0 * j * j - 1);
        rules->inverse_step[j] = 1 / rules->step[j];
    }
    for (int level = 0; level < DYH_RULE_LEVELS && LADDER[level] <= most_nodes; level++) {
        rule_init(rules, &rules->level[level], LADDER[level]);
    }
}

int dyh_rule_level(double nodes)
{
    int level = 1;
    while (level < DYH_RULE_LEVELS - 1 && LADDER[level] < nodes) {
        level++;
    }
    return level;
}

int dyh_first_level(double precision, double length)
{
    /* The nodes must follow the coefficients of e^x on the interval down to the precision. */
    double coefficient = 1;
    int degree = 0;
    while (coefficient > precision && degree < 14) {
        degree++;
        coefficient *= length / (4 * degree);
    }
    return dyh_rule_level(degree + 2);
}
