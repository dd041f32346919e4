/* Applying the weights: the sums over qT/m and y for each node in m. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/constants.h"
#include "base/error.h"
#include "leptons/state.h"

enum { NODES = DYH_LAGRANGE_NODES };

/* The errors of a difference come from its wiggles in x, and so alternate in sign along y. At most
 * this share of them counts in a bin that spans several nodes. */
static const double SURVIVING_SHARE = 0.25;

/* At a looser precision the whole cross section is as cheap as a difference. */
static const double LOOSEST_FOR_DIFFERENCES = 2e-3;

/* A difference keeps 2 kB for each of its points at most. */
enum { MOST_COARSE_POINTS = 100000 };

size_t dyh_bins_per_mass(const dyh_fiducial *fiducial)
{
    return fiducial->bins / fiducial->region.binning->axes[DYHEL_AXIS_M].bins;
}

size_t dyh_sums_length(const dyh_fiducial *fiducial, dyh_fields fields)
{
    return fiducial->layout.sums * fields.count * NODES;
}

size_t dyh_first_bin(const dyh_fiducial *fiducial, size_t mass_panel)
{
    return dyh_bins_per_mass(fiducial) *
           dyh_axis_find(&fiducial->region.binning->axes[DYHEL_AXIS_M],
                         fiducial->grid.mass.edges[mass_panel]);
}

dyh_ratio_node dyh_node_of(const dyh_weighted_panel *panel, const dyh_ratio_rule *rule, int node,
                           int check, int coarser_by)
{
    const uint64_t own = panel->seed > 0 ? (uint64_t)node : 0;
    return (dyh_ratio_node){panel->ratios,
                            rule->basis,
                            node,
                            panel->level - coarser_by,
                            (panel->seed << 16U) + ((uint64_t)check << 8U) + own,
                            coarser_by > 0};
}

/* ---- One node in qT/m ------------------------------------------------------------------------ */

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

/* ---- All panels ------------------------------------------------------------------------------ */

/* Where the Legendre terms fall, the first that is missing is several times below the last, and its
 * polynomial is about 0.3 at a point. Where they show the ripple of a PDF grid, that averages out
 * over the nodes in y that a bin spans. */
static double tail_share(const dyh_fiducial *fiducial, const dyh_axis *panels)
{
    const double least_share = 0.07;
    const dyh_axis *bins = &fiducial->region.binning->axes[DYHEL_AXIS_Y];
    double narrowest = fiducial->box.y_high - fiducial->box.y_low;
    for (size_t k = 0; k < bins->bins; k++) {
        narrowest = fmin(narrowest, bins->edges[k + 1] - bins->edges[k]);
    }
    const double nodes = NODES * narrowest / (2 * dyh_axis_half_width(panels, 0));
    return fmax(least_share, fmin(1 / nodes, 1));
}

dyhel_status dyh_visit_panels(dyh_fiducial *fiducial, const dyh_context *context,
                              const dyh_source *source, dyh_visit_purpose purpose,
                              dyh_panel_visitor visit, dyhel_error *error)
{
    dyh_weighted_panel *chosen[DYH_MAX_RATIO_PANELS];
    dyh_ratio_rule rules[2 * DYH_MAX_RATIO_PANELS];
    const bool checks = purpose == DYH_VISIT_TO_CHECK;
    const dyh_node_grid *grid =
        purpose == DYH_VISIT_TO_SUM_COARSELY ? &fiducial->coarse_grid : &fiducial->grid;
    const double end = purpose == DYH_VISIT_TO_SUM_COARSELY ? fiducial->tail_ratio : INFINITY;
    const size_t each = checks ? 2 : 1;
    size_t count = 0;
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        dyh_weighted_panel *panel = &fiducial->panels[k];
        if (checks ? !(panel->current && panel->sampled) : panel->ratios.low < end) {
            rules[each * count + each - 1] =
                (dyh_ratio_rule){.panel = panel->ratios, .basis = &fiducial->check_basis};
            rules[each * count] =
                (dyh_ratio_rule){.panel = panel->ratios, .basis = &fiducial->ratio_basis};
            chosen[count++] = panel;
        }
    }
    dyh_samples samples = {.source = source,
                           .grid = grid,
                           .ops = fiducial->layout.ops,
                           .helicities = fiducial->acceptance.helicities,
                           .tail_share = tail_share(fiducial, &grid->rapidity),
                           .source_share = 1};
    if (purpose == DYH_VISIT_TO_SUM_COARSELY) {
        samples.source_share = fmax(SURVIVING_SHARE, samples.tail_share);
    }
    const size_t batch =
        purpose == DYH_VISIT_TO_SUM_COARSELY ? count : dyh_samples_batch(&samples) / each + 1;
    fiducial->spaces = calloc((size_t)context->options.threads, sizeof *fiducial->spaces);
    dyhel_status status = fiducial->spaces != NULL ? DYHEL_OK : DYH_NO_MEMORY(error);
    for (size_t k = 0; status == DYHEL_OK && k < count; k++) {
        const double start = (double)k / (double)count;
        const dyh_context sampling = dyh_context_part(context, start, start);
        const dyh_context part = dyh_context_part(context, start, start + 1 / (double)count);
        if (k % batch == 0) {
            status = dyh_samples_take(&samples, &sampling, rules + each * k,
                                      each * (count - k < batch ? count - k : batch), error);
        }
        if (status == DYHEL_OK) {
            status = visit(fiducial, &part, chosen[k], &samples, rules + each * k, error);
        }
    }
    dyh_samples_clear(&samples);
    for (int k = 0; fiducial->spaces != NULL && k < context->options.threads; k++) {
        dyh_weights_space_clear(&fiducial->spaces[k]);
    }
    free(fiducial->spaces);
    fiducial->spaces = NULL;
    return status;
}

