#include "fast/column.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "fast/dense.h"
#include "fast/luminosity.h"

/* The contraction is summed in these pieces, from which the errors follow at no further cost. */
enum { CORE, MIDDLE, LAST_BUT_ONE, LAST, SAMPLING_CHECK, KERNEL_CHECK, PIECES };

#define EVERY_NODE SIZE_MAX

/* What multiplies each part at each node of a, in the helicities and in DYH_LEADING. */
typedef struct {
    double part[DYH_KERNEL_PARTS][DYH_MAX_NODES_A];
    double leading[DYH_MAX_NODES_A];
} couplings;

static dyhel_status set_couplings(const dyh_column *column, const dyh_sheet *sheet, double log_r,
                                  couplings *out, dyhel_error *error)
{
    const dyh_process *process = &column->plan->process;
    const dyh_variation *variation = column->variation;
    const double lo = dyh_has_first_order(process) ? 1 : 0;
    const double correction = dyh_has_second_order(process) ? 1 : 0;
    const double running =
        DYH_BETA0 * 2 * log(variation->mu_r / variation->mu_f) / (16 * DYH_PI * DYH_PI);
    for (size_t node = 0; node < sheet->nodes_a.count; node++) {
        const double a = dyh_chebyshev_node(&sheet->nodes_a, column->patches[0]->area.a, node);
        const double central = dyh_central_scale_at(process, sheet, a, log_r);
        double alphas = 0;
        DYH_TRY(dyhel_pdf_alphas(variation->pdf[0], variation->mu_r * central, &alphas, error));
        const double g2 = 4 * DYH_PI * alphas;
        out->leading[node] = g2;
        out->part[DYH_KERNEL_BORN][node] = g2 * (lo + correction * g2 * running);
        out->part[DYH_KERNEL_FINITE][node] = g2 * g2;
        out->part[DYH_KERNEL_LOG][node] = g2 * g2 * 2 * log(exp(a) / (variation->mu_f * central));
    }
    return DYHEL_OK;
}

typedef struct {
    const dyh_sheet *sheet;
    const dyh_dense *dense;
    const dyh_moment_set *moments;
    dyh_luminosities luminosities[DYH_PASSES];
    couplings couplings;
    size_t only_node; /* the node of v that those two are for, or EVERY_NODE */
    size_t from[PIECES], to[PIECES];
    double *sums; /* [output][piece][a][node of v, or check] */
} contraction;

static void contract_piece(const contraction *work, size_t row, const dyh_use *use,
                           const double *factor, size_t piece)
{
    const dyh_sheet *sheet = work->sheet;
    const dyh_moment_set *set = work->moments;
    const dyh_luminosities *luminosities =
        &work->luminosities[piece == SAMPLING_CHECK ? DYH_PASS_CHECK : DYH_PASS_MAIN];
    const dyh_pass pass = piece == KERNEL_CHECK ? DYH_PASS_CHECK : DYH_PASS_MAIN;
    const size_t size = set->size[pass];
    const size_t stored = piece == KERNEL_CHECK ? DYH_CHECK_NODES : sheet->nodes_v.count;
    const size_t columns = piece >= SAMPLING_CHECK ? DYH_CHECK_NODES : sheet->nodes_v.count;
    const size_t first = piece == SAMPLING_CHECK ? dyh_check_node(sheet, 0) : 0;
    const size_t from = work->from[piece];
    const double *left = luminosities->data + from +
                         (size_t)use->luminosity * sheet->nodes_a.count * luminosities->stride;
    const double *right = set->data[pass] + from + (row * set->layers * stored + first) * size;
    double *sums = work->sums + ((size_t)use->output * PIECES + piece) * dyh_plane_size(sheet);
    /* All nodes of a go together, unless each has moments of its own. */
    for (size_t layer = 0; layer < set->layers && work->to[piece] > from; layer++) {
        work->dense->dots(
            sheet->nodes_a.count / set->layers, columns, work->to[piece] - from, factor + layer,
            (dyh_dense_rows){left + layer * luminosities->stride, luminosities->stride},
            (dyh_dense_rows){right + layer * stored * size, stored / columns * size},
            (dyh_dense_target){sums + layer * columns, columns});
    }
}

