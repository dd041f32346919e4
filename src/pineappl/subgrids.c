#include "pineappl/subgrids.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "pineappl/x_matrices.h"

enum { NODES = DYH_LAGRANGE_NODES };

typedef struct {
    dyh_pineappl_plan *plan;
    dyh_subgrids *subgrids;
    dyh_isa isa;
    bool born_alone;
    size_t rapidities;
    double y[DYH_MAX_MEASURED_RAPIDITIES];
    double **weights; /* [panel in ln M][node in qT/m], as in dyh_hard_panel_weights */
    dyh_arena memory, *scratch;

    /* Of the present panel and group. */
    dyh_hard_panel_weights panel;
    size_t group, first, end;
    dyh_x_matrices matrices[NODES];
    dyh_arena lasting[NODES];
} filler;

/* ---- From the measure's masses to the nodes in ln M ------------------------------------------ */

static void take_mass(void *data, const dyh_weighted_mass *mass)
{
    filler *job = data;
    const dyh_pineappl_plan *plan = job->plan;
    const dyh_measure *measure = plan->subject->measure;
    const dyh_partition *panels = &plan->log_hard;
    const double log_hard = log(mass->m) + dyh_log_hard_over_m(plan->hard, mass->qt_over_m);
    if (!dyh_within_reach(DYH_TERM_VJET, plan->subject->process->sqrt_s, mass->m,
                          mass->m * mass->qt_over_m, 0)) {
        return;
    }
    const size_t panel = dyh_partition_find(panels, log_hard);
    const size_t length = job->rapidities * measure->products * measure->helicities;
    double **block = &job->weights[panel * measure->node_count + mass->node];
    if (*block == NULL) {
        *block = dyh_arena_zeros(&job->memory, NODES * length, sizeof **block);
    }
    double values[NODES];
    dyh_lagrange_values(
        &plan->hard_basis,
        2 * (log_hard - panels->edges[panel]) / dyh_partition_width(panels, panel) - 1, values);
    for (size_t node = 0; *block != NULL && node < NODES; node++) {
        double *out = *block + node * length;
        for (size_t k = 0; k < length; k++) {
            out[k] += values[node] * mass->weights[k];
        }
    }
}

/* ---- From there to the nodes in the scale ---------------------------------------------------- */

static dyhel_status project_node(void *data, size_t node, int thread, dyhel_error *error)
{
    filler *job = data;
    dyh_arena_reset(&job->lasting[node]);
    return dyh_x_matrices_make(job->plan, job->isa, &job->panel, job->group, job->first, job->end,
                               node, &job->scratch[thread], &job->lasting[node],
                               &job->matrices[node])
               ? DYHEL_OK
               : DYH_NO_MEMORY(error);
}

static void add_slices(dyh_subgrids *subgrids, const dyh_node_stencil *stencil, double factor,
                       const double *projected, double **weights)
{
    const size_t n = subgrids->x_count;
    if (*weights == NULL) {
        *weights =
            dyh_arena_zeros(&subgrids->memory, subgrids->scale_count * n * n, sizeof(double));
    }
    for (size_t k = 0; *weights != NULL && k < stencil->count; k++) {
        double *slice = *weights + (stencil->first + k) * n * n;
        for (size_t row = 0; row < n; row++) {
            for (size_t j = 0; j < n; j++) {
                slice[row * n + j] +=
                    factor * stencil->weight[k] * projected[row * dyh_dense_padded(n) + j];
            }
        }
    }
}

static void add_matrices(const filler *job, size_t node)
{
    const dyh_pineappl_subject *subject = job->plan->subject;
    const double hard = exp(dyh_hard_node(job->plan, job->panel.panel, node));
    const double scale = dyh_pineappl_scale(job->plan, hard);
    const dyh_node_stencil stencil = dyh_scale_stencil(&job->plan->scales, scale);
    for (int power = 0; power <= DYH_HIGHEST_POWER; power++) {
        for (size_t k = 0; k < (size_t)(power + 1) * subject->orders.count; k++) {
            const int logs = (int)(k / subject->orders.count);
            const size_t order = k % subject->orders.count;
            const double share =
                dyh_order_share(subject->orders.order[order], power, logs, 2 * log(hard / scale));
            for (size_t c = 0; share != 0 && c < subject->channels->count; c++) {
                const double *projected = job->matrices[node].of[dyh_kernel_order(power, logs)][c];
                if (projected != NULL) {
                    add_slices(job->subgrids, &stencil, share, projected,
                               &job->subgrids->weights[order][c]);
                }
            }
        }
    }
}

