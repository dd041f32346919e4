/* The weights of one panel in qT/m, and their errors: the shifts to coarser lattices, and to a rule
 * with fewer nodes in qT/m. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/error.h"
#include "base/share.h"
#include "leptons/state.h"

enum { NODES = DYH_LAGRANGE_NODES };

/* Weights beyond this are made again for each variation. */
enum { KEPT_MEGABYTES = 600 };

/* The rules are the panel's own, the one with fewer nodes, and those with coarser lattices. */
enum { OWN, FEWER_NODES, COARSER };

/* The rule with fewer nodes is not much worse if the integrand has kinks. */
static const double RATIO_SAFETY = 2;

typedef struct {
    const dyh_fiducial *fiducial;
    const dyh_context *context;
    dyh_weighted_panel *panel;
    const dyh_samples *samples;
    const dyh_ratio_rule *rules;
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
    const size_t rows = dyh_sums_length(fiducial) / NODES;

    for (size_t panel = 0; panel < fiducial->grid.mass.bins; panel++) {
        if (!dyh_weights_reach(node->weights, panel)) {
            continue;
        }
        memset(sums, 0, rows * NODES * sizeof *sums);
        dyh_add_node(fiducial, node, panel, scratch, sums);
        double *out = values + dyh_first_bin(fiducial, panel) / dyh_bins_per_mass(fiducial) * rows;
        for (size_t row = 0; row < rows; row++) {
            const double *sum = sums + row * NODES;
            out[row] +=
                ((sum[0] + sum[1]) + (sum[2] + sum[3])) + ((sum[4] + sum[5]) + (sum[6] + sum[7]));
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
    const int check = shares && which == FEWER_NODES ? OWN : (int)which;
    const dyh_ratio_node node =
        dyh_node_of(job->panel, rule, index, check, which < COARSER ? 0 : 1 + shares);
    double *values = values_of(job, which, (size_t)index);
    dyh_weights own = {0};
    dyh_weights *weights = which == OWN ? &job->panel->weights[index] : &own;
    DYH_TRY(dyh_weights_make(&job->fiducial->layout, &node, &job->fiducial->arenas[thread], weights,
                             &values[job->length - 1], error));
    double *scratch = dyh_node_scratch(job->fiducial, job->samples);
    double *sums = dyh_vector_alloc(dyh_sums_length(job->fiducial), sizeof *sums);
    const bool has_room = scratch != NULL && sums != NULL;
    if (has_room) {
        const dyh_weighted_node weighted = {job->samples, rule, index, weights};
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
    for (size_t task = 0; task < job->nodes; task++) {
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

/* The square of a rule's shift from the panel's own, over some nodes: that of the bin, or of a
 * harmonic's share if that is larger. */
static double squared_shift(const check_job *job, size_t rule, size_t first, size_t end,
                            size_t place)
{
    double total = 0;
    double largest = 0;
    for (size_t i = 0; i < (size_t)job->fiducial->acceptance.helicities; i++) {
        double shift = 0;
        for (size_t node = first; node < end; node++) {
            shift += values_of(job, rule, node)[place + i] - values_of(job, OWN, node)[place + i];
        }
        total += shift;
        largest = shift * shift > largest ? shift * shift : largest;
    }
    return total * total > largest ? total * total : largest;
}

static dyh_contribution contribution_to(const check_job *job, size_t bin)
{
    const size_t helicities = (size_t)job->fiducial->acceptance.helicities;
    const dyh_weights_layout *layout = &job->fiducial->layout;
    const size_t each = dyh_bins_per_mass(job->fiducial);
    const size_t place = (bin / each * layout->sums + layout->sum_of_bin[bin % each]) *
                         (helicities + DYH_ERROR_CAUSES);
    const bool shares = job->panel->seed == 0;
    dyh_contribution sum = {.value = 0};
    double variance = 0;
    for (size_t node = 0; node < job->nodes; node++) {
        const double *own = values_of(job, OWN, node) + place;
        for (size_t i = 0; i < helicities; i++) {
            sum.value += own[i];
            for (size_t check = 0; shares && check < DYH_SHARED_CHECKS; check++) {
                sum.shared_shifts[check] +=
                    values_of(job, COARSER + check, node)[place + i] - own[i];
            }
        }
        for (size_t cause = 0; cause < DYH_ERROR_CAUSES; cause++) {
            sum.errors[cause] += own[helicities + cause];
        }
        variance += shares ? 0 : squared_shift(job, COARSER, node, node + 1, place);
    }

    sum.lattice_error = sqrt(variance);
    sum.ratio_error = RATIO_SAFETY * sqrt(squared_shift(job, FEWER_NODES, 0, job->nodes, place));
    return sum;
}

static void conclude(const check_job *job)
{
    const dyh_fiducial *fiducial = job->fiducial;
    dyh_weighted_panel *panel = job->panel;
    for (size_t bin = 0; bin < fiducial->bins; bin++) {
        panel->contributions[bin] = contribution_to(job, bin);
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
    check_job job = {
        .fiducial = fiducial,
        .context = context,
        .panel = panel,
        .samples = samples,
        .rules = rules,
        .nodes = (size_t)dyh_ratio_rule_nodes(rules),
        .rule_count = COARSER + (panel->seed == 0 ? DYH_SHARED_CHECKS : 1),
        .length =
            fiducial->bins / dyh_bins_per_mass(fiducial) * fiducial->layout.sums * fields + 1};
    const size_t tasks = job.rule_count * job.nodes;
    dyh_panel_drop_weights(panel);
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
