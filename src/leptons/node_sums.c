/* What one node in qT/m adds to the sums of one panel in m. */
#include <math.h>
#include <string.h>

#include "base/arena.h"
#include "leptons/state.h"

enum { NODES = DYH_LAGRANGE_NODES };

/* At each node in m, a bin in qT is a range of qT/m, over which the node's polynomial is
 * integrated. The panel from qT = 0 lies within the first bin. */
void dyh_find_qt_factors(const dyh_fiducial *fiducial, const dyh_ratio_rule *rule, int node,
                         size_t mass_panel, dyh_qt_factors *qt)
{
    const dyh_axis *axis = &fiducial->region.binning->axes[DYHEL_AXIS_QT];
    const double *masses = fiducial->grid.mass.edges + mass_panel;
    const dyh_ratio_panel panel = rule->panel;
    const bool is_origin = node == rule->basis->count;

    if (panel.low == 0) {
        *qt = (dyh_qt_factors){0, 1, qt->factors};
        for (size_t j = 0; j < NODES; j++) {
            qt->factors[j] = is_origin ? 1 : dyh_ratio_weight(rule, node);
        }
        return;
    }
    const double slope = dyh_ratio_slope(panel, rule->basis->node[node]);
    qt->first = dyh_axis_find(axis, panel.low * masses[0]);
    qt->count = dyh_axis_find(axis, panel.high * masses[1]) + 1 - qt->first;
    for (size_t j = 0; j < NODES; j++) {
        const double m = dyh_node_at(&fiducial->grid, &fiducial->grid.mass, mass_panel * NODES + j);
        const double cut = fiducial->region.process->qt_min;
        double low = dyh_ratio_coordinate(panel, fmax(axis->edges[qt->first], cut) / m);
        for (size_t k = 0; k < qt->count; k++) {
            const double high =
                dyh_ratio_coordinate(panel, fmax(axis->edges[qt->first + k + 1], cut) / m);
            double integrals[NODES] = {0};
            if (low < high) {
                fiducial->layout.ops->integrate(rule->basis, low, high, slope, integrals);
            }
            qt->factors[k * NODES + j] = integrals[node];
            low = high;
        }
    }
}

bool dyh_is_plain_quadrature(const dyh_fiducial *fiducial, const dyh_weighted_panel *panel)
{
    const dyh_axis *qt = &fiducial->region.binning->axes[DYHEL_AXIS_QT];
    const double low = panel->ratios.low * fiducial->box.m_low;
    return panel->seed > 0 && low >= fmax(qt->edges[0], fiducial->region.process->qt_min) &&
           panel->ratios.high * fiducial->box.m_high <= qt->edges[dyh_axis_find(qt, low) + 1];
}

static size_t sigma_length(const dyh_fiducial *fiducial)
{
    return fiducial->grid.rapidity.bins * NODES *
           dyh_fields_with(fiducial->acceptance.helicities, DYH_ERROR_CAUSES).count * NODES;
}

/* From a field for each cause of error to one for their sum, or to none. */
static void join_errors(size_t rapidities, dyh_fields fields, double *sigma)
{
    const size_t values = fields.helicities * NODES;
    for (size_t k = 0; k < rapidities; k++) {
        double *from = sigma + k * (values + DYH_ERROR_CAUSES * NODES);
        for (size_t j = NODES; j < DYH_ERROR_CAUSES * NODES; j++) {
            from[values + j % NODES] += from[values + j];
        }
        memmove(sigma + k * fields.count * NODES, from, fields.count * NODES * sizeof *sigma);
    }
}

/* From the nodes in y of the coarse grid to those of the weights. Errors are those of the nearest
 * samples. */
static void refine_rapidities(const dyh_fiducial *fiducial, dyh_fields fields, const double *coarse,
                              double *sigma)
{
    const size_t values = fields.helicities * NODES;
    const size_t length = fields.count * NODES;
    for (size_t k = 0; k < fiducial->grid.rapidity.bins * NODES; k++, sigma += length) {
        const dyh_rapidity_weights *point = &fiducial->from_coarse[k];
        fiducial->layout.ops->integrate_ranges(fields.count, 1, point, coarse, sigma);
        size_t nearest = 0;
        for (size_t j = 1; j < NODES; j++) {
            nearest = point->integrals[j] > point->integrals[nearest] ? j : nearest;
        }
        memcpy(sigma + values, coarse + ((size_t)point->panel * NODES + nearest) * length + values,
               (length - values) * sizeof *sigma);
    }
}

double *dyh_node_scratch(const dyh_fiducial *fiducial, const dyh_samples *samples)
{
    return dyh_vector_alloc(dyh_samples_length(samples) + sigma_length(fiducial) +
                                dyh_weights_scratch(&fiducial->layout) +
                                fiducial->region.binning->axes[DYHEL_AXIS_QT].bins * NODES,
                            sizeof(double));
}

void dyh_add_node(const dyh_fiducial *fiducial, const dyh_weighted_node *node, size_t mass_panel,
                  double *scratch, double *sums)
{
    double *sampled = scratch;
    double *refined = sampled + dyh_samples_length(node->samples);
    scratch = refined + sigma_length(fiducial);
    const bool is_coarse = node->samples->grid != &fiducial->grid;
    dyh_qt_factors qt = {.factors = scratch + dyh_weights_scratch(&fiducial->layout)};
    if (dyh_weights_reach(node->weights, mass_panel)) {
        dyh_find_qt_factors(fiducial, node->rule, node->node, mass_panel, &qt);
        dyh_samples_fill(node->samples, node->rule, node->node, mass_panel, sampled);
        if (node->fields.count < node->fields.helicities + DYH_ERROR_CAUSES) {
            join_errors(node->samples->grid->rapidity.bins * NODES, node->fields, sampled);
        }
        if (is_coarse) {
            refine_rapidities(fiducial, node->fields, sampled, refined);
        }
        dyh_weights_apply(&fiducial->layout, node->weights, mass_panel, node->fields,
                          is_coarse ? refined : sampled, &qt, scratch, sums);
    }
}
