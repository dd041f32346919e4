#include "leptons/acceptance.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/error.h"
#include "base/sort.h"

/* marks[0] and marks[1] are for the leptons. Each holds, ascending and with both signs, the finite
 * edges that concern it; `bins` is their number, and an infinite one ends the list. */
enum { BOSON = 2 };

/* ---- Setting up ------------------------------------------------------------------------------ */

static dyh_acceptance_side *side_of(dyh_acceptance *acceptance, dyh_observable_kind kind)
{
    const bool of_mass = kind == DYH_MOMENTUM || kind == DYH_ACOPLANARITY;
    return of_mass ? &acceptance->mass_side : &acceptance->rapidity_side;
}

/* Gives the side one more axis, which is slower than those that it has. */
static bool widen(dyh_acceptance_side *side, size_t bins, size_t stride_in_result)
{
    size_t *offset = calloc(side->bins * bins, sizeof *offset);
    for (size_t k = 0; offset != NULL && k < side->bins * bins; k++) {
        offset[k] = (side->offset != NULL ? side->offset[k % side->bins] : 0) +
                    k / side->bins * stride_in_result;
    }
    free(side->offset);
    *side = (dyh_acceptance_side){side->bins * bins, offset};
    return offset != NULL;
}

static void add_condition(dyh_acceptance *acceptance, dyh_observable observable, dyh_axis axis)
{
    const dyh_observable_facts *facts = dyh_observable_info(observable);
    dyh_conditions *list = &acceptance->conditions[facts->kind];
    list->items[list->count++] =
        (dyh_condition){facts, axis, side_of(acceptance, facts->kind)->bins,
                        observable == DYH_PHI && axis.edges[0] >= 0};
    acceptance->most_ranges += 4 * (axis.bins + 1);
    if (facts->kind == DYH_DECAY_ANGLE ? acceptance->convention == DYH_CONVENTION_FIXED
                                       : facts->least < 0) {
        acceptance->symmetric = false;
    }
    if (observable == DYH_PHI) {
        acceptance->helicities = DYHEL_HELICITIES;
    }
}

static bool add_marks(dyh_axis *marks, const double *edges, size_t count)
{
    double *all = realloc(marks->edges, (marks->bins + 2 * count + 1) * sizeof *all);
    if (all == NULL) {
        return false;
    }
    size_t total = marks->bins;
    for (size_t k = 0; k < count; k++) {
        if (isfinite(edges[k])) {
            all[total++] = edges[k];
            all[total++] = -edges[k];
        }
    }
    dyh_sort_numbers(all, total);
    *marks = (dyh_axis){all, 0};
    for (size_t k = 0; k < total; k++) {
        if (k == 0 || all[k] > all[marks->bins - 1] + DYH_SAME_EDGE) {
            all[marks->bins++] = all[k];
        }
    }
    all[marks->bins] = INFINITY;
    return true;
}

static bool find_marks(dyh_acceptance *acceptance)
{
    const dyh_axis *rapidities = &acceptance->binning->axes[DYHEL_AXIS_Y];
    const dyh_conditions *etas = &acceptance->conditions[DYH_PSEUDORAPIDITY];
    const double zero = 0; /* where the angles turn round */
    const bool has_angles = acceptance->conditions[DYH_DECAY_ANGLE].count > 0;
    bool done = add_marks(&acceptance->marks[BOSON], rapidities->edges, rapidities->bins + 1) &&
                add_marks(&acceptance->marks[BOSON], &zero, has_angles);
    for (int lepton = 0; lepton < 2; lepton++) {
        done = done && add_marks(&acceptance->marks[lepton], NULL, 0);
        for (const dyh_condition *eta = etas->items; eta < etas->items + etas->count; eta++) {
            if (eta->facts->reads[lepton]) {
                /* Nothing changes where an |eta| touches 0. */
                const size_t first = eta->axis.edges[0] == eta->facts->least;
                done = done && add_marks(&acceptance->marks[lepton], eta->axis.edges + first,
                                         eta->axis.bins + 1 - first);
            }
        }
    }
    return done;
}

