#include "collinear/convolved.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/error.h"
#include "base/sort.h"

/* Anchors are convolved in batches. At each source node a batch has the quarks of its anchors, then
 * their gluons, and then their sums over all quarks and antiquarks. */
enum {
    BATCH = 8,
    GLUONS = BATCH * DYH_ANNIHILATING,
    SEAS = GLUONS + BATCH,
    BATCH_ROW = SEAS + BATCH
};

/* Densities without knots get them at this distance in ln Q, which serves where they are smooth. */
static const double KNOT_SPACING = 0.08;

/* Where two subgrids meet, each is read this far on its own side. */
static const double ASIDE = 1e-13;

typedef struct {
    dyh_convolved *convolved;
    size_t scales, sources;
    double tolerance;
    double *source_log_x; /* and then the typical one */
    size_t knots;
    double *knot, *log_knot;
    double *anchor_scale;
    size_t first_anchor;                /* to be sampled next */
    double (*anchor_rows)[DYH_PDF_ROW]; /* [anchor][source] */
    double (*thread_rows)[DYH_PDF_ROW]; /* [thread][source] */
    bool *differs;                      /* for each scale */
    double (*batches)[BATCH_ROW];       /* [batch][source] */
} job;

static dyhel_status sample(const job *work, double scale, double (*rows)[DYH_PDF_ROW],
                           dyhel_error *error)
{
    return dyh_x_sample(work->convolved->isa, work->convolved->pdf, scale, work->sources + 1,
                        work->source_log_x, rows, error);
}

/* ---- Anchors --------------------------------------------------------------------------------- */

static bool find_knots(job *work)
{
    const dyh_pdf_info *info = dyh_pdf_describe(work->convolved->pdf);
    double low = INFINITY;
    double high = 0;
    for (size_t k = 0; k < work->scales; k++) {
        low = fmin(low, work->convolved->scale[k]);
        high = fmax(high, work->convolved->scale[k]);
    }
    const bool known = info->q_knot_count > 0;
    work->knots = known ? info->q_knot_count : (size_t)(log(high / low) / KNOT_SPACING) + 2;
    work->knot = dyh_arena_take(&work->convolved->memory, 2 * work->knots, sizeof(double));
    if (work->knot == NULL) {
        return false;
    }
    work->log_knot = work->knot + work->knots;
    for (size_t k = 0; k < work->knots; k++) {
        work->knot[k] = known ? info->q_knots[k] : low * exp((double)k * KNOT_SPACING);
        work->log_knot[k] = log(work->knot[k]);
    }
    return true;
}

static double beside_knot(const job *work, size_t k)
{
    const bool ends = k + 1 < work->knots && work->knot[k + 1] == work->knot[k];
    const bool starts = k > 0 && work->knot[k - 1] == work->knot[k];
    return work->knot[k] * (1 + ASIDE * (starts - ends));
}

static void make_anchor(job *work, size_t scale)
{
    dyh_convolved *convolved = work->convolved;
    size_t anchor = convolved->anchors;
    if (anchor > 0 && work->anchor_scale[anchor - 1] == convolved->scale[scale]) {
        anchor--;
    }
    work->anchor_scale[anchor] = convolved->scale[scale];
    convolved->anchors = anchor + 1;
    convolved->stencil[scale] = (dyh_stencil){{anchor, anchor, anchor, anchor}, {1}};
}

/* Makes anchors of the knots around the scales. `anchor_of` has a place for each knot. */
static void anchor_at_knots(job *work, size_t *anchor_of)
{
    dyh_convolved *convolved = work->convolved;
    for (size_t k = 0; k < work->knots; k++) {
        anchor_of[k] = SIZE_MAX;
    }
    for (size_t s = 0; s < work->scales; s++) {
        const double at = fmin(fmax(log(convolved->scale[s]), work->log_knot[0]),
                               work->log_knot[work->knots - 1]);
        dyh_stencil *stencil = &convolved->stencil[s];
        *stencil = dyh_stencil_cubic(work->log_knot, work->knots,
                                     dyh_find_interval(work->log_knot, work->knots, at), at);
        for (int k = 0; k < DYH_STENCIL; k++) {
            const size_t knot = stencil->knot[k];
            if (anchor_of[knot] == SIZE_MAX) {
                work->anchor_scale[convolved->anchors] = beside_knot(work, knot);
                anchor_of[knot] = convolved->anchors++;
            }
            stencil->knot[k] = anchor_of[knot];
        }
    }
}

static dyhel_status sample_anchor(void *data, size_t index, int thread, dyhel_error *error)
{
    (void)thread;
    const job *work = data;
    const size_t anchor = work->first_anchor + index;
    return sample(work, work->anchor_scale[anchor],
                  work->anchor_rows + anchor * (work->sources + 1), error);
}

