#include "leptons/lattice.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/error.h"
#include "base/sort.h"
#include "leptons/fibonacci.h"

static const double LN_GOLDEN_RATIO = 0.48121182505960344;

/* The qT/m for which the charts are made, if all nodes share them. */
static const double USUAL_RATIO = 0.05;

/* Lines converge slowly in phi*, so they get only this part of its first bin. */
static const double SHARE_OF_LINES = 0.25;

/* Beyond this qT/m, so little is left that a step does no harm. */
static const double FAR_RATIO = 4;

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

/* On a surface of fixed phi*, edges in the angles or in qT would be steps. With bins in a momentum,
 * surfaces gain nothing. */
static bool suits_surfaces(const dyh_acceptance *acceptance, const dyh_axis *masses)
{
    const dyh_conditions *momenta = &acceptance->conditions[DYH_MOMENTUM];
    bool suits =
        acceptance->conditions[DYH_ACOPLANARITY].count > 0 &&
        acceptance->conditions[DYH_DECAY_ANGLE].count == 0 && acceptance->from_origin &&
        acceptance->binning->axes[DYHEL_AXIS_QT].edges[1] > FAR_RATIO * dyh_axis_high(masses);
    for (int k = 0; k < momenta->count; k++) {
        suits &= momenta->items[k].axis.bins == 1;
    }
    return suits;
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
    lattice->surfaces_start = INFINITY;
    if (suits_surfaces(acceptance, masses)) {
        /* They start above the panel from qT = 0. */
        lattice->surfaces_start = lattice->least_phi_star =
            fmin(SHARE_OF_LINES * lattice->least_phi_star, 2 * DYH_ORIGIN_TOP);
    }
    lattice->least_pt =
        fmin(dyh_acceptance_least_pt(acceptance, 0), dyh_acceptance_least_pt(acceptance, 1)) /
        dyh_axis_high(masses);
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

typedef struct {
    uint64_t seed;
    dyh_direction_visitor visit;
    void *data;
    bool going;
} tour;

static void visit_chart(tour *job, dyh_chart_map map, const void *chart, int level)
{
    dyh_fibonacci_lattice lattice = dyh_fibonacci_start(level, &job->seed);
    dyh_lattice_point point;
    while (job->going && dyh_fibonacci_next(&lattice, &point)) {
        dyh_direction direction;
        const double weight = point.weight * map(chart, point.u, point.v, &direction);
        job->going = weight == 0 || job->visit(job->data, &direction, weight);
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
