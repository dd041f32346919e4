/* Bins in m, y and qT: Gauss rules, with the kernels interpolated between nodes in qT/m. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/partition.h"
#include "leptons/nodes.h"
#include "pineappl/measure.h"

enum { NODES = DYH_LAGRANGE_NODES };

/* Panels in ln(qT/m). The kernels' branch points are pi/2 away, which gives 4e-7. With the central
 * scale m, a node also holds the steep fall of the densities from m to mT. */
static const double WIDEST_PANEL = 1, WIDEST_WITH_FALL = 0.4, FALL_STARTS = 0.3;

/* The panels in m of leptons/nodes.h have to resolve an acceptance, and ours only a pole. */
static const double MASS_SPACING = 1.5;

typedef struct {
    const dyh_region *region;
    dyh_node_grid grid;
    dyh_partition log_ratio;
    size_t first_node; /* of those panels, after the nodes of the one from qT = 0 */
} bosons;

/* ---- Rapidities ------------------------------------------------------------------------------ */

/* Appends Gauss's rule for a range. */
static size_t add_rule(const bosons *own, double low, double high, double spacing, double factor,
                       size_t count, double *y, double *weights)
{
    static const double WIDEST = 1.2;
    const size_t room = DYH_MAX_MEASURED_RAPIDITIES / NODES / 2;
    const size_t panels =
        low < high ? (size_t)fmin(ceil((high - low) / (WIDEST * spacing)), (double)room) : 0;
    for (size_t k = 0; k < panels * NODES; k++, count++) {
        const size_t panel = k / NODES;
        const double half = (high - low) / (2 * (double)panels);
        y[count] = low + half * (2 * (double)panel + 1 + own->grid.basis.node[k % NODES]);
        weights[count] = factor * half * own->grid.basis.weight[k % NODES];
    }
    return count;
}

static size_t rapidity_rule(const dyh_measure *measure, size_t index, double spacing, double *y,
                            double *weights)
{
    const bosons *own = measure->data;
    const dyh_process *process = own->region->process;
    const dyh_bin bin = dyh_binning_bin(own->region->binning, index);
    const double m = bin.low[DYHEL_AXIS_M];
    const double qt = fmax(bin.low[DYHEL_AXIS_QT], dyh_qt_cut(process, m));
    const double cosh_reach = (process->sqrt_s + m * m / process->sqrt_s) / (2 * hypot(m, qt));
    const double reach = m < process->sqrt_s ? acosh(fmax(cosh_reach, 1)) : 0;
    const double low = bin.low[DYHEL_AXIS_Y];
    const double high = bin.high[DYHEL_AXIS_Y];
    /* The ranges of |y| on each side. */
    const double ahead[2] = {fmax(low, 0), fmin(high, reach)};
    const double behind[2] = {bin.abs_y ? ahead[0] : fmax(-high, 0),
                              bin.abs_y ? ahead[1] : fmin(-low, reach)};
    const int helicity = measure->helicity[0];
    double signs[2] = {dyh_convention_sign(process->convention, helicity, false),
                       dyh_convention_sign(process->convention, helicity, true)};
    if (!own->region->mirrored) {
        const size_t count = add_rule(own, ahead[0], ahead[1], spacing, signs[0], 0, y, weights);
        return add_rule(own, -behind[1], -behind[0], spacing, signs[1], count, y, weights);
    }
    signs[1] *= dyh_odd_in_beams(helicity) ? -1 : 1;
    if (ahead[0] == behind[0] && ahead[1] == behind[1]) {
        return add_rule(own, ahead[0], ahead[1], spacing, signs[0] + signs[1], 0, y, weights);
    }
    const size_t count = add_rule(own, ahead[0], ahead[1], spacing, signs[0], 0, y, weights);
    return add_rule(own, behind[0], behind[1], spacing, signs[1], count, y, weights);
}

static size_t list_rapidities(const dyh_measure *measure, size_t bin, double spacing, double *y)
{
    double weights[DYH_MAX_MEASURED_RAPIDITIES];
    return rapidity_rule(measure, bin, spacing, y, weights);
}

/* ---- Masses ---------------------------------------------------------------------------------- */

typedef struct {
    const dyh_measure *measure;
    dyh_mass_receiver receiver;
    size_t rapidities;
    double along_y[DYH_MAX_MEASURED_RAPIDITIES];
    double m, products[DYH_PRODUCTS]; /* the latter with the weight of that mass */
    double weights[DYH_MAX_MEASURED_RAPIDITIES * DYH_PRODUCTS];
} lister;

static void hand_over(lister *list, size_t node, double qt_over_m, double weight)
{
    const size_t products = list->measure->products;
    for (size_t k = 0; k < list->rapidities * products; k++) {
        list->weights[k] = weight * list->along_y[k / products] * list->products[k % products];
    }
    list->receiver.take(list->receiver.data,
                        &(dyh_weighted_mass){node, list->m, qt_over_m, list->weights});
}

static void list_ratios(lister *list, double low, double high)
{
    const dyh_measure *measure = list->measure;
    const bosons *own = measure->data;
    const dyh_lagrange *basis = &own->grid.basis;
    for (size_t k = 0; low == 0 && k < own->first_node; k++) {
        const dyh_measured_ratio *node = &measure->nodes[k];
        hand_over(list, k, node->ratio, node->ratio > 0 ? node->origin_weight / node->ratio : 1);
    }
    for (size_t panel = 0; panel < own->log_ratio.parts; panel++) {
        const double *edges = own->log_ratio.edges + panel;
        const double from = low > 0 ? fmax(edges[0], log(low)) : edges[0];
        const double half = (fmin(edges[1], log(high)) - from) / 2;
        for (int j = 0; half > 0 && j < NODES; j++) {
            const double log_ratio = from + half * (1 + basis->node[j]);
            double values[NODES];
            dyh_lagrange_values(basis, 2 * (log_ratio - edges[0]) / (edges[1] - edges[0]) - 1,
                                values);
            for (size_t k = 0; k < NODES; k++) {
                hand_over(list, own->first_node + panel * NODES + k, exp(log_ratio),
                          half * basis->weight[j] * values[k]);
            }
        }
    }
}