static dyhel_status add_group(filler *job, const dyh_context *context, dyhel_error *error)
{
    const dyh_stack *nodes = &job->plan->groups[job->group].vjet;
    for (job->first = nodes->first; job->first < nodes->end && !job->panel.of_node[job->first];) {
        job->first++;
    }
    for (job->end = job->born_alone ? 1 : nodes->end;
         job->end > job->first && !job->panel.of_node[job->end - 1];) {
        job->end--;
    }
    if (job->first >= job->end) {
        return DYHEL_OK;
    }
    const dyh_context providing = dyh_context_part(context, 0, 0);
    DYH_TRY(dyh_pineappl_plan_provide(job->plan, &providing, job->group, job->panel.panel,
                                      job->first, job->end, job->scratch, error));
    DYH_TRY(dyh_parallel_for(context, NODES, project_node, job, error));
    for (size_t node = 0; node < NODES; node++) {
        add_matrices(job, node);
    }
    return job->subgrids->memory.failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

static dyhel_status start(dyh_subgrids *subgrids, const dyh_pineappl_plan *plan, dyhel_error *error)
{
    dyh_arena_reset(&subgrids->memory);
    memset(subgrids->weights, 0, sizeof subgrids->weights);
    subgrids->scale_count = plan->scales.count;
    subgrids->x_count = plan->x.count;
    subgrids->scales = dyh_arena_take(&subgrids->memory, plan->scales.count, sizeof(double));
    subgrids->x = dyh_arena_take(&subgrids->memory, plan->x.count, sizeof(double));
    if (subgrids->memory.failed) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < plan->scales.count; k++) {
        subgrids->scales[k] = dyh_scale_node(&plan->scales, k);
    }
    for (size_t k = 0; k < plan->x.count; k++) {
        subgrids->x[k] = dyh_x_node(&plan->x, k);
    }
    return DYHEL_OK;
}

static dyhel_status fill(filler *job, const dyh_context *context, size_t bin, dyhel_error *error)
{
    const dyh_pineappl_plan *plan = job->plan;
    const dyh_measure *measure = plan->subject->measure;
    const size_t panels = plan->log_hard.parts;
    DYH_TRY(start(job->subgrids, plan, error));
    job->rapidities = measure->rapidities(measure, bin, plan->spacing, job->y);
    job->weights =
        dyh_arena_zeros(&job->memory, panels * measure->node_count + 1, sizeof(double *));
    if (job->weights != NULL && job->rapidities > 0) {
        measure->masses(measure, bin, plan->spacing, (dyh_mass_receiver){take_mass, job});
    }
    if (job->weights == NULL || job->memory.failed || job->scratch == NULL) {
        return DYH_NO_MEMORY(error);
    }
    const double steps = (double)(panels * plan->group_count);
    for (size_t k = 0; k < panels * plan->group_count; k++) {
        const size_t panel = k / plan->group_count;
        const dyh_context part =
            dyh_context_part(context, (double)k / steps, (double)(k + 1) / steps);
        job->group = k % plan->group_count;
        job->panel =
            (dyh_hard_panel_weights){panel, job->rapidities, job->y,
                                     job->weights + panel * measure->node_count, job->born_alone};
        DYH_TRY(add_group(job, &part, error));
    }
    return DYHEL_OK;
}

dyhel_status dyh_subgrids_fill(dyh_subgrids *subgrids, const dyh_context *context,
                               dyh_pineappl_plan *plan, size_t bin, bool born_alone,
                               dyhel_error *error)
{
    filler *job = calloc(1, sizeof *job);
    if (job == NULL) {
        return DYH_NO_MEMORY(error);
    }
    job->plan = plan;
    job->subgrids = subgrids;
    job->isa = context->isa;
    job->born_alone = born_alone;
    job->scratch = calloc((size_t)context->options.threads, sizeof *job->scratch);
    const dyhel_status status = fill(job, context, bin, error);
    for (int k = 0; job->scratch != NULL && k < context->options.threads; k++) {
        dyh_arena_clear(&job->scratch[k]);
    }
    for (int k = 0; k < NODES; k++) {
        dyh_arena_clear(&job->lasting[k]);
    }
    dyh_arena_clear(&job->memory);
    free(job->scratch);
    free(job);
    return status;
}

dyhel_status dyh_subgrids_include(dyh_subgrids *subgrids, const dyh_subgrids *coarse,
                                  dyhel_error *error)
{
    const size_t n = subgrids->x_count;
    const size_t every = n / coarse->x_count;
    for (size_t k = 0; k < (size_t)DYH_MAX_PINEAPPL_ORDERS * DYH_MAX_CHANNELS; k++) {
        const double *from = coarse->weights[k / DYH_MAX_CHANNELS][k % DYH_MAX_CHANNELS];
        if (from == NULL) {
            continue;
        }
        double *to = dyh_arena_zeros(&subgrids->memory, subgrids->scale_count * n * n, sizeof *to);
        if (to == NULL) {
            return DYH_NO_MEMORY(error);
        }
        subgrids->weights[k / DYH_MAX_CHANNELS][k % DYH_MAX_CHANNELS] = to;
        for (size_t row = every - 1; row < subgrids->scale_count * n; row += every) {
            for (size_t j = every - 1; j < n; j += every) {
                to[row * n + j] = *from++;
            }
        }
    }
    return DYHEL_OK;
}

void dyh_subgrids_clear(dyh_subgrids *subgrids)
{
    dyh_arena_clear(&subgrids->memory);
    *subgrids = (dyh_subgrids){0};
}