/* The same for one node of v, whose luminosities and couplings are its own. */
static void contract_node(const contraction *work, size_t row, const dyh_use *use,
                          const double *factor, size_t piece)
{
    const dyh_sheet *sheet = work->sheet;
    const size_t v = work->only_node;
    const size_t check = v / dyh_check_spacing(sheet);
    const bool checks = piece >= SAMPLING_CHECK;
    if (work->to[piece] <= work->from[piece] || (checks && v != dyh_check_node(sheet, check))) {
        return;
    }
    const dyh_luminosities *luminosities =
        &work->luminosities[piece == SAMPLING_CHECK ? DYH_PASS_CHECK : DYH_PASS_MAIN];
    const dyh_pass pass = piece == KERNEL_CHECK ? DYH_PASS_CHECK : DYH_PASS_MAIN;
    const size_t place =
        pass == DYH_PASS_CHECK ? row * DYH_CHECK_NODES + check : row * sheet->nodes_v.count + v;
    const double *moments = work->moments->data[pass] + place * work->moments->size[pass];
    const double *left =
        luminosities->data + (size_t)use->luminosity * sheet->nodes_a.count * luminosities->stride;
    double along_a[DYH_MAX_NODES_A] = {0};
    work->dense->dots(1, sheet->nodes_a.count, work->to[piece] - work->from[piece], NULL,
                      (dyh_dense_rows){moments + work->from[piece], 0},
                      (dyh_dense_rows){left + work->from[piece], luminosities->stride},
                      (dyh_dense_target){along_a, 0});
    double *sums = work->sums + ((size_t)use->output * PIECES + piece) * dyh_plane_size(sheet);
    for (size_t a = 0; a < sheet->nodes_a.count; a++) {
        sums[checks ? a * DYH_CHECK_NODES + check : a * sheet->nodes_v.count + v] +=
            factor[a] * along_a[a];
    }
}

static void contract_use(const contraction *work, size_t row, const dyh_use *use,
                         const double *coupling)
{
    double factor[DYH_MAX_NODES_A];
    bool any = false;
    for (size_t node = 0; node < work->sheet->nodes_a.count; node++) {
        factor[node] = use->factor * coupling[node];
        any |= factor[node] != 0;
    }
    for (size_t piece = 0; any && piece < PIECES; piece++) {
        if (work->only_node == EVERY_NODE) {
            contract_piece(work, row, use, factor, piece);
        } else {
            contract_node(work, row, use, factor, piece);
        }
    }
}

/* The shift of a check pass from the core. */
static double shift_of(const dyh_sheet *sheet, const double *sums, size_t piece, size_t check)
{
    const size_t plane = dyh_plane_size(sheet);
    return fabs(sums[piece * plane + check] - sums[CORE * plane + dyh_check_node(sheet, check)]);
}

/* A grid's ripple makes this shift pass through zero along a, so its neighbours count too. */
static double sampling_error(const dyh_sheet *sheet, const double *sums, size_t check)
{
    const size_t checks = sheet->nodes_a.count * DYH_CHECK_NODES;
    const size_t below = check >= DYH_CHECK_NODES ? check - DYH_CHECK_NODES : check;
    const size_t above = check + DYH_CHECK_NODES < checks ? check + DYH_CHECK_NODES : check;
    return 0.5 * shift_of(sheet, sums, SAMPLING_CHECK, check) +
           0.3 * (shift_of(sheet, sums, SAMPLING_CHECK, below) +
                  shift_of(sheet, sums, SAMPLING_CHECK, above));
}

static void store_output(const contraction *work, size_t output, double *table)
{
    const dyh_sheet *sheet = work->sheet;
    const size_t plane = dyh_plane_size(sheet);
    const size_t spacing = dyh_check_spacing(sheet);
    const double *sums = work->sums + output * PIECES * plane;
    double values[DYH_MAX_PLANE];
    double errors[DYH_CAUSES][DYH_MAX_PLANE];
    for (size_t check = 0; check < sheet->nodes_a.count * DYH_CHECK_NODES; check++) {
        const double sampling = sampling_error(sheet, sums, check);
        const double kernels = shift_of(sheet, sums, KERNEL_CHECK, check);
        for (size_t k = check * spacing; k < (check + 1) * spacing; k++) {
            const double before = sums[LAST_BUT_ONE * plane + k];
            const double last = sums[LAST * plane + k];
            values[k] = sums[CORE * plane + k] + sums[MIDDLE * plane + k] + before + last;
            /* The shell before the last guards against a last one that is small by accident. */
            errors[DYH_CAUSE_BASIS][k] = fabs(last) + 0.2 * fabs(before);
            errors[DYH_CAUSE_SAMPLING][k] = sampling;
            errors[DYH_CAUSE_KERNELS][k] = kernels + (work->moments->unsafe ? fabs(values[k]) : 0);
        }
    }
    dyh_table_store(sheet, table, output, values, errors);
}

static void cut_pieces(contraction *work, int shells)
{
    const int core = dyh_check_shells(shells);
    const int ends[PIECES] = {core, shells - 2, shells - 1, shells, core, core};
    for (int piece = 0; piece < PIECES; piece++) {
        work->from[piece] = piece == CORE || piece >= SAMPLING_CHECK ? 0 : work->to[piece - 1];
        work->to[piece] = dyh_shells_size(ends[piece]);
    }
}