static void list_masses(const dyh_measure *measure, size_t index, double spacing,
                        dyh_mass_receiver receiver)
{
    const bosons *own = measure->data;
    const dyh_process *process = own->region->process;
    const dyh_axis *masses = &own->grid.mass;
    const dyh_bin bin = dyh_binning_bin(own->region->binning, index);
    double y[DYH_MAX_MEASURED_RAPIDITIES];
    lister list = {.measure = measure, .receiver = receiver};
    list.rapidities = rapidity_rule(measure, index, spacing, y, list.along_y);
    for (size_t k = 0; k < masses->bins * NODES; k++) {
        const double m = list.m = dyh_node_at(&own->grid, masses, k);
        if (m < bin.low[DYHEL_AXIS_M] || m > bin.high[DYHEL_AXIS_M]) {
            continue;
        }
        dyh_propagator_products(&own->region->poles[0], m, list.products);
        for (int p = 0; p < DYH_PRODUCTS; p++) {
            list.products[p] *=
                m * dyh_axis_half_width(masses, k / NODES) * own->grid.basis.weight[k % NODES];
        }
        const double edge = (process->sqrt_s - m * m / process->sqrt_s) / 2;
        list_ratios(&list, fmax(bin.low[DYHEL_AXIS_QT], dyh_qt_cut(process, m)) / m,
                    fmin(bin.high[DYHEL_AXIS_QT], edge) / m);
    }
}

/* ---- Nodes ----------------------------------------------------------------------------------- */

static void lay_panels(bosons *own, double low, double high)
{
    dyh_partition *panels = &own->log_ratio;
    dyh_partition_start(panels, log(low), log(high));
    if (own->region->process->central == DYH_CENTRAL_M) {
        dyh_partition_cut(panels, log(FALL_STARTS), WIDEST_WITH_FALL / 4);
        if (high > FALL_STARTS && !panels->failed) {
            const size_t last = panels->parts - 1;
            dyh_partition_divide(
                panels, last, (size_t)ceil(dyh_partition_width(panels, last) / WIDEST_WITH_FALL));
        }
    }
    dyh_partition_limit(panels, WIDEST_PANEL);
}

static dyhel_status lay_nodes(dyh_measure *measure, bosons *own, dyhel_error *error)
{
    const dyh_boson_box *box = &measure->box;
    const dyh_lagrange *basis = &own->grid.basis;
    const bool is_born = dyh_is_born_term(own->region->process);
    const double first_edge = own->region->binning->axes[DYHEL_AXIS_QT].edges[1] / box->m_high;
    const dyh_ratio_panel origin = {0, fmin(DYH_ORIGIN_TOP, fmin(first_edge, box->ratio_high))};
    own->first_node = box->ratio_low > 0 ? 0 : 1 + (is_born ? 0 : NODES);
    const double low = box->ratio_low > 0 ? box->ratio_low : origin.high;
    if (!is_born && low < box->ratio_high) {
        lay_panels(own, low, box->ratio_high);
    }
    DYH_TRY(dyh_partition_status(&own->log_ratio, error));
    measure->node_count = own->first_node + own->log_ratio.parts * NODES;
    measure->nodes = calloc(measure->node_count + 1, sizeof *measure->nodes);
    if (measure->nodes == NULL) {
        return DYH_NO_MEMORY(error);
    }
    measure->nodes[0].origin_top = origin.high;
    for (size_t k = 1; k < own->first_node; k++) {
        const double x = basis->node[k - 1];
        measure->nodes[k] = (dyh_measured_ratio){dyh_ratio_at(origin, x), origin.high,
                                                 basis->weight[k - 1] * dyh_ratio_slope(origin, x)};
    }
    for (size_t k = 0; k < own->log_ratio.parts * NODES; k++) {
        const double t = (basis->node[k % NODES] + 1) / 2;
        measure->nodes[own->first_node + k] =
            (dyh_measured_ratio){.ratio = exp(dyh_partition_at(&own->log_ratio, k / NODES, t))};
    }
    return DYHEL_OK;
}

static void free_bosons(void *data)
{
    bosons *own = data;
    dyh_node_grid_clear(&own->grid);
    dyh_partition_clear(&own->log_ratio);
    free(own);
}

dyhel_status dyh_boson_measure(dyh_measure *measure, const dyh_region *region, int helicity,
                               dyhel_error *error)
{
    bosons *own = calloc(1, sizeof *own);
    if (own == NULL) {
        return DYH_NO_MEMORY(error);
    }
    *measure = (dyh_measure){.box = dyh_region_box(region),
                             .products = dyh_products_of(region->process->boson),
                             .helicities = 1,
                             .helicity = {helicity},
                             .rapidities = list_rapidities,
                             .masses = list_masses,
                             .data = own,
                             .free_data = free_bosons};
    own->region = region;
    if (dyh_box_is_empty(&measure->box)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "bins: the kinematic limit or the cuts leave nothing to put in a grid");
    }
    DYH_TRY(dyh_node_grid_init(&own->grid, region, &measure->box, MASS_SPACING, 1, error));
    return lay_nodes(measure, own, error);
}
