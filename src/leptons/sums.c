/* Applying the weights: the sums over qT/m and y for each node in m, and from them the bins. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/constants.h"
#include "base/error.h"
#include "leptons/state.h"

enum { NODES = DYH_LAGRANGE_NODES };

/* Two rules can agree by luck. An error well inside the target is quoted this many times larger,
 * but not beyond this share of the target. */
static const double MARGIN = 3, MARGIN_UP_TO = 0.9;

static size_t fields_of(const dyh_fiducial *fiducial)
{
    return (size_t)fiducial->acceptance.helicities + DYH_ERROR_CAUSES;
}

size_t dyh_bins_per_mass(const dyh_fiducial *fiducial)
{
    return fiducial->bins / fiducial->region.binning->axes[DYHEL_AXIS_M].bins;
}

size_t dyh_sums_length(const dyh_fiducial *fiducial)
{
    return fiducial->layout.sums * fields_of(fiducial) * NODES;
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
    return (dyh_ratio_node){panel->ratios, rule->basis, node, panel->level - coarser_by,
                            (panel->seed << 16U) + ((uint64_t)check << 8U) + own};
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

double *dyh_node_scratch(const dyh_fiducial *fiducial, const dyh_samples *samples)
{
    return dyh_vector_alloc(dyh_samples_length(samples) + dyh_weights_scratch(&fiducial->layout) +
                                fiducial->region.binning->axes[DYHEL_AXIS_QT].bins * NODES,
                            sizeof(double));
}

void dyh_add_node(const dyh_fiducial *fiducial, const dyh_weighted_node *node, size_t mass_panel,
                  double *scratch, double *sums)
{
    double *sigma = scratch;
    scratch += dyh_samples_length(node->samples);
    dyh_qt_factors qt = {.factors = scratch + dyh_weights_scratch(&fiducial->layout)};
    if (dyh_weights_reach(node->weights, mass_panel)) {
        dyh_find_qt_factors(fiducial, node->rule, node->node, mass_panel, &qt);
        dyh_samples_fill(node->samples, node->rule, node->node, mass_panel, sigma);
        dyh_weights_apply(&fiducial->layout, node->weights, mass_panel, sigma, &qt, scratch, sums);
    }
}

/* ---- All panels ------------------------------------------------------------------------------ */

/* Where the Legendre terms fall, the first that is missing is several times below the last, and its
 * polynomial is about 0.3 at a point. Where they show the ripple of a PDF grid, that averages out
 * over the nodes in y that a bin spans. */
static double tail_share(const dyh_fiducial *fiducial)
{
    const double least_share = 0.07;
    const dyh_axis *bins = &fiducial->region.binning->axes[DYHEL_AXIS_Y];
    double narrowest = fiducial->box.y_high - fiducial->box.y_low;
    for (size_t k = 0; k < bins->bins; k++) {
        narrowest = fmin(narrowest, bins->edges[k + 1] - bins->edges[k]);
    }
    const double nodes = NODES * narrowest / (2 * dyh_axis_half_width(&fiducial->grid.rapidity, 0));
    return fmax(least_share, fmin(1 / nodes, 1));
}

dyhel_status dyh_visit_panels(dyh_fiducial *fiducial, const dyh_context *context,
                              const dyh_source *source, bool checks, dyh_panel_visitor visit,
                              dyhel_error *error)
{
    dyh_weighted_panel *chosen[DYH_MAX_RATIO_PANELS];
    dyh_ratio_rule rules[2 * DYH_MAX_RATIO_PANELS];
    const size_t each = checks ? 2 : 1;
    size_t count = 0;
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        dyh_weighted_panel *panel = &fiducial->panels[k];
        if (!checks || !panel->current) {
            rules[each * count + each - 1] =
                (dyh_ratio_rule){.panel = panel->ratios, .basis = &fiducial->check_basis};
            rules[each * count] =
                (dyh_ratio_rule){.panel = panel->ratios, .basis = &fiducial->ratio_basis};
            chosen[count++] = panel;
        }
    }
    dyh_samples samples = {.source = source,
                           .grid = &fiducial->grid,
                           .ops = fiducial->layout.ops,
                           .helicities = fiducial->acceptance.helicities,
                           .tail_share = tail_share(fiducial)};
    const size_t batch = dyh_samples_batch(&samples) / each + 1;
    fiducial->arenas = calloc((size_t)context->options.threads, sizeof *fiducial->arenas);
    dyhel_status status = fiducial->arenas != NULL ? DYHEL_OK : DYH_NO_MEMORY(error);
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
    for (int k = 0; fiducial->arenas != NULL && k < context->options.threads; k++) {
        dyh_arena_clear(&fiducial->arenas[k]);
    }
    free(fiducial->arenas);
    fiducial->arenas = NULL;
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
    return dyh_weights_make(&job->fiducial->layout, &node, &job->fiducial->arenas[thread],
                            &job->panel->weights[index], &work, error);
}