static void contract(contraction *work, const dyh_patch *patch)
{
    const dyh_flavour_sums *flavours = work->sheet->flavours;
    for (size_t r = 0; r < flavours->row_count; r++) {
        const dyh_moment_row *row = &flavours->rows[r];
        cut_pieces(work, dyh_shells_after_lag(patch->shells, row->lag));
        for (size_t u = 0; u < row->use_count && !work->moments->vanishes[r]; u++) {
            const bool leading = flavours->outputs[row->uses[u].output].helicity == DYH_LEADING;
            contract_use(work, r, &row->uses[u],
                         leading ? work->couplings.leading : work->couplings.part[row->part]);
        }
    }
}

/* Sets the luminosities and couplings that serve all patches of the column. */
static dyhel_status prepare(contraction *work, const dyh_column *column, double log_r,
                            bool with_check, dyh_arena *arena, dyhel_error *error)
{
    const dyh_patch *first = column->patches[0];
    dyh_luminosity_request request = {.plan = column->plan,
                                      .sheet = work->sheet,
                                      .variation = column->variation,
                                      .isa = column->isa,
                                      .a = first->area.a,
                                      .y = column->plan->slices[first->slice],
                                      .log_r = log_r};
    for (size_t k = 0; k < column->count; k++) {
        const dyh_patch *patch = column->patches[k];
        request.shells = patch->shells > request.shells ? patch->shells : request.shells;
        request.sampling = fmax(request.sampling, patch->sampling);
    }
    /* With twice as many samples as functions, little of a ripple is mistaken for a function. */
    const double samples = 2.2 * sqrt(request.sampling) * request.shells * DYH_TILE_SIDE;
    request.samples = (size_t)samples;
    DYH_TRY(dyh_luminosities_compute(&request, arena, &work->luminosities[DYH_PASS_MAIN], error));
    if (with_check) {
        request.shells = dyh_check_shells(request.shells);
        request.pass = DYH_PASS_CHECK;
        request.samples = (size_t)(DYH_CHECK_SAMPLING * samples);
        DYH_TRY(
            dyh_luminosities_compute(&request, arena, &work->luminosities[DYH_PASS_CHECK], error));
    }
    return set_couplings(column, work->sheet, log_r, &work->couplings, error);
}

/* Where the scale moves with r, a patch shares nothing with the others of its column. */
static dyhel_status contract_node_by_node(contraction *work, dyh_column alone, dyh_arena *arena,
                                          dyhel_error *error)
{
    const dyh_sheet *sheet = work->sheet;
    const dyh_patch *patch = alone.patches[0];
    for (size_t v = 0; v < sheet->nodes_v.count; v++) {
        const double log_r = dyh_log_r_of_v(dyh_chebyshev_node(&sheet->nodes_v, patch->area.v, v));
        const bool with_check = v == dyh_check_node(sheet, v / dyh_check_spacing(sheet));
        dyh_arena_reset(arena);
        DYH_TRY(prepare(work, &alone, log_r, with_check, arena, error));
        work->only_node = v;
        contract(work, patch);
    }
    return DYHEL_OK;
}

static dyhel_status fill(contraction *work, const dyh_column *column, dyh_arena *arena,
                         dyhel_error *error)
{
    const dyh_sheet *sheet = work->sheet;
    if (!sheet->scale_moves_with_r) {
        DYH_TRY(prepare(work, column, 0, true, arena, error));
    }
    for (size_t k = 0; k < column->count; k++) {
        dyh_patch *patch = column->patches[k];
        work->moments =
            dyh_store_find(column->store, column->plan, patch, column->variation->electroweak.mtop);
        memset(work->sums, 0, PIECES * dyh_table_errors(sheet) * sizeof *work->sums);
        if (sheet->scale_moves_with_r) {
            dyh_column alone = *column;
            alone.patches += k;
            alone.count = 1;
            DYH_TRY(contract_node_by_node(work, alone, arena, error));
        } else {
            contract(work, patch);
        }
        for (size_t output = 0; output < sheet->flavours->output_count; output++) {
            store_output(work, output, patch->table);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_column_fill(const dyh_column *column, dyh_arena *arena, dyhel_error *error)
{
    const dyh_sheet *sheet = &column->plan->sheets[column->patches[0]->sheet];
    contraction work = {.sheet = sheet,
                        .dense = DYH_ISA_SELECT(column->isa, dyh_dense_ops),
                        .only_node = EVERY_NODE,
                        .sums = dyh_vector_alloc(PIECES * dyh_table_errors(sheet), sizeof(double))};
    const dyhel_status status =
        work.sums == NULL ? DYH_NO_MEMORY(error) : fill(&work, column, arena, error);
    free(work.sums);
    return status;
}
