/* With X the matched sigma_UL less the V+jet that the bins hold, the addition is A_i X, and a rest
 * that vanishes where A_i is the plain ratio. X is a small difference, which the rough tables of
 * the A_i cannot give. So only its change across the strip is theirs, and its mean is that of the
 * bins.
 *
 * The lanes run over qT/m. */
#include "total/angular_strips.h"

#include <float.h>

#include "total/matching_simd.h"

/* The square of how much the modes in y fall from one to the next is taken to be at least this. */
static const double LEAST_FALL = 0.05;

typedef struct {
    const dyh_strips *strips;
    size_t first_node, first_lane;
    dyh_vec turn_off, subtracted, fade[DYH_MAX_RANGE_NODES];
    double counted; /* 1 if the bins hold V+jet, and otherwise 0 */

    /* At each node. The coefficients are times the fade. */
    dyh_helicity_lanes first[DYH_MAX_RANGE_NODES], second[DYH_MAX_RANGE_NODES];
    dyh_vec coefficients[DYH_MAX_RANGE_NODES][DYH_ANGULAR_HELICITIES];
    dyh_vec rest[DYH_MAX_RANGE_NODES][DYH_ANGULAR_HELICITIES];
    dyh_vec excess[DYH_MAX_RANGE_NODES]; /* X */
} strip;

static dyh_vec lanes_of(const strip *work, const double *along_ratio)
{
    return dyh_load(along_ratio + work->first_lane);
}

/* Reads V+jet at a node with this share of its last terms taken away, and returns the remainder. */
static dyh_vec read_node(strip *work, int node, double taken)
{
    const size_t count = work->strips->components;
    dyh_along_ratio *values = work->strips->recoil + (work->first_node + (size_t)node) * 2 * count;
    for (size_t k = DYH_FIRST_POWERS; k < count; k++) {
        const bool is_first = k < DYH_SECOND_POWERS;
        dyh_helicity_lanes *power = is_first ? &work->first[node] : &work->second[node];
        power->of[dyh_coefficient_helicity(k)] =
            lanes_of(work, values[k]) - taken * lanes_of(work, values[count + k]);
    }
    return lanes_of(work, values[0]) - taken * lanes_of(work, values[count]);
}

static void integrate(strip *work, double taken, dyh_vec added[DYH_ANGULAR_HELICITIES])
{
    const dyh_legendre *rule = work->strips->rule;
    dyh_vec subtracted[DYH_MAX_RANGE_NODES];
    dyh_vec shift = work->subtracted;
    for (int n = 0; n < rule->count; n++) {
        const dyh_vec remainder = read_node(work, n, taken);
        subtracted[n] = work->counted > 0
                            ? work->first[n].of[DYH_UL] + work->second[n].of[DYH_UL] - remainder
                            : remainder;
        shift -= rule->weight[n] * subtracted[n];
    }
    memset(added, 0, DYH_ANGULAR_HELICITIES * sizeof *added);
    for (int n = 0; n < rule->count; n++) {
        const dyh_helicity_lanes *first = &work->first[n];
        const dyh_helicity_lanes *second = &work->second[n];
        const dyh_vec resummed =
            lanes_of(work, work->strips->resummed[2 * (work->first_node + (size_t)n)]);
        const dyh_per_power per = dyh_per_power_of(first->of[DYH_UL], second->of[DYH_UL]);
        const dyh_vec counted = work->counted * (first->of[DYH_UL] + second->of[DYH_UL]);
        work->excess[n] =
            work->turn_off * (resummed + (1 - 2 * work->counted) * (subtracted[n] + shift));
        for (size_t k = 0; k < DYH_ANGULAR_HELICITIES; k++) {
            const int i = dyh_angular_helicity(k);
            const dyh_vec coefficient =
                work->fade[n] * dyh_matched_coefficient(first, second, per, i);
            work->coefficients[n][k] = coefficient;
            work->rest[n][k] = coefficient * counted +
                               (1 - work->counted - work->fade[n]) * (first->of[i] + second->of[i]);
            added[k] += rule->weight[n] * (coefficient * work->excess[n] + work->rest[n][k]);
        }
    }
}

/* The rule is exact if the A_i are constant. Its error is about the product of the modes that
 * follow the highest of each factor. The rest has the shape of V+jet. */
