#include "asymptotic/convolution.h"

#include <math.h>

#include "asymptotic/expansion.h"
#include "base/error.h"
#include "base/gauss.h"

/* One convolution in progress. Far nodes borrow the rows of their panels. Near ones, in cells that
 * are closer to z = 1 than they are wide, read the densities afresh. */
typedef struct {
    const dyh_convolver *convolver;
    double log_x;
    dyh_kernel_sums *sums;
    dyh_z_nodes nodes;
    size_t near_count;
    double near_log_x[DYH_NODE_BATCH], near_weight[DYH_NODE_BATCH];
    double (*near_rows)[DYH_PDF_ROW];
} progress;

dyhel_status dyh_convolver_prepare(dyh_convolver *convolver, const dyh_x_mesh *mesh,
                                   dyh_convolution_rule rule, dyhel_error *error)
{
    convolver->end_nodes = rule.end_nodes;
    dyh_gauss_legendre(rule.end_nodes, convolver->end_node, convolver->end_weight);
    for (int k = 0; k < rule.end_nodes; k++) {
        const double power = pow(convolver->end_node[k], rule.end_power - 1);
        convolver->end_weight[k] *= rule.end_power * power;
        convolver->end_node[k] *= power;
    }
    return dyh_panel_tree_build(mesh, convolver->slice, rule.panel_nodes, &convolver->tree, error);
}

static dyhel_status flush(progress *work, dyhel_error *error)
{
    const dyh_convolver *convolver = work->convolver;
    DYH_TRY(dyh_pdf_slice_values(convolver->slice, work->near_count, work->near_log_x,
                                 work->near_rows, error));
    for (size_t k = 0; k < work->near_count; k++) {
        dyh_weigh_row(work->near_rows[k], work->near_weight[k]);
    }
    convolver->routines->add(convolver->expansion, &work->nodes, work->sums);
    work->nodes.count = work->near_count = 0;
    return DYHEL_OK;
}

static dyhel_status make_room(progress *work, size_t count, dyhel_error *error)
{
    return work->nodes.count + count > DYH_NODE_BATCH ? flush(work, error) : DYHEL_OK;
}

static dyhel_status add_near(progress *work, double from, double to, int count, const double *node,
                             const double *weight, dyhel_error *error)
{
    DYH_TRY(make_room(work, (size_t)count, error));
    for (int k = 0; k < count; k++) {
        const size_t near = work->near_count++;
        const double u = from + (to - from) * node[k];
        work->near_log_x[near] = work->log_x + u;
        work->near_weight[near] = (to - from) * weight[k];
        work->nodes.u[work->nodes.count] = u;
        work->nodes.row[work->nodes.count++] = work->near_rows[near];
    }
    return DYHEL_OK;
}

/* The cell from u = `from` to `to`. */
static dyhel_status add_near_cell(progress *work, double from, double to, dyhel_error *error)
{
    const dyh_convolver *convolver = work->convolver;
    const dyh_panel_tree *tree = &convolver->tree;
    if (from <= 0) {
        return add_near(work, 0, to, convolver->end_nodes, convolver->end_node,
                        convolver->end_weight, error);
    }
    while (from < to) {
        const double next = 2 * from < to ? 2 * from : to;
        DYH_TRY(add_near(work, from, next, tree->order, tree->node, tree->weight, error));
        from = next;
    }
    return DYHEL_OK;
}

static dyhel_status add_far_panel(progress *work, size_t panel, double from, double to,
                                  dyhel_error *error)
{
    const dyh_panel_tree *tree = &work->convolver->tree;
    const size_t order = (size_t)tree->order;
    DYH_TRY(make_room(work, order, error));
    const size_t first = work->nodes.count;
    for (size_t k = 0; k < order; k++) {
        work->nodes.u[first + k] = from + (to - from) * tree->node[k];
        work->nodes.row[first + k] = tree->rows[panel * order + k];
    }
    work->nodes.count += order;
    return DYHEL_OK;
}

static dyhel_status add_panels(progress *work, dyhel_error *error)
{
    const dyh_panel_tree *tree = &work->convolver->tree;
    size_t panel = 0;
    while (panel < tree->count) {
        const double from = tree->panels[panel].low - work->log_x;
        const double to = tree->panels[panel].high - work->log_x;
        size_t next = dyh_panel_after(tree, panel);
        if (to > 0 && 2 * from >= to) {
            DYH_TRY(add_far_panel(work, panel, from, to, error));
        } else if (to > 0 && tree->panels[panel].cells == 1) {
            DYH_TRY(add_near_cell(work, from, to, error));
        } else if (to > 0) {
            next = panel + 1;
        }
        panel = next;
    }
    return flush(work, error);
}

static void complete_distributions(const dyh_expansion *expansion, double log_x,
                                   dyh_convolutions *result)
{
    for (int k = 0; k < DYH_OPERATORS; k++) {
        const double local =
            dyh_local_term(expansion, k, -log_x, result->sums.plus0, result->sums.plus1);
        for (int p = 0; p < DYH_PDF_ROW; p++) {
            result->sums.same[k][p] += local * result->xf[p];
        }
    }
}

dyhel_status dyh_convolve(const dyh_convolver *convolver, double log_x, dyh_convolutions *result,
                          dyhel_error *error)
{
    result->sums = (dyh_kernel_sums){0};
    double near_rows[DYH_NODE_BATCH][DYH_PDF_ROW];
    progress work; /* too large to clear for each convolution */
    work.near_rows = near_rows;
    work.convolver = convolver;
    work.log_x = log_x;
    work.sums = &result->sums;
    work.nodes.count = work.near_count = 0;
    DYH_TRY(dyh_pdf_slice_values(convolver->slice, 1, &log_x, &result->xf, error));
    DYH_TRY(add_panels(&work, error));
    complete_distributions(convolver->expansion, log_x, result);
    return DYHEL_OK;
}
