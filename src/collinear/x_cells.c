#include "collinear/x_cells.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

/* The convolutions' matrices grow with the square of this: to 130 MB. */
enum { MOST_CELLS = 300 };

/* Where no knots are known, a cell starts no wider than this, nor than this share of its distance
 * from x = 1, where densities fall like a power of that distance. */
static const double WIDEST_CELL = 0.25, SHARE_OF_DISTANCE = 0.25, LAST_CELL = 0.01;

/* Edges closer than this are taken for the same. */
static const double SAME_EDGE = 1e-11;

void dyh_x_nodes(const dyh_partition *partition, const dyh_legendre *rule, double *log_x)
{
    for (size_t cell = 0; cell < partition->parts; cell++) {
        for (int j = 0; j < rule->count; j++) {
            *log_x++ = dyh_partition_at(partition, cell, rule->node[j]);
        }
    }
}

dyhel_status dyh_x_sample(dyh_isa isa, const dyhel_pdf *pdf, double scale, size_t n,
                          const double *log_x, double (*xf)[DYH_PDF_ROW], dyhel_error *error)
{
    dyh_pdf_slice *slice = NULL;
    DYH_TRY(dyh_pdf_slice_new(pdf, scale, false, isa, &slice, error));
    const dyhel_status status = dyh_pdf_slice_values(slice, n, log_x, xf, error);
    dyh_pdf_slice_free(slice);
    return status;
}

double dyh_row_size(const double *row)
{
    double size = 0;
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        size += fabs(row[p]);
    }
    return size;
}

static void add_knots(dyh_partition *sources, const dyh_pdf_info *info, size_t most)
{
    const double low = sources->edges[0];
    size_t within = 0;
    for (size_t k = 0; k < info->x_knot_count; k++) {
        within += info->log_x_knots[k] > low;
    }
    /* A grid that is finer than we can afford is smooth enough to pass over some knots. */
    for (size_t k = 0; k < info->x_knot_count; k += within / most + 1) {
        dyh_partition_cut(sources, info->log_x_knots[k], SAME_EDGE);
    }
    const double known = info->x_knot_count > 0 ? info->log_x_knots[0] : 0;
    double edge = fmin(known, -LAST_CELL);
    while (edge > low) {
        dyh_partition_cut(sources, edge, SAME_EDGE);
        edge -= fmin(WIDEST_CELL, fmax(-SHARE_OF_DISTANCE * edge, LAST_CELL));
    }
}

/* Raises each source cell's roughness to the share of the quartic mode in these densities. */
static dyhel_status probe(dyh_isa isa, const dyhel_pdf *pdf, double scale, const dyh_x_cells *cells,
                          double *roughness, dyhel_error *error)
{
    const size_t nodes = cells->sources.parts * DYH_TARGET_NODES;
    double *log_x = calloc(nodes + 1, sizeof *log_x);
    double(*xf)[DYH_PDF_ROW] = calloc(nodes + 1, sizeof *xf);
    dyhel_status status = log_x == NULL || xf == NULL ? DYH_NO_MEMORY(error) : DYHEL_OK;
    if (status == DYHEL_OK) {
        dyh_x_nodes(&cells->sources, &cells->target_rule, log_x);
        log_x[nodes] = cells->typical;
        status = dyh_x_sample(isa, pdf, scale, nodes + 1, log_x, xf, error);
    }
    for (size_t cell = 0; status == DYHEL_OK && cell < cells->sources.parts; cell++) {
        double mode[DYHEL_PARTONS] = {0};
        double size = DYH_NEGLIGIBLE_DENSITY * dyh_row_size(xf[nodes]);
        for (size_t j = 0; j < DYH_TARGET_NODES; j++) {
            const double *row = xf[cell * DYH_TARGET_NODES + j];
            size += cells->target_rule.weight[j] * dyh_row_size(row);
            for (int p = 0; p < DYHEL_PARTONS; p++) {
                mode[p] += cells->target_rule.to_mode[DYH_TARGET_NODES - 1][j] * row[p];
            }
        }
        roughness[cell] = fmax(roughness[cell], size > 0 ? dyh_row_size(mode) / size : 0);
    }
    free(log_x);
    free(xf);
    return status;
}

/* Marks the cells that are too rough, but only the worst if there is no room for all. */
static void mark_rough(const dyh_x_cells *cells, double tolerance, bool *marked)
{
    const size_t count = cells->sources.parts;
    size_t wanted = 0;
    do {
        wanted = 0;
        for (size_t cell = 0; cell < count; cell++) {
            marked[cell] = cells->roughness[cell] > tolerance;
            wanted += marked[cell];
        }
        tolerance *= 2;
    } while (wanted > 0 && count + wanted > MOST_CELLS);
}

