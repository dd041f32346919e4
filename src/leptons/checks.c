/* The weights of one panel in qT/m, and their errors: the shifts to coarser lattices, and to a rule
 * with fewer nodes in qT/m. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/error.h"
#include "base/legendre.h"
#include "base/share.h"
#include "leptons/state.h"

enum { NODES = DYH_LAGRANGE_NODES };

/* Weights beyond this are made again for each variation. */
enum { KEPT_MEGABYTES = 600 };

/* The rules are the panel's own, the one with fewer nodes, and those with coarser lattices. If the
 * nodes share their lattice, the fewer ones take the first of those. */
enum { OWN, FEWER_NODES, COARSER };

/* The rule with fewer nodes is not much worse if the integrand has kinks. */
static const double RATIO_SAFETY = 2;

typedef struct {
    const dyh_fiducial *fiducial;
    const dyh_context *context;
    dyh_weighted_panel *panel;
    const dyh_samples *samples;
    const dyh_ratio_rule *rules;
    bool has_weights; /* only the samples are new, and only the panel's own rule is summed */
    dyh_legendre gauss;
    size_t nodes, rule_count, length;
    double *values; /* [rule][node]: [bin in m][sum][field], then the work */
} check_job;

static double *values_of(const check_job *job, size_t rule, size_t node)
{
    return job->values + (rule * job->nodes + node) * job->length;
}

static void sum_over_masses(const check_job *job, const dyh_weighted_node *node, double *scratch,
                            double *sums, double *values)
{
    const dyh_fiducial *fiducial = job->fiducial;
    const size_t fields = node->fields.count;
    const size_t stride = node->fields.helicities + DYH_ERROR_CAUSES;
    const size_t count = fiducial->layout.sums;
    for (size_t panel = 0; panel < fiducial->grid.mass.bins; panel++) {
        if (!dyh_weights_reach(node->weights, panel)) {
            continue;
        }
        memset(sums, 0, count * fields * NODES * sizeof *sums);
        dyh_add_node(fiducial, node, panel, scratch, sums);
        double *out =
            values + dyh_first_bin(fiducial, panel) / dyh_bins_per_mass(fiducial) * count * stride;
        const double *sum = sums;
        for (size_t k = 0; k < count; k++, out += stride) {
            for (size_t field = 0; field < fields; field++, sum += NODES) {
                out[field] += ((sum[0] + sum[1]) + (sum[2] + sum[3])) +
                              ((sum[4] + sum[5]) + (sum[6] + sum[7]));
            }
        }
    }
}

static dyhel_status check_node(void *data, size_t task, int thread, dyhel_error *error)
{
    const check_job *job = data;
    const size_t which = task / job->nodes;
    const int index = (int)(task % job->nodes);
    const dyh_ratio_rule *rule = &job->rules[which == FEWER_NODES];
    if (!dyh_share_owns(job->context, task) || index >= dyh_ratio_rule_nodes(rule)) {
        return DYHEL_OK;
    }
    const bool shares = job->panel->seed == 0;
    const int check = shares && which == FEWER_NODES ? COARSER : (int)which;
    const dyh_ratio_node node =
        dyh_node_of(job->panel, rule, index, check, check < COARSER ? 0 : 1 + shares);
    double *values = values_of(job, which, (size_t)index);
    dyh_weights own = {0};
    dyh_weights *weights = which == OWN ? &job->panel->weights[index] : &own;
    if (!job->has_weights) {
        DYH_TRY(dyh_weights_make(&job->fiducial->layout, &node, &job->fiducial->spaces[thread],
                                 weights, &values[job->length - 1], error));
    }
    double *scratch = dyh_node_scratch(job->fiducial, job->samples);
    const dyh_fields fields =
        dyh_fields_with(job->fiducial->acceptance.helicities, which == OWN ? DYH_ERROR_CAUSES : 0);
    double *sums = dyh_vector_alloc(dyh_sums_length(job->fiducial, fields), sizeof *sums);
    const bool has_room = scratch != NULL && sums != NULL;
    if (has_room) {
        const dyh_weighted_node weighted = {job->samples, rule, index, weights, fields};
        sum_over_masses(job, &weighted, scratch, sums, values);
    }
    free(scratch);
    free(sums);
    free(own.values);
    return has_room ? DYHEL_OK : DYH_NO_MEMORY(error);
}

