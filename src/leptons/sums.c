/* Applying the weights: the sums over qT/m and y for each node in m. */
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/error.h"
#include "leptons/state.h"

enum { NODES = DYH_LAGRANGE_NODES };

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
    const dyh_weights *weights = job->rule->condensed ? job->panel->condensed : job->panel->weights;
    double *scratch = dyh_node_scratch(fiducial, job->samples);
    if (scratch == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (int k = 0; k < dyh_ratio_rule_nodes(job->rule); k++) {
        const dyh_weighted_node node = {job->samples, job->rule, k, &weights[k], fields};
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
    if (fiducial->baseline_sums == NULL) {
        DYH_TRY(dyh_condense_panels(fiducial, error));
    }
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