dyhel_status dyh_acceptance_init(dyh_acceptance *acceptance, const dyh_process *process,
                                 const dyh_binning *binning, const dyh_selection *selection,
                                 dyhel_error *error)
{
    const size_t rapidities = binning->axes[DYHEL_AXIS_Y].bins;
    const double *y_edges = binning->axes[DYHEL_AXIS_Y].edges;
    *acceptance = (dyh_acceptance){
        .boson = process->boson,
        .convention = process->convention,
        .binning = binning,
        .lepton_bins = dyh_selection_bins(selection),
        .mass_side.bins = 1,
        .rapidity_side.bins = 1,
        .symmetric = binning->abs_y || (rapidities == 1 && y_edges[0] == -y_edges[1]),
        .from_origin =
            dyh_axis_low(&binning->axes[DYHEL_AXIS_QT]) == 0 && dyh_qt_cut(process, 1) == 0,
        .helicities = DYH_T_EVEN,
        .most_ranges = 2 * rapidities + 4};
    bool done = widen(&acceptance->mass_side, 1, 0) &&
                widen(&acceptance->rapidity_side, rapidities,
                      binning->axes[DYHEL_AXIS_QT].bins * acceptance->lepton_bins);
    size_t stride = 1;
    for (int k = DYH_OBSERVABLES - 1; done && k >= 0; k--) {
        const dyh_observable observable = (dyh_observable)k;
        const dyh_observable partner = dyh_observable_partner(process->boson, observable);
        if (selection->cuts[k].bins > 0) {
            add_condition(acceptance, observable, selection->cuts[k]);
        }
        if (selection->cuts[k].bins > 0 && partner != observable) {
            add_condition(acceptance, partner, selection->cuts[k]);
        }
        if (selection->bins[k].bins > 0) {
            add_condition(acceptance, observable, selection->bins[k]);
            done = widen(side_of(acceptance, dyh_observable_info(observable)->kind),
                         selection->bins[k].bins, stride);
            stride *= selection->bins[k].bins;
        }
    }
    return done && find_marks(acceptance) ? DYHEL_OK : DYH_NO_MEMORY(error);
}

void dyh_acceptance_clear(dyh_acceptance *acceptance)
{
    free(acceptance->mass_side.offset);
    free(acceptance->rapidity_side.offset);
    for (int k = 0; k <= BOSON; k++) {
        free(acceptance->marks[k].edges);
    }
    *acceptance = (dyh_acceptance){0};
}

/* ---- Ranges ---------------------------------------------------------------------------------- */

/* Most axes here are cuts, which need no search. */
static size_t bin_on(const dyh_axis *axis, double value)
{
    return axis->bins > 1 ? dyh_axis_find(axis, value) : 0;
}

/* Cuts [low, high] wherever unit[k] times it meets an edge of condition k. */
static size_t split_at_edges(const dyh_conditions *list, const double *unit, double low,
                             double high, dyh_accepted_range *ranges)
{
    double per_unit[2 * DYH_OBSERVABLES];
    size_t place[2 * DYH_OBSERVABLES];
    for (int k = 0; k < list->count; k++) {
        const dyh_axis *axis = &list->items[k].axis;
        per_unit[k] = 1 / unit[k];
        const double ends[2] = {axis->edges[0] * per_unit[k],
                                axis->edges[axis->bins] * per_unit[k]};
        low = ends[0] > low ? ends[0] : low;
        high = ends[1] < high ? ends[1] : high;
    }
    if (!(low < high)) {
        return 0;
    }
    for (int k = 0; k < list->count; k++) {
        place[k] = bin_on(&list->items[k].axis, low * unit[k]);
    }
    size_t count = 0;
    while (low < high) {
        double end = high;
        size_t bin = 0;
        for (int k = 0; k < list->count; k++) {
            const double *upper = list->items[k].axis.edges + 1;
            while (upper[place[k]] * per_unit[k] <= low) {
                place[k]++;
            }
            const double next = upper[place[k]] * per_unit[k];
            end = next < end ? next : end;
            bin += place[k] * list->items[k].stride;
        }
        ranges[count++] = (dyh_accepted_range){low, end, {(long)bin, DYH_REJECTED}};
        low = end;
    }
    return count;
}

