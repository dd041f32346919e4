#include "leptons/lattice.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/error.h"
#include "base/sort.h"

static const double LN_GOLDEN_RATIO = 0.48121182505960344;

/* The ramps thin out the points between them, so they are no longer than the lattice needs. */
static const double RAMP_IN_SPACINGS = 6;

/* The qT/m for which the charts are made, if all nodes share them. */
static const double USUAL_RATIO = 0.015;

/* However small a rectangle is, its lattice is at most this many levels below the rule's. */
enum { DEEPEST_DISCOUNT = 4 };

static double fold_theta(double cos_theta)
{
    return acos(fmin(fabs(cos_theta), 1));
}

static double fold_phi(double phi)
{
    return fabs(phi) > DYH_PI ? fabs(2 * DYH_PI - fabs(phi)) : fabs(phi);
}

/* The edges of the conditions on one angle, folded into [0, end], with `extra` among them. */
static bool collect(dyh_axis *axis, const dyh_acceptance *acceptance, dyh_observable angle,
                    double (*fold)(double), double end, double extra)
{

    const dyh_conditions *list = &acceptance->conditions[DYH_DECAY_ANGLE];
    double *edges = malloc((acceptance->most_ranges + 3) * sizeof *edges);
    if (edges == NULL) {
        return false;
    }
    size_t count = 0;
    edges[count++] = 0;
    edges[count++] = extra;
    edges[count++] = end;
    for (const dyh_condition *item = list->items; item < list->items + list->count; item++) {
        for (size_t k = 0; item->facts == dyh_observable_info(angle) && k <= item->axis.bins; k++) {
            edges[count++] = fmin(fold(item->axis.edges[k]), end);
        }
    }
    dyh_sort_numbers(edges, count);
    *axis = (dyh_axis){edges, 0};
    for (size_t k = 1; k < count; k++) {
        if (edges[k] > edges[axis->bins] + DYH_SAME_EDGE) {
            edges[++axis->bins] = edges[k];
        }
    }
    return true;
}

/* The charts follow the momentum with the most edges, if it is the pT of one lepton. The same lower
 * cut on both leptons is one on the subleading. */
static void choose_charts(dyh_lattice *lattice, const dyh_acceptance *acceptance,
                          const dyh_axis *masses)
{
    const dyh_conditions *list = &acceptance->conditions[DYH_MOMENTUM];
    const dyh_condition *chosen = list->items;
    if (list->count == 0 || acceptance->conditions[DYH_DECAY_ANGLE].count > 0 ||
        acceptance->conditions[DYH_ACOPLANARITY].count > 0) {
        return;
    }
    for (const dyh_condition *item = list->items; item < list->items + list->count; item++) {
        const bool is_better = item->facts->bounds[0] || item->facts->bounds[1];
        if (item->axis.bins + is_better > chosen->axis.bins) {
            chosen = item;
        }
    }
    const dyh_observable_facts *facts = chosen->facts;
    const double m_high = dyh_axis_high(masses);
    const double reach = dyh_acceptance_eta_reach(acceptance, 0, m_high);
    dyh_pt_chart *chart = &lattice->momenta;
    chart->pt[0] = dyh_axis_low(&chosen->axis) / m_high;
    chart->pt[1] = dyh_axis_high(&chosen->axis) / dyh_axis_low(masses);
    chart->antifermion = facts->reads[0] == (acceptance->boson == DYH_BOSON_WPLUS);
    if (facts == dyh_observable_info(DYH_LEADING_PT)) {
        chart->rank = DYH_LEADING_RANK;
    } else if (facts == dyh_observable_info(DYH_SUBLEADING_PT) ||
               (chosen->axis.bins == 1 && isinf(chart->pt[1]) &&
                (facts->bounds[0] || facts->bounds[1]) &&
                reach == dyh_acceptance_eta_reach(acceptance, 1, m_high))) {
        chart->rank = DYH_SUBLEADING_RANK;
    }
    lattice->follows_pt = chart->rank != DYH_ANY_RANK || facts->reads[0] != facts->reads[1];
}

dyhel_status dyh_lattice_init(dyh_lattice *lattice, const dyh_acceptance *acceptance,
                              const dyh_axis *masses, dyhel_error *error)
{
    const dyh_conditions *list = &acceptance->conditions[DYH_ACOPLANARITY];
    *lattice = (dyh_lattice){.least_phi_star = INFINITY};
    for (int k = 0; k < list->count; k++) {
        const double *edges = list->items[k].axis.edges;
        lattice->least_phi_star = fmin(lattice->least_phi_star, edges[edges[0] > 0 ? 0 : 1]);
    }
    choose_charts(lattice, acceptance, masses);
    const double middle = isfinite(lattice->least_phi_star) ? DYH_PI / 2 : 0;
    return collect(&lattice->theta, acceptance, DYH_COS_THETA, fold_theta, DYH_PI / 2, 0) &&
                   collect(&lattice->phi, acceptance, DYH_PHI, fold_phi, DYH_PI, middle)
               ? DYHEL_OK
               : DYH_NO_MEMORY(error);
}