/* Leaves the roughness by source cell. */
static dyhel_status refine_sources(dyh_isa isa, const dyhel_pdf *const pdf[2],
                                   const dyh_x_span *span, double tolerance, dyh_x_cells *cells,
                                   dyhel_error *error)
{
    enum { MOST_HALVINGS = 8 };
    bool again = true;
    for (int round = 0; again; round++) {
        DYH_TRY(dyh_partition_status(&cells->sources, error));
        free(cells->roughness);
        cells->roughness = calloc(cells->sources.parts, sizeof *cells->roughness);
        if (cells->roughness == NULL) {
            return DYH_NO_MEMORY(error);
        }
        for (int k = 0; k < (pdf[0] == pdf[1] ? 2 : 4); k++) {
            DYH_TRY(probe(isa, pdf[k / 2], span->scales[k % 2], cells, cells->roughness, error));
        }
        bool *marked = calloc(cells->sources.parts, sizeof *marked);
        if (marked == NULL) {
            return DYH_NO_MEMORY(error);
        }
        mark_rough(cells, tolerance, marked);
        again = round < MOST_HALVINGS && dyh_partition_halve(&cells->sources, marked);
        free(marked);
    }
    return DYHEL_OK;
}

static bool is_within(const dyh_x_span *span, double log_x)
{
    return (log_x > span->low[0] && log_x < span->high[0]) ||
           (log_x > span->low[1] && log_x < span->high[1]);
}

static dyhel_status find_targets(const dyh_x_span *span, size_t pieces, dyh_x_cells *cells,
                                 dyhel_error *error)
{
    const dyh_partition *sources = &cells->sources;
    dyh_partition *targets = &cells->targets;
    dyh_partition_start(targets, sources->edges[0], fmax(span->high[0], span->high[1]));
    for (size_t k = 0; k < sources->parts; k++) {
        if (is_within(span, sources->edges[k])) {
            dyh_partition_cut(targets, sources->edges[k], 0);
        }
    }
    if (fmin(span->high[0], span->high[1]) < fmax(span->low[0], span->low[1])) {
        dyh_partition_cut(targets, fmin(span->high[0], span->high[1]), 0);
        dyh_partition_cut(targets, fmax(span->low[0], span->low[1]), 0);
    }
    for (size_t cell = targets->parts; cell-- > 0;) {
        dyh_partition_divide(targets, cell, pieces);
    }
    DYH_TRY(dyh_partition_status(targets, error));
    double *roughness = calloc(targets->parts + 1, sizeof *roughness);
    if (roughness == NULL) {
        return DYH_NO_MEMORY(error);
    }
    /* A convolution feels mostly its own cell and the next. */
    for (size_t cell = 0; cell < targets->parts; cell++) {
        const size_t own = dyh_partition_find(sources, dyh_partition_at(targets, cell, 0.5));
        roughness[cell] =
            fmax(cells->roughness[own], cells->roughness[own + (own + 1 < sources->parts)]);
    }
    free(cells->roughness);
    cells->roughness = roughness;
    return DYHEL_OK;
}

dyhel_status dyh_x_cells_build(dyh_isa isa, const dyhel_pdf *const pdf[2], const dyh_x_span *span,
                               double tolerance, size_t pieces, dyh_x_cells *cells,
                               dyhel_error *error)
{
    *cells = (dyh_x_cells){.typical = span->typical};
    dyh_legendre_init(&cells->source_rule, DYH_SOURCE_NODES);
    dyh_legendre_init(&cells->target_rule, DYH_TARGET_NODES);
    dyh_partition_start(&cells->sources, fmin(span->low[0], span->low[1]), 0);
    for (int beam = 0; beam < 2 && !cells->sources.failed; beam++) {
        add_knots(&cells->sources, dyh_pdf_describe(pdf[beam]),
                  span->most_knots > 0 ? span->most_knots : MOST_CELLS);
    }
    DYH_TRY(refine_sources(isa, pdf, span, tolerance, cells, error));
    return find_targets(span, pieces, cells, error);
}

void dyh_x_cells_clear(dyh_x_cells *cells)
{
    dyh_partition_clear(&cells->sources);
    dyh_partition_clear(&cells->targets);
    free(cells->roughness);
    cells->roughness = NULL;
}