size_t dyh_accepted_masses(const dyh_acceptance *acceptance, const dyh_lepton_pair *pair,
                           double low, double high, dyh_accepted_range *ranges)
{
    const dyh_conditions *list = &acceptance->conditions[DYH_MOMENTUM];
    double unit[2 * DYH_OBSERVABLES];
    for (int k = 0; k < list->count; k++) {
        unit[k] = list->items[k].facts->value(pair);
    }
    return split_at_edges(list, unit, low, high, ranges);
}

size_t dyh_accepted_phi_stars(const dyh_acceptance *acceptance, double low, double high,
                              dyh_accepted_range *ranges)
{
    const double unit[2 * DYH_OBSERVABLES] = {1, 1}; /* a cut and an axis */
    return split_at_edges(&acceptance->conditions[DYH_ACOPLANARITY], unit, low, high, ranges);
}

static bool holds(const dyh_axis *axis, double value)
{
    return value >= axis->edges[0] && value < axis->edges[axis->bins];
}

/* Adds to `bin` the place of the pair on each condition. */
static long place_on(const dyh_conditions *list, const dyh_lepton_pair *pair, long bin)
{
    for (int k = 0; bin != DYH_REJECTED && k < list->count; k++) {
        const dyh_condition *condition = &list->items[k];
        double value = condition->facts->value(pair);
        if (condition->wraps && value < 0) {
            value += 2 * DYH_PI;
        }
        bin = holds(&condition->axis, value)
                  ? bin + (long)(bin_on(&condition->axis, value) * condition->stride)
                  : DYH_REJECTED;
    }
    return bin;
}

/* The bin of the pair when boosted to y and then, if `mirror` is -1, turned about the x axis. */
static long rapidity_bin(const dyh_acceptance *acceptance, const dyh_lepton_pair *at_rest, double y,
                         double mirror)
{
    const dyh_axis *rapidities = &acceptance->binning->axes[DYHEL_AXIS_Y];
    const double binned = acceptance->binning->abs_y ? fabs(y) : mirror * y;
    if (!holds(rapidities, binned)) {
        return DYH_REJECTED;
    }
    dyh_lepton_pair pair = *at_rest;
    pair.eta[0] = mirror * (at_rest->eta[0] + y);
    pair.eta[1] = mirror * (at_rest->eta[1] + y);
    long bin = (long)bin_on(rapidities, binned);
    if (acceptance->conditions[DYH_DECAY_ANGLE].count > 0) {
        /* The angles have the signs of the harmonics cos(theta) and sin(theta) sin(phi). */
        const bool backward = mirror * y < 0;
        pair.cos_theta *= mirror * dyh_convention_sign(acceptance->convention, DYH_H4, backward);
        pair.phi *= mirror * dyh_convention_sign(acceptance->convention, DYH_H7, backward);
        bin = place_on(&acceptance->conditions[DYH_DECAY_ANGLE], &pair, bin);
    }
    return place_on(&acceptance->conditions[DYH_PSEUDORAPIDITY], &pair, bin);
}

