#include "leptons/export.h"

#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/error.h"
#include "leptons/state.h"

enum { NODES = DYH_LAGRANGE_NODES, MOST_MEGABYTES = 1000 };

typedef struct {
    const dyh_fiducial *fiducial;
    const dyh_resonance *resonance;
    dyh_node_weights node;
    size_t per_bin;
    double *sums; /* the weights, by [bin in m][sum] where the node has them by bin */
    dyh_qt_factors qt;
    /* Of the present panel in m: */
    size_t first_sum, first_mass;
    double transfer[DYH_PRODUCTS][NODES][NODES]; /* [product][node in ln m][node in m] */
} exporter;

static void start_mass_panel(exporter *job, const dyh_ratio_rule *rule, int node, size_t panel)
{
    const dyh_fiducial *fiducial = job->fiducial;
    job->first_sum =
        dyh_first_bin(fiducial, panel) / dyh_bins_per_mass(fiducial) * fiducial->layout.sums;
    job->first_mass = dyh_log_mass_panel(&fiducial->grid, panel) * NODES;
    dyh_find_qt_factors(fiducial, rule, node, panel, &job->qt);
    dyh_mass_transfer(&fiducial->grid, job->resonance, panel, job->transfer);
}

/* One node of a block's column, in one bin in qT, at [node in ln m][product][helicity]. The second
 * is for the opposite cos(theta). */
typedef struct {
    size_t mass_bin, qt_bin;
    double values[2][NODES][DYH_PRODUCTS * DYHEL_HELICITIES];
} entry;

static void carry_rows(const exporter *job, const double *rows, const double *qt_factors,
                       entry *own)
{
    const size_t helicities = job->node.helicities;
    for (size_t mass = 0; mass < NODES; mass++) {
        for (size_t product = 0; product < DYH_PRODUCTS; product++) {
            for (size_t i = 0; i < helicities; i++) {
                double value = 0;
                for (size_t j = 0; j < NODES; j++) {
                    value += rows[i * NODES * NODES + j] * qt_factors[j] *
                             job->transfer[product][mass][j];
                }
                own->values[0][mass][product * helicities + i] = value;
                own->values[1][mass][product * helicities + i] =
                    dyh_odd_in_cos_theta((int)i) ? -value : value;
            }
        }
    }
}

/* The entry stands for this range of y. */
static void add_entry(const exporter *job, const entry *own, size_t rapidity_bin,
                      const dyh_rapidity_weights *range)
{
    const dyh_acceptance *acceptance = &job->fiducial->acceptance;
    const size_t length = DYH_PRODUCTS * job->node.helicities;
    const size_t sum =
        job->first_sum + own->mass_bin +
        acceptance->mass_side.bins *
            (rapidity_bin * acceptance->binning->axes[DYHEL_AXIS_QT].bins + own->qt_bin);
    for (size_t mass = 0; mass < NODES; mass++) {
        const size_t point =
            (job->first_mass + mass) * job->node.rapidities + (size_t)range->panel * NODES;
        const double *values = own->values[range->reflected][mass];
        double *restrict out = job->sums + sum * job->per_bin + point * length;
        for (size_t y = 0; y < NODES; y++, out += length) {
            for (size_t k = 0; k < length; k++) {
                out[k] += range->integrals[y] * values[k];
            }
        }
    }
}

static void add_block(const exporter *job, const double *block, dyh_block_place place)
{
    const dyh_weights_layout *layout = &job->fiducial->layout;
    const size_t panels = layout->grid->rapidity.bins;
    for (size_t k = 0; k < NODES * job->qt.count; k++) {
        const size_t node = k % NODES;
        entry own = {.mass_bin = place.bin, .qt_bin = job->qt.first + k / NODES};
        carry_rows(job, block + node * NODES, job->qt.factors + k / NODES * NODES, &own);
        if (layout->sole_eta < 0) {
            dyh_rapidity_weights alone = {.panel = (uint32_t)(place.column % panels)};
            alone.integrals[node] = 1;
            add_entry(job, &own, place.column / panels, &alone);
        }
        for (size_t bin = 0; layout->sole_eta >= 0 && bin < layout->distinct_bins; bin++) {
            const size_t *first =
                layout->first_range + (bin * layout->columns + place.column) * NODES + node;
            for (size_t range = first[0]; range < first[1]; range++) {
                add_entry(job, &own, bin, &layout->ranges[range]);
            }
        }
    }
}