static dyhel_status compare_scale(void *data, size_t scale, int thread, dyhel_error *error)
{
    const job *work = data;
    const size_t stride = work->sources + 1;
    const dyh_stencil *stencil = &work->convolved->stencil[scale];
    double(*rows)[DYH_PDF_ROW] = work->thread_rows + (size_t)thread * stride;
    DYH_TRY(sample(work, work->convolved->scale[scale], rows, error));
    const double floor = DYH_NEGLIGIBLE_DENSITY * dyh_row_size(rows[work->sources]);
    bool differs = false;
    for (size_t j = 0; j < work->sources && !differs; j++) {
        const double *const at[DYH_STENCIL] = {work->anchor_rows[stencil->knot[0] * stride + j],
                                               work->anchor_rows[stencil->knot[1] * stride + j],
                                               work->anchor_rows[stencil->knot[2] * stride + j],
                                               work->anchor_rows[stencil->knot[3] * stride + j]};
        const double *weight = stencil->weight;
        double excess = 0;
#pragma omp simd reduction(+ : excess)
        for (int p = 0; p < DYH_PDF_ROW; p++) {
            const double combined = weight[0] * at[0][p] + weight[1] * at[1][p] +
                                    weight[2] * at[2][p] + weight[3] * at[3][p];
            excess += fabs(rows[j][p] - combined) - work->tolerance * fabs(rows[j][p]);
        }
        differs = excess > work->tolerance * floor;
    }
    work->differs[scale] = differs;
    return DYHEL_OK;
}

static dyhel_status sample_anchors(const dyh_context *context, job *work, dyhel_error *error)
{
    dyh_convolved *convolved = work->convolved;
    const size_t stride = work->sources + 1;
    double(*rows)[DYH_PDF_ROW] =
        dyh_arena_take(&convolved->memory, convolved->anchors * stride, sizeof *rows);
    if (rows == NULL) {
        return DYH_NO_MEMORY(error);
    }
    if (work->first_anchor > 0) {
        memcpy(rows, work->anchor_rows, work->first_anchor * stride * sizeof *rows);
    }
    work->anchor_rows = rows;
    DYH_TRY(dyh_parallel_for(context, convolved->anchors - work->first_anchor, sample_anchor, work,
                             error));
    work->first_anchor = convolved->anchors;
    return DYHEL_OK;
}

static dyhel_status find_anchors(const dyh_context *context, job *work, dyhel_error *error)
{
    dyh_convolved *convolved = work->convolved;
    dyh_arena *memory = &convolved->memory;
    if (!find_knots(work)) {
        return DYH_NO_MEMORY(error);
    }
    size_t *anchor_of = dyh_arena_take(memory, work->knots, sizeof *anchor_of);
    work->anchor_scale = dyh_arena_take(memory, work->knots + work->scales, sizeof(double));
    work->differs = dyh_arena_zeros(memory, work->scales, sizeof *work->differs);
    work->thread_rows = dyh_arena_take(
        memory, (size_t)context->options.threads * (work->sources + 1), sizeof *work->thread_rows);
    if (memory->failed) {
        return DYH_NO_MEMORY(error);
    }
    anchor_at_knots(work, anchor_of);
    const bool saves_work = convolved->anchors < work->scales;
    if (saves_work) {
        DYH_TRY(sample_anchors(context, work, error));
        DYH_TRY(dyh_parallel_for(context, work->scales, compare_scale, work, error));
    } else {
        convolved->anchors = 0;
    }
    for (size_t scale = 0; scale < work->scales; scale++) {
        if (!saves_work || work->differs[scale]) {
            make_anchor(work, scale);
        }
    }
    return convolved->anchors > work->first_anchor ? sample_anchors(context, work, error)
                                                   : DYHEL_OK;
}

/* ---- Convolving ------------------------------------------------------------------------------ */

static void pack_anchor(job *work, size_t anchor)
{
    const double *counts = work->convolved->counts;
    const size_t place = anchor % BATCH;
    for (size_t j = 0; j < work->sources; j++) {
        const double *row = work->anchor_rows[anchor * (work->sources + 1) + j];
        double *packed = work->batches[anchor / BATCH * work->sources + j];
        packed[GLUONS + place] = counts[DYH_GLUON] * row[DYH_GLUON];
        for (int p = 0; p < DYHEL_PARTONS; p++) {
            if (p != DYH_GLUON) {
                packed[place * DYH_ANNIHILATING + (size_t)dyh_annihilating_place(p)] =
                    counts[p] * row[p];
                packed[SEAS + place] += counts[p] * row[p];
            }
        }
    }
}

static double *values_of(const dyh_convolved *convolved, size_t anchor, int convolution)
{
    const dyh_matrices *matrices = convolved->matrices;
    return convolved->values + (anchor * (size_t)matrices->convolutions + (size_t)convolution) *
                                   matrices->cells.targets.parts * DYH_TARGET_NODES *
                                   DYH_ANNIHILATING;
}