void dyh_lattice_clear(dyh_lattice *lattice)
{
    free(lattice->theta.edges);
    free(lattice->phi.edges);
    *lattice = (dyh_lattice){0};
}

/* The next of a fixed sequence of numbers in [0, 1): Steele, Lea and Flood's SplitMix. */
static double next_shift(uint64_t *state)
{
    uint64_t bits = *state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return (double)((bits ^ (bits >> 31U)) >> 11U) * 0x1p-53;
}

/* Makes the integrand periodic: the slope of this map of [0, 1) onto itself rises smoothly from
 * zero over the first `ramp` of it, and falls likewise at the end. */
static double flatten(double x, double ramp, double *slope)
{
    const double from_end = x < 0.5 ? x : 1 - x;
    const double u = from_end < ramp ? from_end / ramp : 1;
    const double covered =
        from_end < ramp ? ramp * u * u * u * u * (2.5 + u * (u - 3)) : from_end - ramp / 2;
    *slope *= u * u * u * (10 + u * (6 * u - 15)) / (1 - ramp);
    return x < 0.5 ? covered / (1 - ramp) : 1 - covered / (1 - ramp);
}

typedef struct {
    uint64_t seed;
    dyh_direction_visitor visit;
    void *data;
    bool going;
} tour;

static void visit_chart(tour *job, dyh_chart_map map, const void *chart, int level)
{
    size_t step = 1;
    size_t points = 1;
    for (int k = 2; k < level; k++) {
        points += step;
        step = points - step;
    }
    double shifts[2];
    for (int k = 0; k < 2; k++) {
        shifts[k] = next_shift(&job->seed);
    }
    const double ramp = fmin(RAMP_IN_SPACINGS / sqrt((double)points), 0.5);
    const double spacing = 1 / (double)points;
    for (size_t k = 0, j = 0; job->going && k < points; k++) {
        const double across = (double)j * spacing + shifts[1];
        double weight = spacing;
        const double u = flatten(((double)k + shifts[0]) * spacing, ramp, &weight);
        const double v = flatten(across < 1 ? across : across - 1, ramp, &weight);
        dyh_direction direction;
        weight *= map(chart, u, v, &direction);
        job->going = weight == 0 || job->visit(job->data, &direction, weight);
        j += j + step < points ? step : step - points;
    }
}

static void visit_angles(const dyh_lattice *lattice, dyh_lattice_rule rule, tour *job)
{
    for (size_t row = 0; row < lattice->theta.bins; row++) {
        for (size_t column = 0; column < lattice->phi.bins; column++) {
            const double *theta = lattice->theta.edges + row;
            const double *phi = lattice->phi.edges + column;
            /* Points go with the square root of the area, since small bins need them too. */
            const double area = (theta[1] - theta[0]) * (phi[1] - phi[0]) / (DYH_PI * DYH_PI / 2);
            const int discount = (int)fmin(-log(area) / 2 / LN_GOLDEN_RATIO, DEEPEST_DISCOUNT);
            /* phi* is about qT/m sin(phi), so its edges crowd towards phi = 0 and pi. */
            const dyh_angle_chart chart =
                dyh_angle_chart_of(theta, phi, lattice->least_phi_star / USUAL_RATIO);
            visit_chart(job, dyh_angle_chart_map, &chart, rule.level - discount);
        }
    }
}

static void visit_momenta(const dyh_lattice *lattice, dyh_lattice_rule rule, tour *job)
{
    dyh_pt_chart whole = lattice->momenta;
    whole.ratio = rule.ratio;
    dyh_pt_chart parts[DYH_MAX_PT_CHARTS];
    const size_t count = dyh_pt_chart_split(&whole, parts);
    const bool ranked = whole.rank != DYH_ANY_RANK;
    for (size_t k = 0; k < count; k++) {
        visit_chart(job, dyh_pt_chart_map, &parts[k], rule.level - 1 - ranked);
        parts[k].antifermion = !parts[k].antifermion;
        if (ranked) {
            visit_chart(job, dyh_pt_chart_map, &parts[k], rule.level - 1 - ranked);
        }
    }
}

void dyh_lattice_visit(const dyh_lattice *lattice, dyh_lattice_rule rule,
                       dyh_direction_visitor visit, void *data)
{
    tour job = {rule.seed, visit, data, true};
    /* Near qT = 0 the two kinds agree, and the errors of the first cancel between the nodes. */
    if (lattice->follows_pt && rule.panel.low > 0) {
        visit_momenta(lattice, rule, &job);
    } else {
        visit_angles(lattice, rule, &job);
    }
}