static void spell_out(exporter *job, const dyh_ratio_rule *rule, int node,
                      const dyh_weights *weights, double *by_bin)
{
    const dyh_fiducial *fiducial = job->fiducial;
    const size_t each = dyh_bins_per_mass(fiducial);
    memset(job->sums, 0, fiducial->bins * job->per_bin * sizeof(double));
    for (size_t k = 0; k < weights->blocks; k++) {
        if (k == 0 || weights->places[k].mass_panel != weights->places[k - 1].mass_panel) {
            start_mass_panel(job, rule, node, weights->places[k].mass_panel);
        }
        add_block(job, weights->values + k * job->node.helicities * NODES * NODES,
                  weights->places[k]);
    }
    for (size_t bin = 0; bin < fiducial->bins; bin++) {
        const size_t sum =
            bin / each * fiducial->layout.sums + fiducial->layout.sum_of_bin[bin % each];
        memcpy(by_bin + bin * job->per_bin, job->sums + sum * job->per_bin,
               job->per_bin * sizeof(double));
    }
    const bool is_origin = node == rule->basis->count;
    job->node.weights = by_bin;
    job->node.ratio = is_origin ? 0 : dyh_ratio_at(rule->panel, rule->basis->node[node]);
    job->node.origin_top = rule->panel.low == 0 ? rule->panel.high : 0;
    job->node.origin_weight = rule->panel.low == 0 && !is_origin ? dyh_ratio_weight(rule, node) : 0;
}

static dyhel_status export_panels(exporter *job, double *by_bin, dyh_weights_receiver receive,
                                  void *data, dyhel_error *error)
{
    const dyh_fiducial *fiducial = job->fiducial;
    dyh_weights_space space = {0};
    dyhel_status status = DYHEL_OK;
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        const dyh_weighted_panel *panel = &fiducial->panels[k];
        const dyh_ratio_rule rule = {.panel = panel->ratios, .basis = &fiducial->ratio_basis};
        for (int node = 0; status == DYHEL_OK && node < dyh_ratio_rule_nodes(&rule); node++) {
            const dyh_ratio_node again = dyh_node_of(panel, &rule, node, 0, 0);
            dyh_weights remade = {0};
            double work = 0;
            if (!panel->kept) {
                status = dyh_weights_make(&fiducial->layout, &again, &space, &remade, &work, error);
            }
            if (status == DYHEL_OK) {
                spell_out(job, &rule, node, panel->kept ? &panel->weights[node] : &remade, by_bin);
                status = receive(data, &job->node, error);
            }
            free(remade.values);
        }
    }
    dyh_weights_space_clear(&space);
    return status;
}

dyhel_status dyh_fiducial_export(dyh_fiducial *fiducial, const dyh_resonance *resonance,
                                 dyh_weights_receiver receive, void *data, dyhel_error *error)
{
    const dyh_node_grid *grid = &fiducial->grid;
    exporter job = {.fiducial = fiducial,
                    .resonance = resonance,
                    .node = {.masses = grid->log_mass.bins * NODES,
                             .rapidities = grid->rapidity.bins * NODES,
                             .bins = fiducial->bins,
                             .helicities = (size_t)fiducial->acceptance.helicities}};
    job.per_bin = job.node.masses * job.node.rapidities * DYH_PRODUCTS * job.node.helicities;
    const size_t length = fiducial->bins * job.per_bin;
    if (2 * length * sizeof(double) > (size_t)MOST_MEGABYTES << 20U) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "bins: the weights of %zu bins would need over %d MB; split them between "
                        "several runs",
                        fiducial->bins, MOST_MEGABYTES);
    }
    double *m = malloc((job.node.masses + job.node.rapidities + 2 * length +
                        fiducial->region.binning->axes[DYHEL_AXIS_QT].bins * NODES) *
                       sizeof *m);
    if (m == NULL) {
        return DYH_NO_MEMORY(error);
    }
    double *y = m + job.node.masses;
    dyh_sample_coordinates(grid, m, y);
    job.node.m = m;
    job.node.y = y;
    job.sums = y + job.node.rapidities;
    job.qt.factors = job.sums + 2 * length;
    const dyhel_status status = export_panels(&job, job.sums + length, receive, data, error);
    free(m);
    return status;
}
