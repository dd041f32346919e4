#include "collinear/matrices.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

/* A kernel is smooth enough for a source cell's own nodes, to 1e-9, if the cell is this many of its
 * widths from z = 1. Nearer cells are cut into pieces no wider than their distance. */
static const double FAR = 3;

/* The piece that starts at z = 1 has up to ln^3(1 - z), so its nodes are at u proportional to this
 * power of a Gauss-Legendre node. Both rules are good to 1e-10. */
enum { NEAR_NODES = 8, END_NODES = 24, END_POWER = 6 };

enum { BATCH = 64 };

typedef struct {
    dyh_matrices *matrices;
    const dyh_collinear_formulas *formulas;
    dyh_collinear_constants constants;
    dyh_legendre near, end;
} job;

/* One target node's rows. Quadrature nodes wait here until there are enough of them. */
typedef struct {
    const job *work;
    double log_x;
    double *row[DYH_COLLINEAR_KERNELS]; /* each at the matrix's first source */
    size_t first;
    double bare[2]; /* the same rule's sums of the plus distributions */
    size_t count;
    double u[BATCH], weight[BATCH];
    size_t source[BATCH]; /* the node itself in a far cell, and otherwise its cell's first */
    bool is_far[BATCH];
} row_filler;

static void basis_at(const row_filler *filler, size_t cell, double u, double *basis)
{
    const dyh_x_cells *cells = &filler->work->matrices->cells;
    const double offset = filler->log_x - cells->sources.edges[cell] + u;
    dyh_legendre_basis(&cells->source_rule, offset / dyh_partition_width(&cells->sources, cell),
                       basis);
}

static void flush(row_filler *filler)
{
    double values[DYH_KERNEL_OUTPUTS][BATCH];
    filler->work->formulas->kernels(filler->count, filler->u, &values[0][0], BATCH);
    for (size_t j = 0; j < filler->count; j++) {
        const double weight = filler->weight[j];
        const size_t place = filler->source[j] - filler->first;
        filler->bare[0] += weight * values[DYH_BARE_PLUS0][j];
        filler->bare[1] += weight * values[DYH_BARE_PLUS1][j];
        if (filler->is_far[j]) {
            for (int k = 0; k < DYH_COLLINEAR_KERNELS; k++) {
                filler->row[k][place] = weight * values[k][j];
            }
            continue;
        }
        double basis[DYH_SOURCE_NODES];
        basis_at(filler, filler->source[j] / DYH_SOURCE_NODES, filler->u[j], basis);
        for (int k = 0; k < DYH_COLLINEAR_KERNELS; k++) {
            for (size_t s = 0; s < DYH_SOURCE_NODES; s++) {
                filler->row[k][place + s] += weight * values[k][j] * basis[s];
            }
        }
    }
    filler->count = 0;
}

static void add_node(row_filler *filler, double u, double weight, size_t source, bool is_far)
{
    filler->u[filler->count] = u;
    filler->weight[filler->count] = weight;
    filler->source[filler->count] = source;
    filler->is_far[filler->count] = is_far;
    if (++filler->count == BATCH) {
        flush(filler);
    }
}

static void add_cell(row_filler *filler, size_t cell)
{
    const job *work = filler->work;
    const dyh_x_cells *cells = &work->matrices->cells;
    const size_t source = cell * DYH_SOURCE_NODES;
    double from = cells->sources.edges[cell] - filler->log_x;
    const double to = cells->sources.edges[cell + 1] - filler->log_x;
    if (from >= FAR * (to - from)) {
        for (size_t j = 0; j < DYH_SOURCE_NODES; j++) {
            add_node(filler, from + (to - from) * cells->source_rule.node[j],
                     (to - from) * cells->source_rule.weight[j], source + j, true);
        }
        return;
    }
    for (int j = 0; from <= 0 && j < END_NODES; j++) {
        add_node(filler, to * work->end.node[j], to * work->end.weight[j], source, false);
    }
    while (from > 0 && from < to) {
        const double next = fmin(2 * from, to);
        for (int j = 0; j < NEAR_NODES; j++) {
            add_node(filler, from + (next - from) * work->near.node[j],
                     (next - from) * work->near.weight[j], source, false);
        }
        from = next;
    }
}

