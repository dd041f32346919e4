#include "pineappl/plan.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "pineappl/born_moments.h"
#include "pineappl/recoil_moments.h"

/* The first suits bins at the LHC, and the second those that see the ripple of the densities in x.
 * The others are for bins that live at large x or cross a quark's threshold. The classes with a
 * Born term have the most shells; the other collinear ones are a few per cent of those, and the
 * rest a few per mille. */
static const struct {
    int shells, collinear_shells, small_shells;
    size_t x_division;
    double spacing;
} resolutions[DYH_PINEAPPL_RESOLUTIONS] = {
    {4, 3, 2, 1, 1}, {5, 3, 2, 2, 1}, {7, 6, 4, 2, 0.6}, {10, 9, 6, 3, 0.35}};

static const double WIDEST_IN_LOG_HARD = 0.7;

/* In ln(mT/m). */
static const double GROUP_WIDTH = 0.7;

/* From qT = 0, V+jet cancels against the cumulant to about a tenth. The top terms are a few per
 * mille of V+jet, and fall as (qT/m)^2. */
static const double MOMENT_ACCURACY = 1e-7, TOP_ACCURACY = 1e-4, LEAST_TOP_RATIO = 3e-3;

/* The projection's rule has this many samples for each function, so that it averages the ripple of
 * the interpolation in x. */
enum { SAMPLES_PER_FUNCTION = 3 };

static dyh_process recoil_of(const dyh_process *process)
{
    return process->term == DYH_TERM_TOTAL ? dyh_recoil_process(process, DYH_TERM_VJET) : *process;
}

void dyh_pineappl_classes(const dyh_process *process, const dyh_measure *measure,
                          bool used[DYH_CLASSES][DYH_PARITIES])
{
    const dyh_process recoil = recoil_of(process);
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        const dyh_kernel kernel = dyh_kernel_at(k);
        /* The top terms have no class that V+jet lacks. */
        const bool has = dyh_is_born_term(process)
                             ? kernel.class == DYH_QQBAR
                             : dyh_recoil_has(&recoil, &dyh_vjet_term, kernel);
        for (size_t i = 0; has && i < measure->helicities; i++) {
            used[kernel.class][dyh_odd_in_quarks(kernel.helicity)] |=
                measure->helicity[i] == kernel.helicity;
        }
    }
}

double dyh_pineappl_scale(const dyh_pineappl_plan *plan, double hard)
{
    const dyh_process *process = plan->subject->process;
    return plan->subject->scale_factor *
           (process->central == DYH_CENTRAL_FIXED ? process->fixed_scale : hard);
}

/* ---- Nodes ----------------------------------------------------------------------------------- */

static dyhel_status lay_nodes(dyh_pineappl_plan *plan, int resolution, dyhel_error *error)
{
    const dyh_process *process = plan->subject->process;
    const dyh_boson_box *box = &plan->subject->measure->box;
    const double most_ratio = dyh_is_born_term(process) ? 0 : box->ratio_high;
    const double low = box->m_low * exp(dyh_log_hard_over_m(plan->hard, box->ratio_low));
    const double high = fmin(box->m_high * exp(dyh_log_hard_over_m(plan->hard, most_ratio)),
                             fmax(dyh_edge_mt(process->sqrt_s, box->m_high, 1), box->m_high));
    if (dyh_pineappl_scale(plan, low) < DYH_LEAST_PINEAPPL_SCALE) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "scales: a grid needs them above %g GeV",
                        DYH_LEAST_PINEAPPL_SCALE);
    }
    dyh_partition_start(&plan->log_hard, log(low), log(high));
    dyh_partition_limit(&plan->log_hard, WIDEST_IN_LOG_HARD * plan->spacing);
    plan->scales = dyh_scale_nodes(dyh_pineappl_scale(plan, low), dyh_pineappl_scale(plan, high),
                                   plan->spacing);
    const double log_x = log(low / process->sqrt_s);
    plan->x = dyh_x_nodes_down_to(log_x - fmin(fmax(-box->y_low, box->y_high), -log_x),
                                  resolutions[resolution].x_division);
    dyh_lagrange_init(&plan->hard_basis, DYH_LAGRANGE_NODES);
    dyh_lagrange_init(&plan->top_basis, DYH_TOP_SAMPLES);
    return dyh_partition_status(&plan->log_hard, error);
}

static void sort_helicities(dyh_parities *parities, const dyh_measure *measure)
{
    for (size_t k = 0; k < measure->helicities; k++) {
        const int parity = dyh_odd_in_quarks(measure->helicity[k]);
        parities->helicity[parity][parities->count[parity]] = measure->helicity[k];
        parities->place[parity][parities->count[parity]++] = k;
    }
}

/* ---- Stacks ---------------------------------------------------------------------------------- */