static dyhel_status sum_mass_panel(void *data, size_t mass_panel, int thread, dyhel_error *error)
{
    (void)thread;
    const panel_job *job = data;
    const dyh_fiducial *fiducial = job->fiducial;
    double *scratch = dyh_node_scratch(fiducial, job->samples);
    if (scratch == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (int k = 0; k < dyh_ratio_rule_nodes(job->rule); k++) {
        const dyh_weighted_node node = {job->samples, job->rule, k, &job->panel->weights[k]};
        dyh_add_node(fiducial, &node, mass_panel, scratch,
                     fiducial->sums + mass_panel * dyh_sums_length(fiducial));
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

dyhel_status dyh_fiducial_apply(dyh_fiducial *fiducial, const dyh_context *context,
                                const dyh_source *source, dyhel_error *error)
{
    const size_t length = fiducial->grid.mass.bins * dyh_sums_length(fiducial);
    if (fiducial->sums == NULL) {
        fiducial->sums = dyh_vector_alloc(length, sizeof(double));
    }
    if (fiducial->sums == NULL) {
        return DYH_NO_MEMORY(error);
    }
    memset(fiducial->sums, 0, length * sizeof(double));
    fiducial->summed_resonance = source->resonance;
    return dyh_visit_panels(fiducial, context, source, false, sum_panel, error);
}

/* ---- Bins ------------------------------------------------------------------------------------ */

static double dot(const double *left, const double *right)
{
    double sum = 0;
    for (int j = 0; j < NODES; j++) {
        sum += left[j] * right[j];
    }
    return sum;
}

/* How to read the sums of one panel in m. */
typedef struct {
    double factors[NODES];
    /* The error of interpolating the propagator is its last Legendre term times those of the
     * acceptance, which these weights find in the sums; or, for a flat acceptance, its square. */
    double last_terms[2][NODES];
    double relative_tail;
} reading;

static reading reading_of(const dyh_fiducial *fiducial, size_t panel,
                          const dyh_resonance *resonance, double factor)
{
    const dyh_lagrange *basis = &fiducial->grid.basis;
    double summed[NODES];
    double wanted[NODES];
    reading read;
    for (size_t j = 0; j < NODES; j++) {
        const double m = dyh_node_at(&fiducial->grid, &fiducial->grid.mass, panel * NODES + j);
        double products[2][DYH_PRODUCTS];
        dyh_propagator_products(&fiducial->summed_resonance, m, products[0]);
        dyh_propagator_products(resonance, m, products[1]);
        summed[j] = products[0][DYH_VV];
        wanted[j] = factor * products[1][DYH_VV];
        read.factors[j] = wanted[j] / summed[j];
    }
    /* The last term vanishes if the pole is in the middle, so the one before has a say too. */
    const double mean = dot(basis->weight, wanted) / 2;
    const double before = mean > 0 ? fabs(dot(basis->last[1], wanted)) / mean : 0;
    const double last = mean > 0 ? fabs(dot(basis->last[0], wanted)) / mean : 0;
    read.relative_tail = fmax(last, pow(before, (NODES - 1.0) / (NODES - 2)));
    const double norm = 2.0 / (2 * NODES - 1);
    for (size_t j = 0; j < 2 * NODES; j++) {
        read.last_terms[j / NODES][j % NODES] = norm * read.relative_tail * mean *
                                                basis->last[j / NODES][j % NODES] /
                                                (basis->weight[j % NODES] * summed[j % NODES]);
    }
    return read;
}

/* The error of UL collects those of the samples and of the interpolation. */
static void read_bin(const reading *read, int helicities, const double *sums, dyh_outcome *outcome)
{
    double total[NODES] = {0};
    for (int i = 0; i < helicities; i++) {
        outcome->estimate.sigma[i] += dot(read->factors, sums + i * NODES);
        for (int j = 0; j < NODES; j++) {
            total[j] += sums[i * NODES + j];
        }
    }
    const double magnitude = fabs(dot(read->factors, total));
    double error = fabs(dot(read->last_terms[0], total)) + fabs(dot(read->last_terms[1], total)) +
                   read->relative_tail * read->relative_tail * magnitude;
    for (int cause = 0; cause < DYH_ERROR_CAUSES; cause++) {
        error += fabs(dot(read->factors, sums + (helicities + cause) * NODES));
    }
    outcome->estimate.error[DYH_UL] += error;
}

static void add_weight_errors(const dyh_fiducial *fiducial, dyh_outcome *outcomes)
{
    double now = 0;
    double before = 0;
    for (size_t bin = 0; bin < fiducial->bins; bin++) {
        double sigma = 0;
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            sigma += outcomes[bin].estimate.sigma[i];
        }
        outcomes[bin].scale = fabs(sigma);
        now += fabs(sigma);
        before += fiducial->magnitudes[bin];
    }
    /* They were found for one variation, and grow with the bin. One that has shrunk more than the
     * others may have done so by a cancellation, which spares no error. */
    const double overall = before > 0 ? now / before : 1;
    for (size_t bin = 0; bin < fiducial->bins; bin++) {
        dyh_outcome *outcome = &outcomes[bin];
        const double own = fiducial->magnitudes[bin] > fiducial->weight_errors[bin]
                               ? outcome->scale / fiducial->magnitudes[bin]
                               : overall;
        const double error = outcome->estimate.error[DYH_UL] +
                             fmax(own, fmin(overall, 1)) * fiducial->weight_errors[bin];
        const double ceiling = MARGIN_UP_TO * fiducial->region.precision * outcome->scale;
        for (int i = 0; i < fiducial->acceptance.helicities; i++) {
            outcome->estimate.error[i] = fmax(error, fmin(MARGIN * error, ceiling));
        }
    }
}

void dyh_fiducial_read(const dyh_fiducial *fiducial, const dyh_resonance *resonance, double factor,
                       dyh_outcome *outcomes)
{
    const int helicities = fiducial->acceptance.helicities;
    memset(outcomes, 0, fiducial->bins * sizeof *outcomes);

    for (size_t panel = 0; panel < fiducial->grid.mass.bins; panel++) {
        const reading read = reading_of(fiducial, panel, resonance, factor);
        dyh_outcome *outcome = outcomes + dyh_first_bin(fiducial, panel);
        const double *sums = fiducial->sums + panel * dyh_sums_length(fiducial);
        for (size_t k = 0; k < dyh_bins_per_mass(fiducial); k++) {
            read_bin(&read, helicities,
                     sums + fiducial->layout.sum_of_bin[k] * fields_of(fiducial) * NODES,
                     &outcome[k]);
        }
    }
    add_weight_errors(fiducial, outcomes);
}