size_t dyh_accepted_rapidities(const dyh_acceptance *acceptance, const dyh_lepton_pair *pair,
                               bool mirrored, double low, double high, dyh_accepted_range *ranges)
{
    const double shift[3] = {pair->eta[0], pair->eta[1], 0};
    const double *mark[3] = {acceptance->marks[0].edges, acceptance->marks[1].edges,
                             acceptance->marks[BOSON].edges};
    size_t count = 0;
    while (low < high) {
        dyh_accepted_range range = {low, high, {DYH_REJECTED, DYH_REJECTED}};
        for (int k = 0; k <= BOSON; k++) {
            while (*mark[k] - shift[k] <= low) {
                mark[k]++;
            }
            range.high = *mark[k] - shift[k] < range.high ? *mark[k] - shift[k] : range.high;
        }
        const double middle = (low + range.high) / 2;
        range.bin[0] = rapidity_bin(acceptance, pair, middle, 1);
        if (mirrored) {
            range.bin[1] =
                acceptance->symmetric ? range.bin[0] : rapidity_bin(acceptance, pair, middle, -1);
        }
        dyh_accepted_range *last = count > 0 ? &ranges[count - 1] : NULL;
        if (last != NULL && last->high == low && last->bin[0] == range.bin[0] &&
            last->bin[1] == range.bin[1]) {
            last->high = range.high;
        } else if (range.bin[0] != DYH_REJECTED || range.bin[1] != DYH_REJECTED) {
            ranges[count++] = range;
        }
        low = range.high;
    }
    return count;
}

/* ---- Bounds ---------------------------------------------------------------------------------- */

double dyh_acceptance_least_pt(const dyh_acceptance *acceptance, int lepton)
{
    const dyh_conditions *list = &acceptance->conditions[DYH_MOMENTUM];
    double least_pt = 0;
    for (int k = 0; k < list->count; k++) {
        if (list->items[k].facts->bounds[lepton]) {
            least_pt = fmax(least_pt, dyh_axis_low(&list->items[k].axis));
        }
    }
    return least_pt;
}

double dyh_acceptance_eta_reach(const dyh_acceptance *acceptance, int lepton, double m_high)
{
    const double least_pt = dyh_acceptance_least_pt(acceptance, lepton);
    return least_pt > 0 ? asinh(m_high / (2 * least_pt)) : INFINITY;
}

double dyh_acceptance_y_reach(const dyh_acceptance *acceptance, double m_high)
{
    const dyh_conditions *list = &acceptance->conditions[DYH_PSEUDORAPIDITY];
    double eta[2] = {INFINITY, INFINITY};
    double reach = INFINITY;
    for (int lepton = 0; lepton < 2; lepton++) {
        for (int k = 0; k < list->count; k++) {
            const dyh_axis *axis = &list->items[k].axis;
            if (list->items[k].facts->bounds[lepton]) {
                eta[lepton] = fmin(eta[lepton], fmax(-dyh_axis_low(axis), dyh_axis_high(axis)));
            }
        }
        reach = fmin(reach, eta[lepton] + dyh_acceptance_eta_reach(acceptance, lepton, m_high));
    }
    return fmin(reach, fmax(eta[0], eta[1])); /* the boson lies between its leptons */
}

static double highest_lower_edge(const dyh_conditions *list)
{
    double highest = 0;
    for (const dyh_condition *item = list->items; item < list->items + list->count; item++) {
        highest = fmax(highest, item->axis.edges[item->axis.bins - 1]);
    }
    return highest;
}

double dyh_acceptance_last_onset(const dyh_acceptance *acceptance, double m)
{
    const dyh_axis *qt = &acceptance->binning->axes[DYHEL_AXIS_QT];
    const double momentum = highest_lower_edge(&acceptance->conditions[DYH_MOMENTUM]);
    return fmax(fmax(qt->edges[qt->bins - 1], momentum) / m,
                highest_lower_edge(&acceptance->conditions[DYH_ACOPLANARITY]));
}

int dyh_acceptance_sole_eta(const dyh_acceptance *acceptance)
{
    const dyh_axis *marks = acceptance->marks;
    if (marks[BOSON].bins > 0 || (marks[0].bins > 0) == (marks[1].bins > 0)) {
        return -1;
    }
    return marks[0].bins > 0 ? 0 : 1;
}