/* The plus distributions went through the rule as plain functions. What the same rule makes of
 * the density at z = 1 is taken away again, so that its errors cancel there. */
static void complete_distributions(row_filler *filler, size_t cell)
{
    const dyh_collinear_constants *constants = &filler->work->constants;
    const double log_rest = log(-expm1(filler->log_x));
    double basis[DYH_SOURCE_NODES];
    basis_at(filler, cell, 0, basis);
    for (int k = 0; k < DYH_CONVOLUTIONS; k++) {
        const double local = constants->delta[k] +
                             constants->plus0[k] * (log_rest - filler->bare[0]) +
                             constants->plus1[k] * (log_rest * log_rest / 2 - filler->bare[1]);
        for (size_t s = 0; s < DYH_SOURCE_NODES; s++) {
            filler->row[DYH_SAME_KERNELS + k][cell * DYH_SOURCE_NODES - filler->first + s] +=
                local * basis[s];
        }
    }
}

static dyhel_status fill_cell(void *data, size_t target, int thread, dyhel_error *error)
{
    (void)thread;
    const job *work = data;
    const dyh_x_cells *cells = &work->matrices->cells;
    dyh_cell_matrix *matrix = &work->matrices->matrix[target];
    matrix->first =
        dyh_partition_find(&cells->sources, cells->targets.edges[target]) * DYH_SOURCE_NODES;
    matrix->depth = cells->sources.parts * DYH_SOURCE_NODES - matrix->first;
    matrix->weight =
        calloc(matrix->depth * DYH_COLLINEAR_KERNELS * DYH_TARGET_NODES, sizeof *matrix->weight);
    if (matrix->weight == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t node = 0; node < DYH_TARGET_NODES; node++) {
        row_filler filler = {
            .work = work,
            .log_x = dyh_partition_at(&cells->targets, target, cells->target_rule.node[node]),
            .first = matrix->first};
        for (size_t k = 0; k < DYH_COLLINEAR_KERNELS; k++) {
            filler.row[k] = matrix->weight + (k * DYH_TARGET_NODES + node) * matrix->depth;
        }
        const size_t own = dyh_partition_find(&cells->sources, filler.log_x);
        for (size_t cell = own; cell < cells->sources.parts; cell++) {
            add_cell(&filler, cell);
        }
        flush(&filler);
        complete_distributions(&filler, own);
    }
    return DYHEL_OK;
}

dyhel_status dyh_matrices_fill(const dyh_context *context, int power, dyh_matrices *matrices,
                               dyhel_error *error)
{
    static const int convolutions[] = {0, DYH_FIRST_ORDER_CONVOLUTIONS, DYH_CONVOLUTIONS};
    matrices->convolutions = convolutions[power];
    if (power == 0) {
        return DYHEL_OK;
    }
    job work = {.matrices = matrices, .formulas = DYH_ISA_SELECT(context->isa, dyh_formulas)};
    work.constants = work.formulas->constants();
    dyh_legendre_init(&work.near, NEAR_NODES);
    dyh_legendre_init(&work.end, END_NODES);
    for (int j = 0; j < END_NODES; j++) {
        const double slope = pow(work.end.node[j], END_POWER - 1);
        work.end.weight[j] *= END_POWER * slope;
        work.end.node[j] *= slope;
    }
    matrices->matrix = calloc(matrices->cells.targets.parts, sizeof *matrices->matrix);
    if (matrices->matrix == NULL) {
        return DYH_NO_MEMORY(error);
    }
    return dyh_parallel_for(context, matrices->cells.targets.parts, fill_cell, &work, error);
}

void dyh_matrices_clear(dyh_matrices *matrices)
{
    for (size_t k = 0; matrices->matrix != NULL && k < matrices->cells.targets.parts; k++) {
        free(matrices->matrix[k].weight);
    }
    free(matrices->matrix);
    dyh_x_cells_clear(&matrices->cells);
    matrices->matrix = NULL;
}