/* Every process gets all values, and the panel's own weights. */
static dyhel_status exchange(const check_job *job, dyhel_error *error)
{
    const dyh_context *context = job->context;
    const dyh_weights_layout *layout = &job->fiducial->layout;
    for (size_t task = 0; task < job->rule_count * job->nodes; task++) {
        DYH_TRY(dyh_share_bytes(context, task, job->values + task * job->length,
                                job->length * sizeof(double), error));
    }
    for (size_t task = 0; !job->has_weights && task < job->nodes; task++) {
        dyh_weights *weights = &job->panel->weights[task];
        size_t blocks = weights->blocks;
        DYH_TRY(dyh_share_bytes(context, task, &blocks, sizeof blocks, error));
        const dyhel_status room = dyh_share_owns(context, task)
                                      ? DYHEL_OK
                                      : dyh_weights_allocate(layout, blocks, weights, error);
        DYH_TRY(dyh_share_status(context, room, error));
        DYH_TRY(dyh_share_bytes(context, task, weights->values, dyh_weights_bytes(layout, blocks),
                                error));
    }
    return DYHEL_OK;
}

/* The square of a rule's shift from another, over some nodes: that of the bin, or of a
 * harmonic's share if that is larger. */
static double squared_shift(const check_job *job, size_t rule, size_t other, size_t first,
                            size_t end, size_t place)
{
    double total = 0;
    double largest = 0;
    for (size_t i = 0; i < (size_t)job->fiducial->acceptance.helicities; i++) {
        double shift = 0;
        for (size_t node = first; node < end; node++) {
            shift += values_of(job, rule, node)[place + i] - values_of(job, other, node)[place + i];
        }
        total += shift;
        largest = shift * shift > largest ? shift * shift : largest;
    }
    return total * total > largest ? total * total : largest;
}

static size_t place_of(const check_job *job, size_t bin)
{
    const dyh_weights_layout *layout = &job->fiducial->layout;
    const size_t each = dyh_bins_per_mass(job->fiducial);
    return (bin / each * layout->sums + layout->sum_of_bin[bin % each]) *
           ((size_t)job->fiducial->acceptance.helicities + DYH_ERROR_CAUSES);
}

static void find_value(const check_job *job, size_t place, dyh_panel_contribution *part)
{
    const size_t helicities = (size_t)job->fiducial->acceptance.helicities;
    part->value = 0;
    memset(part->errors, 0, sizeof part->errors);
    for (size_t node = 0; node < job->nodes; node++) {
        const double *own = values_of(job, OWN, node) + place;
        for (size_t i = 0; i < helicities; i++) {
            part->value += own[i];
        }
        for (size_t cause = 0; cause < DYH_ERROR_CAUSES; cause++) {
            part->errors[cause] += own[helicities + cause];
        }
    }
}

/* Two rules can agree by luck where an acceptance sets in. The last Legendre terms of the integrand
 * then fall slowly, and tell what the rule with fewer nodes should have missed. */
static double error_from_modes(const check_job *job, size_t place)
{
    enum { MODES = 4 };
    double modes[MODES] = {0};
    for (size_t node = 0; node < NODES; node++) {
        double value = 0;
        for (int i = 0; i < job->fiducial->acceptance.helicities; i++) {
            value += values_of(job, OWN, node)[place + (size_t)i];
        }
        for (size_t k = 0; k < MODES; k++) {
            modes[k] += job->gauss.to_mode[NODES - 1 - k][node] * value / job->gauss.weight[node];
        }
    }
    const double last = hypot(modes[0], modes[1]) / sqrt(2 * NODES - 2);
    const double before = hypot(modes[2], modes[3]) / sqrt(2 * NODES - 6);
    return last < before ? last * pow(last / before, 3) : last;
}

