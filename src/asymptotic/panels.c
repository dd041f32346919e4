#include "asymptotic/panels.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/gauss.h"
#include "base/sort.h"

/* Splits each panel at the edge nearest to its middle. `first` gets each one's first cell. */
static void divide(const dyh_x_mesh *mesh, dyh_panel_tree *tree, size_t *first)
{
    tree->panels[0].cells = mesh->cells;
    first[0] = 0;
    for (size_t i = 0; i < tree->count; i++) {
        dyh_panel *panel = &tree->panels[i];
        const double *edges = mesh->edges + first[i];
        panel->low = edges[0];
        panel->high = edges[panel->cells];
        if (panel->cells > 1) {
            const double middle = (panel->low + panel->high) / 2;
            size_t lower = dyh_find_interval(edges, panel->cells + 1, middle);
            const bool next_is_nearer = edges[lower + 1] - middle < middle - edges[lower];
            lower += lower == 0 || (next_is_nearer && lower + 1 < panel->cells);
            panel[1].cells = lower;
            panel[2 * lower].cells = panel->cells - lower;
            first[i + 1] = first[i];
            first[i + 2 * lower] = first[i] + lower;
        }
    }
}

/* Reads the densities at the nodes of all cells in one call, into the start of the rows. */
static dyhel_status sample_cells(const dyh_x_mesh *mesh, const dyh_pdf_slice *slice,
                                 dyh_panel_tree *tree, dyhel_error *error)
{
    const size_t order = (size_t)tree->order;
    double *log_x = malloc(mesh->cells * order * sizeof *log_x);
    if (log_x == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t cell = 0; cell < mesh->cells; cell++) {
        const double *edge = mesh->edges + cell;
        for (size_t k = 0; k < order; k++) {
            log_x[cell * order + k] = edge[0] + (edge[1] - edge[0]) * tree->node[k];
        }
    }
    const dyhel_status status =
        dyh_pdf_slice_values(slice, mesh->cells * order, log_x, tree->rows, error);
    free(log_x);
    return status;
}

static void fill_leaf(dyh_panel_tree *tree, size_t i, size_t cell)
{
    const size_t order = (size_t)tree->order;
    const double width = tree->panels[i].high - tree->panels[i].low;
    memmove(tree->rows + i * order, tree->rows + cell * order, order * sizeof *tree->rows);
    for (size_t k = 0; k < order; k++) {
        dyh_weigh_row(tree->rows[i * order + k], width * tree->weight[k]);
    }
}

/* The products of t - node[j] over all j but each k. */
static void lagrange_numerators(const dyh_panel_tree *tree, double t, double *product)
{
    double before = 1;
    for (int k = 0; k < tree->order; k++) {
        product[k] = before;
        before *= t - tree->node[k];
    }
    double after = 1;
    for (int k = tree->order - 1; k >= 0; k--) {
        product[k] *= after;
        after *= t - tree->node[k];
    }
}

/* The halves integrate their parent's Lagrange polynomials exactly. */
static void fill_parent(dyh_panel_tree *tree, size_t i, const double *normalisation)
{
    const size_t order = (size_t)tree->order;
    const dyh_panel *parent = &tree->panels[i];
    const double inverse_width = 1 / (parent->high - parent->low);
    const size_t halves[] = {i + 1, dyh_panel_after(tree, i + 1)};
    double basis[2 * DYH_MAX_PANEL_NODES][DYH_MAX_PANEL_NODES];
    const double *source[2 * DYH_MAX_PANEL_NODES];
    for (size_t h = 0; h < 2; h++) {
        const dyh_panel *half = &tree->panels[halves[h]];
        for (size_t j = 0; j < order; j++) {
            const double offset =
                half->low - parent->low + (half->high - half->low) * tree->node[j];
            lagrange_numerators(tree, offset * inverse_width, basis[h * order + j]);
            source[h * order + j] = tree->rows[halves[h] * order + j];
        }
    }
    for (size_t k = 0; k < order; k++) {
        double sum[DYH_PDF_ROW] = {0};
        for (size_t j = 0; j < 2 * order; j++) {
#pragma GCC unroll 12
            for (int p = 0; p < DYH_PDF_ROW; p++) {
                sum[p] += basis[j][k] * source[j][p];
            }
        }
        for (int p = 0; p < DYH_PDF_ROW; p++) {
            tree->rows[i * order + k][p] = sum[p] * normalisation[k];
        }
    }
}

/* Backwards, halves come before their parent, and a cell's samples, which lie at or before its
 * panel's place, are moved before they are overwritten. */
static void fill(dyh_panel_tree *tree, const size_t *first)
{
    double normalisation[DYH_MAX_PANEL_NODES];
    for (int k = 0; k < tree->order; k++) {
        double product[DYH_MAX_PANEL_NODES];
        lagrange_numerators(tree, tree->node[k], product);
        normalisation[k] = 1 / product[k];
    }
    for (size_t i = tree->count; i-- > 0;) {
        if (tree->panels[i].cells == 1) {
            fill_leaf(tree, i, first[i]);
        } else {
            fill_parent(tree, i, normalisation);
        }
    }
}

dyhel_status dyh_panel_tree_build(const dyh_x_mesh *mesh, const dyh_pdf_slice *slice, int order,
                                  dyh_panel_tree *tree, dyhel_error *error)
{
    *tree = (dyh_panel_tree){.order = order, .count = 2 * mesh->cells - 1};
    dyh_gauss_legendre(order, tree->node, tree->weight);
    tree->panels = calloc(tree->count, sizeof *tree->panels);
    tree->rows = malloc(tree->count * (size_t)order * sizeof *tree->rows);
    size_t *first = calloc(tree->count, sizeof *first);
    const dyhel_status status = tree->panels == NULL || tree->rows == NULL || first == NULL
                                    ? DYH_NO_MEMORY(error)
                                    : sample_cells(mesh, slice, tree, error);
    if (status == DYHEL_OK) {
        divide(mesh, tree, first);
        fill(tree, first);
    }
    free(first);
    return status;
}

void dyh_panel_tree_clear(dyh_panel_tree *tree)
{
    free(tree->panels);
    free(tree->rows);
}