/* Each kernel times a batch, at the nodes of one cell. Those of the gluon and of the sea use only
 * the first BATCH places. */
typedef double cell_products[DYH_COLLINEAR_KERNELS][DYH_TARGET_NODES][GLUONS];

static void gather(const dyh_convolved *convolved, size_t anchor, size_t cell,
                   cell_products products)
{
    const size_t place = anchor % BATCH;
    for (int k = 0; k < convolved->matrices->convolutions; k++) {
        double *out = values_of(convolved, anchor, k) + cell * DYH_TARGET_NODES * DYH_ANNIHILATING;
        const int second = k - DYH_FIRST_ORDER_CONVOLUTIONS;
        const bool has_anti = DYH_WITH_P0 + k == DYH_WITH_P1 || DYH_WITH_P0 + k == DYH_WITH_C2;
        for (size_t j = 0; j < DYH_TARGET_NODES; j++, out += DYH_ANNIHILATING) {
            const double *same = products[DYH_SAME_KERNELS + k][j] + place * DYH_ANNIHILATING;
            const double *anti =
                products[DYH_ANTI_KERNELS + (second > 0)][j] + place * DYH_ANNIHILATING;
            const double common = products[DYH_GLUON_KERNELS + k][j][place] +
                                  (second >= 0 ? products[DYH_SEA_KERNELS + second][j][place] : 0);
            for (size_t q = 0; q < DYH_ANNIHILATING; q++) {
                out[q] = same[q] + common + (has_anti ? anti[DYH_ANNIHILATING - 1 - q] : 0);
            }
        }
    }
}

static dyhel_status convolve_cell(void *data, size_t cell, int thread, dyhel_error *error)
{
    (void)thread;
    (void)error;
    const job *work = data;
    const dyh_convolved *convolved = work->convolved;
    const dyh_cell_matrix *matrix = &convolved->matrices->matrix[cell];
    const size_t all = (size_t)convolved->matrices->convolutions;
    const size_t second = all - DYH_FIRST_ORDER_CONVOLUTIONS;
    const struct {
        size_t kernel, kernels, column, columns;
    } groups[] = {{DYH_SAME_KERNELS, all, 0, GLUONS},
                  {DYH_ANTI_KERNELS, second > 0 ? 2 : 0, 0, GLUONS},
                  {DYH_GLUON_KERNELS, all, GLUONS, BATCH},
                  {DYH_SEA_KERNELS, second, SEAS, BATCH}};
    cell_products products;
    for (size_t anchor = 0; anchor < convolved->anchors; anchor++) {
        for (size_t g = 0; anchor % BATCH == 0 && g < sizeof groups / sizeof *groups; g++) {
            const size_t row = groups[g].kernel * DYH_TARGET_NODES;
            const double *batch = work->batches[anchor / BATCH * work->sources + matrix->first];
            DYH_ISA_SELECT(convolved->isa, dyh_loops)
                ->product(groups[g].kernels * DYH_TARGET_NODES, groups[g].columns, matrix->depth,
                          (dyh_factor){matrix->weight + row * matrix->depth, matrix->depth},
                          (dyh_factor){batch + groups[g].column, BATCH_ROW},
                          products[groups[g].kernel][0], GLUONS);
        }
        gather(convolved, anchor, cell, products);
    }
    return DYHEL_OK;
}

dyhel_status dyh_convolved_fill(const dyh_context *context, const dyh_matrices *matrices,
                                const dyhel_pdf *pdf, const double *counts, size_t count,
                                const double *scales, double tolerance, dyh_convolved *convolved,
                                dyhel_error *error)
{
    const dyh_x_cells *cells = &matrices->cells;
    const size_t targets = cells->targets.parts * DYH_TARGET_NODES;
    dyh_arena *memory = &convolved->memory;
    dyh_arena_reset(memory);
    *convolved = (dyh_convolved){matrices, pdf, context->isa, .memory = *memory};
    job work = {convolved, count, cells->sources.parts * DYH_SOURCE_NODES, .tolerance = tolerance};
    double *own_scales = dyh_arena_take(memory, count, sizeof *own_scales);
    convolved->stencil = dyh_arena_zeros(memory, count, sizeof *convolved->stencil);
    convolved->target_log_x = dyh_arena_take(memory, targets, sizeof(double));
    work.source_log_x = dyh_arena_take(memory, work.sources + 1, sizeof(double));
    if (memory->failed) {
        return DYH_NO_MEMORY(error);
    }
    convolved->scale = memcpy(own_scales, scales, count * sizeof *scales);
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        convolved->counts[p] = counts != NULL ? counts[p] : 1;
    }
    dyh_x_nodes(&cells->targets, &cells->target_rule, convolved->target_log_x);
    dyh_x_nodes(&cells->sources, &cells->source_rule, work.source_log_x);
    work.source_log_x[work.sources] = cells->typical;
    if (matrices->convolutions == 0) {
        return DYHEL_OK;
    }
    const dyh_context sampling = dyh_context_part(context, 0, 0);
    DYH_TRY(find_anchors(&sampling, &work, error));
    work.batches = dyh_arena_zeros(memory, (convolved->anchors + BATCH - 1) / BATCH * work.sources,
                                   sizeof *work.batches);
    convolved->values =
        dyh_arena_take(memory, convolved->anchors * (size_t)matrices->convolutions * targets,
                       DYH_ANNIHILATING * sizeof(double));
    if (memory->failed) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t anchor = 0; anchor < convolved->anchors; anchor++) {
        pack_anchor(&work, anchor);
    }
    return dyh_parallel_for(context, cells->targets.parts, convolve_cell, &work, error);
}