static dyh_vec error_of_rule(const strip *work)
{
    const dyh_legendre *rule = work->strips->rule;
    const double *highest = rule->to_mode[rule->count - 1];
    dyh_vec excess = {0};
    dyh_vec mean = dyh_splat(DBL_MIN); /* of V+jet, and then its slope and its highest mode */
    dyh_vec slope = {0};
    dyh_vec shape = {0};
    for (int n = 0; n < rule->count; n++) {
        const dyh_vec own = dyh_abs(work->first[n].of[DYH_UL]);
        excess += highest[n] * work->excess[n];
        mean += rule->weight[n] * own;
        slope += rule->to_mode[1][n] * own;
        shape += highest[n] * own;
    }
    slope /= mean;
    shape /= mean;
    dyh_vec product = {0};
    for (size_t k = 0; k < DYH_ANGULAR_HELICITIES; k++) {
        dyh_vec coefficient = {0};
        dyh_vec rest = {0};
        for (int n = 0; n < rule->count; n++) {
            coefficient += highest[n] * work->coefficients[n][k];
            rest += highest[n] * work->rest[n][k];
        }
        product = dyh_max(product, dyh_abs(coefficient * excess) + dyh_abs(rest * shape));
    }
    const double per_norm = 1.0 / (2 * rule->count - 1);
    return product * per_norm * dyh_min(LEAST_FALL + slope * slope * per_norm, dyh_splat(1));
}

/* Most of the tables' errors cancel in a ratio, so theirs is found by leaving out their last terms.
 */
static void integrate_strip(strip *work, size_t index, dyh_along_ratio means[DYH_STRIP_FIGURES])
{
    const dyh_strips *strips = work->strips;
    const dyh_legendre *rule = strips->rule;
    work->first_node = index * (size_t)rule->count;
    work->subtracted = lanes_of(work, strips->subtracted[2 * index]);
    dyh_vec of_excess = lanes_of(work, strips->subtracted[2 * index + 1]);
    for (int n = 0; n < rule->count; n++) {
        const size_t node = work->first_node + (size_t)n;
        work->fade[n] = dyh_edge_fade(lanes_of(work, strips->edge) - fabs(strips->y[node]),
                                      lanes_of(work, strips->qt_over_m));
        of_excess += rule->weight[n] * lanes_of(work, strips->resummed[2 * node + 1]);
    }
    dyh_vec rougher[DYH_ANGULAR_HELICITIES];
    dyh_vec figures[DYH_STRIP_FIGURES] = {{0}};
    integrate(work, 1, rougher);
    integrate(work, 0, figures);
    figures[DYH_OF_STRIP_RULE] = error_of_rule(work);
    for (size_t k = 0; k < DYH_ANGULAR_HELICITIES; k++) {
        dyh_vec size = {0};
        for (int n = 0; n < rule->count; n++) {
            size += rule->weight[n] * dyh_abs(work->coefficients[n][k]);
        }
        figures[DYH_OF_UNPOLARISED] =
            dyh_max(figures[DYH_OF_UNPOLARISED], size * work->turn_off * of_excess);
        figures[DYH_OF_COEFFICIENT_TABLES] =
            dyh_max(figures[DYH_OF_COEFFICIENT_TABLES], dyh_abs(figures[k] - rougher[k]));
    }
    for (size_t k = 0; k < DYH_STRIP_FIGURES; k++) {
        dyh_store(means[k] + work->first_lane, figures[k]);
    }
}

void DYH_ISA_SYMBOL(dyh_integrate_strips)(const dyh_strips *strips,
                                          dyh_along_ratio (*means)[DYH_STRIP_FIGURES])
{
    strip work;
    work.strips = strips;
    work.counted = strips->qt_over_m[0] > DYH_VJET_START;
    memset(work.first, 0, (size_t)strips->rule->count * sizeof *work.first);
    memset(work.second, 0, (size_t)strips->rule->count * sizeof *work.second);
    for (work.first_lane = 0; work.first_lane < DYH_RATIOS_TOGETHER; work.first_lane += DYH_LANES) {
        work.turn_off = lanes_of(&work, strips->turn_off);
        for (size_t k = 0; k < strips->strips; k++) {
            integrate_strip(&work, k, means[k]);
        }
    }
}