typedef struct {
    const dyh_fiducial *fiducial;
    dyh_weighted_panel *panel;
    const dyh_samples *samples;
    const dyh_ratio_rule *rule;
} panel_job;

static dyhel_status remake_node(void *data, size_t index, int thread, dyhel_error *error)
{
    const panel_job *job = data;
    const dyh_ratio_node node = dyh_node_of(job->panel, job->rule, (int)index, 0, 0);
    double work = 0;
    return dyh_weights_make(&job->fiducial->layout, &node, &job->fiducial->spaces[thread],
                            &job->panel->weights[index], &work, error);
}

static dyhel_status sum_mass_panel(void *data, size_t mass_panel, int thread, dyhel_error *error)
{
    (void)thread;
    const panel_job *job = data;
    const dyh_fiducial *fiducial = job->fiducial;
    const dyh_fields fields = dyh_summed_fields(fiducial);
    double *scratch = dyh_node_scratch(fiducial, job->samples);
    if (scratch == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (int k = 0; k < dyh_ratio_rule_nodes(job->rule); k++) {
        const dyh_weighted_node node = {job->samples, job->rule, k, &job->panel->weights[k],
                                        fields};
        dyh_add_node(fiducial, &node, mass_panel, scratch,
                     fiducial->sums + mass_panel * dyh_sums_length(fiducial, fields));
    }
    free(scratch);
    return DYHEL_OK;
}

static dyhel_status sum_panel(dyh_fiducial *fiducial, const dyh_context *context,
                              dyh_weighted_panel *panel, const dyh_samples *samples,
                              const dyh_ratio_rule *rules, dyhel_error *error)
{
    panel_job job = {fiducial, panel, samples, rules};
    const dyh_context making = dyh_context_part(context, 0, 0.5);
    const dyh_context summing = dyh_context_part(context, 0.5, 1);
    dyhel_status status = DYHEL_OK;
    if (!panel->kept) {
        status = dyh_parallel_for(&making, (size_t)dyh_ratio_rule_nodes(rules), remake_node, &job,
                                  error);
    }
    if (status == DYHEL_OK) {
        status = dyh_parallel_for(&summing, fiducial->grid.mass.bins, sum_mass_panel, &job, error);
    }
    if (!panel->kept) {
        dyh_panel_drop_weights(panel);
    }
    return status;
}

static size_t all_sums_length(const dyh_fiducial *fiducial)
{
    return fiducial->grid.mass.bins * dyh_sums_length(fiducial, dyh_summed_fields(fiducial));
}

static dyhel_status allocate_sums(const dyh_fiducial *fiducial, double **sums, dyhel_error *error)
{
    if (*sums == NULL) {
        *sums = dyh_vector_alloc(all_sums_length(fiducial), sizeof(double));
    }
    return *sums != NULL ? DYHEL_OK : DYH_NO_MEMORY(error);
}

dyhel_status dyh_fiducial_apply(dyh_fiducial *fiducial, const dyh_context *context,
                                const dyh_source *source, dyhel_error *error)
{
    DYH_TRY(allocate_sums(fiducial, &fiducial->sums, error));
    memset(fiducial->sums, 0, all_sums_length(fiducial) * sizeof(double));
    fiducial->summed_resonance = source->resonance;
    return dyh_visit_panels(fiducial, context, source, DYH_VISIT_TO_SUM, sum_panel, error);
}

/* ---- Differences ----------------------------------------------------------------------------- */

bool dyh_fiducial_suits_differences(const dyh_fiducial *fiducial)
{
    const size_t coarse = fiducial->coarse_grid.log_mass.bins * fiducial->coarse_grid.rapidity.bins;
    return !dyh_is_born_term(fiducial->region.process) &&
           fiducial->region.precision <= LOOSEST_FOR_DIFFERENCES &&
           fiducial->panel_count * coarse * NODES * NODES * NODES <= MOST_COARSE_POINTS;
}

dyhel_status dyh_fiducial_keep_baseline(dyh_fiducial *fiducial, dyhel_error *error)
{
    DYH_TRY(allocate_sums(fiducial, &fiducial->baseline_sums, error));
    memcpy(fiducial->baseline_sums, fiducial->sums, all_sums_length(fiducial) * sizeof(double));
    return DYHEL_OK;
}

dyhel_status dyh_fiducial_apply_difference(dyh_fiducial *fiducial, const dyh_context *context,
                                           const dyh_source *source, dyhel_error *error)
{
    memcpy(fiducial->sums, fiducial->baseline_sums, all_sums_length(fiducial) * sizeof(double));
    fiducial->summed_resonance = source->resonance;
    return dyh_visit_panels(fiducial, context, source, DYH_VISIT_TO_SUM_COARSELY, sum_panel, error);
}