void dyh_convolved_clear(dyh_convolved *convolved)
{
    dyh_arena_clear(&convolved->memory);
    *convolved = (dyh_convolved){0};
}

/* ---- Mixtures -------------------------------------------------------------------------------- */

typedef struct {
    size_t count;
    dyh_ingredient item[DYH_MIXTURES * (1 + DYH_STENCIL * DYH_CONVOLUTIONS)];
} recipe;

static void add_share(recipe *list, const double *values, size_t stride, size_t mixture,
                      double share)
{
    size_t k = 0;
    while (k < list->count && list->item[k].values != values) {
        k++;
    }
    if (k == list->count) {
        list->item[list->count++] = (dyh_ingredient){.values = values, .stride = stride};
    }
    list->item[k].share[mixture] += share;
}

/* The densities themselves, with the quarks of each row moved together. */
static dyhel_status sample_targets(const dyh_convolved *convolved, size_t scale, dyh_cell_run run,
                                   dyh_arena *scratch, const double **values, dyhel_error *error)
{
    const size_t first = run.first * DYH_TARGET_NODES;
    const size_t targets = run.end * DYH_TARGET_NODES;
    double(*rows)[DYH_PDF_ROW] = dyh_arena_take(scratch, targets, sizeof *rows);
    if (rows == NULL) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(dyh_x_sample(convolved->isa, convolved->pdf, convolved->scale[scale], targets - first,
                         convolved->target_log_x + first, rows + first, error));
    const double *counts = convolved->counts;
    for (size_t j = first; j < targets; j++) {
        for (int p = 0; p < DYH_GLUON; p++) {
            rows[j][p] *= counts[p];
        }
        for (int p = DYH_GLUON + 1; p < DYHEL_PARTONS; p++) {
            rows[j][p - 1] = counts[p] * rows[j][p];
        }
    }
    *values = rows[0];
    return DYHEL_OK;
}

dyhel_status dyh_convolved_mixtures(const dyh_convolved *convolved,
                                    const dyh_mixture mixtures[DYH_MIXTURES], dyh_cell_run run,
                                    dyh_arena *scratch, const dyh_cell_mixtures **out,
                                    dyhel_error *error)
{
    const dyh_matrices *matrices = convolved->matrices;
    recipe *list = dyh_arena_take(scratch, 1, sizeof *list);
    dyh_cell_mixtures *cells =
        dyh_arena_take(scratch, matrices->cells.targets.parts, sizeof *cells);
    if (scratch->failed) {
        return DYH_NO_MEMORY(error);
    }
    list->count = 0;
    const double *bare = NULL;
    for (size_t c = 0; c < DYH_MIXTURES; c++) {
        const dyh_mixture *mixture = &mixtures[c];
        if (c == 0 || convolved->scale[mixture->scale] != convolved->scale[mixture[-1].scale]) {
            DYH_TRY(sample_targets(convolved, mixture->scale, run, scratch, &bare, error));
        }
        add_share(list, bare, DYH_PDF_ROW, c, mixture->coefficient[DYH_WITH_NOTHING]);
        const dyh_stencil *stencil = &convolved->stencil[mixture->scale];
        for (int k = 0; k < matrices->convolutions; k++) {
            for (int s = 0; s < DYH_STENCIL; s++) {
                const double share = mixture->coefficient[DYH_WITH_P0 + k] * stencil->weight[s];
                if (share != 0) {
                    add_share(list, values_of(convolved, stencil->knot[s], k), DYH_ANNIHILATING, c,
                              share);
                }
            }
        }
    }
    DYH_ISA_SELECT(convolved->isa, dyh_loops)
        ->mix(&matrices->cells, run, list->count, list->item, cells);
    *out = cells;
    return DYHEL_OK;
}
