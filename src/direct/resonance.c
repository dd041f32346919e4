#include "direct/resonance.h"

#include <math.h>

static double peak(const dyh_resonance *resonance, double log_m)
{
    double product[DYH_PRODUCTS];
    dyh_propagator_products(resonance, exp(log_m), product);
    return product[DYH_VV];
}

/* The integrals of |D_V|^2 times each orthonormal polynomial of the side. */
static void find_moments(const dyh_resonance *resonance, const dyh_rules *rules,
                         const dyh_box_side *side, int count, double *moment)
{
    const dyh_rule *rule = &rules->level[dyh_rule_level(2 * DYH_MAX_SIDE_NODES)];
    const double pole = log(resonance->mass);
    const double half_width = resonance->width / (2 * resonance->mass);
    const double length = side->high - side->low;
    for (int j = 0; j < count; j++) {
        moment[j] = 0;
    }
    /* Panels that stay well clear of the complex pole. */
    double from = 0;
    while (from < 1) {
        const double distance = hypot(side->low + length * from - pole, half_width);
        const double to = fmin(from + 0.7 * distance / length, 1);
        for (int k = 0; k < rule->nodes; k++) {
            const double t = from + (to - from) * rule->node[k];
            const double weight =
                length * (to - from) * rule->weight[k] * peak(resonance, side->low + length * t);
            double polynomial[DYH_MAX_SIDE_NODES];
            dyh_polynomials(rules, count, t, polynomial);
            for (int j = 0; j < count; j++) {
                moment[j] += weight * polynomial[j];
            }
        }
        from = to;
    }
}

void dyh_resonance_weights(const dyh_resonance *resonance, const dyh_rules *rules,
                           const dyh_box_side *side, double *weight, double *smooth)
{
    const dyh_rule *rule = &rules->level[side->level];
    double moment[DYH_MAX_SIDE_NODES] = {0};
    find_moments(resonance, rules, side, rule->nodes, moment);
    for (int k = 0; k < rule->nodes; k++) {
        double polynomial[DYH_MAX_SIDE_NODES];
        dyh_polynomials(rules, rule->nodes, rule->node[k], polynomial);
        double projected = 0;
        for (int j = 0; j < rule->nodes; j++) {
            projected += moment[j] * polynomial[j];
        }
        const double plain = rule->weight[k] / peak(resonance, dyh_side_node(side, rule, k));
        weight[k] = plain * projected;
        smooth[k] = plain * moment[0];
    }
}