static void find_shifts(const check_job *job, size_t place, dyh_panel_contribution *part)
{
    const size_t helicities = (size_t)job->fiducial->acceptance.helicities;
    const bool shares = job->panel->seed == 0;
    double variance = 0;
    memset(part->shared_shifts, 0, sizeof part->shared_shifts);
    for (size_t node = 0; node < job->nodes; node++) {
        for (size_t i = place; shares && i < place + helicities; i++) {
            for (size_t check = 0; check < DYH_SHARED_CHECKS; check++) {
                part->shared_shifts[check] +=
                    values_of(job, COARSER + check, node)[i] - values_of(job, OWN, node)[i];
            }
        }
        variance += shares ? 0 : squared_shift(job, COARSER, OWN, node, node + 1, place);
    }
    part->lattice_error = sqrt(variance);
    part->ratio_error = RATIO_SAFETY * sqrt(squared_shift(job, FEWER_NODES, shares ? COARSER : OWN,
                                                          0, job->nodes, place));
    if (dyh_is_plain_quadrature(job->fiducial, job->panel)) {
        part->ratio_error = fmax(part->ratio_error, error_from_modes(job, place));
    }
}

static void conclude(const check_job *job)
{
    const dyh_fiducial *fiducial = job->fiducial;
    dyh_weighted_panel *panel = job->panel;
    for (size_t bin = 0; bin < fiducial->bins; bin++) {
        find_value(job, place_of(job, bin), &panel->contributions[bin]);
        if (!job->has_weights) {
            find_shifts(job, place_of(job, bin), &panel->contributions[bin]);
        }
    }
    panel->sampled = true;
    if (job->has_weights) {
        return;
    }
    panel->work = 0;
    panel->blocks = 0;
    for (size_t task = 0; task < job->rule_count * job->nodes; task++) {
        panel->work += job->values[(task + 1) * job->length - 1];
        panel->blocks += task < job->nodes ? panel->weights[task].blocks : 0;
    }
    size_t blocks = panel->blocks;
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        blocks += fiducial->panels[k].kept ? fiducial->panels[k].blocks : 0;
    }
    panel->kept = dyh_weights_bytes(&fiducial->layout, blocks) <= (size_t)KEPT_MEGABYTES << 20U;
    panel->current = true;
}

dyhel_status dyh_check_panel(dyh_fiducial *fiducial, const dyh_context *context,
                             dyh_weighted_panel *panel, const dyh_samples *samples,
                             const dyh_ratio_rule *rules, dyhel_error *error)
{
    const size_t fields = (size_t)fiducial->acceptance.helicities + DYH_ERROR_CAUSES;
    const bool has_weights = panel->current && panel->kept;
    check_job job = {
        .fiducial = fiducial,
        .context = context,
        .panel = panel,
        .samples = samples,
        .rules = rules,
        .has_weights = has_weights,
        .nodes = (size_t)dyh_ratio_rule_nodes(rules),
        .rule_count = has_weights ? 1 : COARSER + (panel->seed == 0 ? DYH_SHARED_CHECKS : 1),
        .length =
            fiducial->bins / dyh_bins_per_mass(fiducial) * fiducial->layout.sums * fields + 1};
    dyh_legendre_init(&job.gauss, NODES);
    const size_t tasks = job.rule_count * job.nodes;
    if (!has_weights) {
        dyh_panel_drop_weights(panel);
    }
    job.values = calloc(tasks * job.length, sizeof *job.values);
    if (panel->contributions == NULL) {
        panel->contributions = malloc(fiducial->bins * sizeof *panel->contributions);
    }
    dyhel_status status = job.values != NULL && panel->contributions != NULL
                              ? dyh_parallel_for(context, tasks, check_node, &job, error)
                              : DYH_NO_MEMORY(error);
    status = dyh_share_status(context, status, error);
    if (status == DYHEL_OK) {
        status = exchange(&job, error);
    }
    if (status == DYHEL_OK && job.values != NULL && panel->contributions != NULL) {
        conclude(&job);
    }
    if (!panel->kept) {
        dyh_panel_drop_weights(panel);
    }
    free(job.values);
    return status;
}