/* All orders of a class have the same shells, so that V+jet and the cumulant cancel in each. */
static dyh_stack stack_for(const dyh_pineappl_plan *plan, int resolution, size_t first, size_t end)
{
    dyh_stack stack = {.parities = &plan->parities, .first = first, .end = end, .samples = 1};
    for (dyh_class c = 0; c < DYH_CLASSES; c++) {
        const int others = dyh_class_is_collinear(c) ? resolutions[resolution].collinear_shells
                                                     : resolutions[resolution].small_shells;
        stack.shells[c] = c < DYH_BORN_CLASSES ? plan->shells : others;
    }
    return stack;
}

static size_t group_of(const dyh_pineappl_plan *plan, size_t node)
{
    const double ratio = plan->subject->measure->nodes[node].ratio;
    return (size_t)(dyh_log_mt_over_hard(plan->hard, ratio) / GROUP_WIDTH);
}

/* It reaches x = 1 from the least x of the run. */
static dyh_basis basis_from(const dyh_pineappl_plan *plan, double origin)
{
    static const double WIDEST_KNEE = 0.7, KNEES_TO_THE_END = 5;
    const dyh_boson_box *box = &plan->subject->measure->box;
    const double central =
        fmax(log(plan->subject->process->sqrt_s) - plan->log_hard.edges[0] - origin, 1e-3);
    return dyh_basis_make(origin, origin + central + fmin(fmax(-box->y_low, box->y_high), central),
                          fmin(WIDEST_KNEE, central / KNEES_TO_THE_END));
}

static dyhel_status add_group(dyh_pineappl_plan *plan, int resolution, size_t first, size_t end,
                              dyhel_error *error)
{
    dyh_ratio_group *group = &plan->groups[plan->group_count++];
    group->basis = basis_from(plan, (double)group_of(plan, first) * GROUP_WIDTH);
    group->vjet = stack_for(plan, resolution, first, end);
    if (dyh_has_top_terms(&plan->recoil) &&
        (group->top = calloc(plan->log_hard.parts, sizeof *group->top)) == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t panel = 0; group->top != NULL && panel < plan->log_hard.parts; panel++) {
        group->top[panel] = group->vjet;
        group->top[panel].samples = DYH_TOP_SAMPLES;
    }
    return DYHEL_OK;
}

static dyh_line_design design_for(const dyh_pineappl_plan *plan, const dyh_basis *basis, int shells,
                                  double ratio, double accuracy)
{
    return (dyh_line_design){.gauss = &plan->gauss,
                             .basis = basis,
                             .shift = dyh_log_mt_over_hard(plan->hard, ratio),
                             .e_folds = -log(accuracy),
                             .functions = shells * DYH_TILE_SIDE,
                             .surplus = 1};
}

static dyhel_status add_born_terms(dyh_pineappl_plan *plan, dyh_isa isa, int resolution,
                                   dyhel_error *error)
{
    const dyh_pineappl_subject *subject = plan->subject;
    size_t end = 0;
    while (end < subject->measure->node_count &&
           dyh_node_is_born_like(&subject->measure->nodes[end])) {
        end++;
    }
    if (end == 0 || subject->process->term != DYH_TERM_TOTAL) {
        return DYHEL_OK;
    }
    const dyh_line_design design =
        design_for(plan, &plan->groups[0].basis, plan->shells, 0, MOMENT_ACCURACY);
    plan->born = stack_for(plan, resolution, 0, end);
    DYH_TRY(dyh_born_moments(isa, &design, subject->measure, dyh_total_power(subject->process),
                             &plan->born, error));
    if (!subject->born.has_singlet) {
        return DYHEL_OK;
    }
    plan->singlet = stack_for(plan, resolution, 0, 1);
    return dyh_singlet_moments(&plan->singlet, error);
}

static dyhel_status set_up(dyh_pineappl_plan *plan, dyh_isa isa, int resolution, dyhel_error *error)
{
    const dyh_measure *measure = plan->subject->measure;
    const size_t functions = (size_t)plan->shells * DYH_TILE_SIDE;
    DYH_TRY(lay_nodes(plan, resolution, error));
    dyh_gauss_rules_init(&plan->gauss);
    sort_helicities(&plan->parities, measure);
    if (!dyh_basis_projection_init(&plan->projection, 0, SAMPLES_PER_FUNCTION * functions,
                                   functions)) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t first = 0, end = 0; first < measure->node_count; first = end) {
        while (end < measure->node_count && group_of(plan, end) == group_of(plan, first)) {
            end++;
        }
        DYH_TRY(add_group(plan, resolution, first, end, error));
    }
    return add_born_terms(plan, isa, resolution, error);
}

dyhel_status dyh_pineappl_plan_new(dyh_isa isa, const dyh_pineappl_subject *subject, int resolution,
                                   dyh_pineappl_plan **plan, dyhel_error *error)
{
    dyh_pineappl_plan *made = *plan = calloc(1, sizeof *made);
    if (made == NULL) {
        return DYH_NO_MEMORY(error);
    }
    made->subject = subject;
    made->recoil = recoil_of(subject->process);
    made->spacing = resolutions[resolution].spacing;
    made->shells = resolutions[resolution].shells;
    made->hard = subject->process->central == DYH_CENTRAL_M ? DYH_HARD_IS_M : DYH_HARD_IS_MT;
    const dyhel_status status = set_up(made, isa, resolution, error);
    if (status != DYHEL_OK) {
        dyh_pineappl_plan_free(made);
        *plan = NULL;
    }
    return status;
}

void dyh_pineappl_plan_free(dyh_pineappl_plan *plan)
{
    if (plan == NULL) {
        return;
    }
    for (dyh_ratio_group *group = plan->groups; group < plan->groups + plan->group_count; group++) {
        for (size_t panel = 0; group->top != NULL && panel < plan->log_hard.parts; panel++) {
            dyh_stack_clear(&group->top[panel]);
        }
        free(group->top);
        dyh_stack_clear(&group->vjet);
    }
    dyh_stack_clear(&plan->born);
    dyh_stack_clear(&plan->singlet);
    dyh_basis_projection_clear(&plan->projection);
    dyh_partition_clear(&plan->log_hard);
    free(plan);
}

/* ---- Moments on demand ----------------------------------------------------------------------- */

typedef struct {
    const dyh_pineappl_plan *plan;
    dyh_isa isa;
    bool is_top; /* the terms that depend on the top mass, or the others */
    const dyh_basis *basis;
    dyh_stack *stack;
    size_t panel, first;
    dyh_arena *arenas;
} provision;

static bool provides(const provision *job, const dyh_table_term *term)
{
    return term->part_of == DYH_TERM_VJET && term->depends_on_mtop == job->is_top;
}

static dyhel_status provide_node(void *data, size_t index, int thread, dyhel_error *error)
{
    const provision *job = data;
    const dyh_pineappl_plan *plan = job->plan;
    const size_t node = job->first + index;
    const dyh_measured_ratio *own = &plan->subject->measure->nodes[node];
    const bool is_top = job->is_top;
    bool *done = &job->stack->done[node - job->stack->first];
    /* What is not singular holds under 1e-6 of the total below the least ratio. */
    const bool negligible = own->origin_top > 0 && own->ratio < DYH_LEAST_RATIO;
    if (*done || negligible || (is_top && own->ratio < LEAST_TOP_RATIO)) {
        return DYHEL_OK;
    }
    const int shells = is_top ? job->stack->shells[DYH_IP] : plan->shells;
    for (size_t sample = 0; sample < job->stack->samples; sample++) {
        const double t = (plan->top_basis.node[sample] + 1) / 2;
        const dyh_moment_request request = {
            .isa = job->isa,
            .hard = plan->hard,
            .qt_over_m = own->ratio,
            .mtop_over_mt =
                plan->subject->born.mtop * exp(-dyh_partition_at(&plan->log_hard, job->panel, t) -
                                               dyh_log_mt_over_hard(plan->hard, own->ratio)),
            .functions = (size_t)shells * DYH_TILE_SIDE,
            .design = design_for(plan, job->basis, shells, own->ratio,
                                 is_top ? TOP_ACCURACY : MOMENT_ACCURACY)};
        for (size_t k = 0; k < DYH_TABLE_TERMS; k++) {
            if (provides(job, dyh_table_terms[k])) {
                DYH_TRY(dyh_recoil_moments(dyh_table_terms[k], request, dyh_node_is_born_like(own),
                                           job->stack, node, sample, &job->arenas[thread], error));
            }
        }
    }
    *done = true;
    return DYHEL_OK;
}

static dyhel_status provide(provision *job, const dyh_context *context, size_t end,
                            dyhel_error *error)
{
    dyh_stack *stack = job->stack;
    if (stack->done == NULL) {
        for (size_t k = 0; k < DYH_TABLE_TERMS; k++) {
            if (provides(job, dyh_table_terms[k])) {
                DYH_TRY(dyh_recoil_expect(&job->plan->recoil, dyh_table_terms[k], stack, error));
            }
        }
        stack->done = calloc(stack->end - stack->first, sizeof *stack->done);
    }
    return stack->done != NULL
               ? dyh_parallel_for(context, end - job->first, provide_node, job, error)
               : DYH_NO_MEMORY(error);
}

dyhel_status dyh_pineappl_plan_provide(dyh_pineappl_plan *plan, const dyh_context *context,
                                       size_t group, size_t panel, size_t first, size_t end,
                                       dyh_arena *arenas, dyhel_error *error)
{
    dyh_ratio_group *own = &plan->groups[group];
    if (dyh_is_born_term(plan->subject->process)) {
        return DYHEL_OK;
    }
    provision job = {plan, context->isa, false, &own->basis, &own->vjet, panel, first, arenas};
    DYH_TRY(provide(&job, context, end, error));
    if (own->top == NULL) {
        return DYHEL_OK;
    }
    job.is_top = true;
    job.stack = &own->top[panel];
    return provide(&job, context, end, error);
}
