#include "fast/luminosity.h"

#include <math.h>

#include "base/error.h"
#include "fast/dense.h"
#include "fast/rapidity.h"

/* Where one node of a reads the densities. */
typedef struct {
    dyh_y_rule rule;
    size_t samples;
    double *xi, *projection; /* from dyh_basis_projection */
} sampler;

typedef struct {
    const dyh_luminosity_request *request;
    const dyh_flavour_sums *flavours;
    const dyh_dense *dense;
    sampler samplers[DYH_CHECK_TURNS];
    int turns;         /* how many of those there are */
    const sampler *at; /* that of the present node */
    size_t functions;
    double *log_x;
    double (*xf)[DYH_PDF_ROW];
    double *blends[2];       /* of each beam, at [parton][blend] */
    double *weighted;        /* beam 1's, times the weight of the present rapidity */
    double *coefficients[2]; /* of each beam, at [blend][block of 8 functions][y][8] */
    double *pair_tiles;
    const double *(*sources)[DYH_MAX_PAIR_TERMS]; /* each luminosity's pairs among those tiles */
} workspace;

static size_t padded(size_t count)
{
    return (count + DYH_TILE_SIDE - 1) / DYH_TILE_SIDE * DYH_TILE_SIDE;
}

/* Expands one beam's blends at one rapidity, where x = e^(log_x0 + xi). */
static dyhel_status expand(workspace *work, const dyh_pdf_slice *pdf, int beam, size_t y,
                           double log_x0, double weight, dyhel_error *error)
{
    size_t count = work->at->samples;
    while (count > 0 && log_x0 + work->at->xi[count - 1] >= 0) {
        count--;
    }
    for (size_t k = 0; k < count; k++) {
        work->log_x[k] = log_x0 + work->at->xi[k];
    }
    DYH_TRY(dyh_pdf_slice_values(pdf, count, work->log_x, work->xf, error));
    _Alignas(64) double partons[DYH_PDF_ROW][DYH_MAX_FUNCTIONS];
    work->dense->product(DYH_PDF_ROW, work->functions, count,
                         (dyh_dense_rows){(const double *)work->xf, DYH_PDF_ROW},
                         (dyh_dense_rows){work->at->projection, work->functions},
                         (dyh_dense_target){partons[0], DYH_MAX_FUNCTIONS});
    const size_t blends = work->flavours->blend_count[beam];
    const double *weighted = work->blends[beam];
    if (weight != 1) {
        work->dense->combine(1, &weight, &weighted, DYHEL_PARTONS * padded(blends), work->weighted);
        weighted = work->weighted;
    }
    const size_t block = work->at->rule.count * DYH_TILE_SIDE;
    const size_t blocks = (size_t)work->request->shells;
    for (size_t j = 0; j < blocks; j++) {
        work->dense->product(
            blends, DYH_TILE_SIDE, DYHEL_PARTONS, (dyh_dense_rows){weighted, padded(blends)},
            (dyh_dense_rows){partons[0] + j * DYH_TILE_SIDE, DYH_MAX_FUNCTIONS},
            (dyh_dense_target){work->coefficients[beam] + j * block + y * DYH_TILE_SIDE,
                               blocks * block});
    }
    return DYHEL_OK;
}

static dyhel_status expand_beam(workspace *work, int beam, double a, dyh_range y,
                                dyhel_error *error)
{
    const dyh_luminosity_request *request = work->request;
    const dyh_process *process = &request->plan->process;
    const double mu_f =
        request->variation->mu_f * dyh_central_scale_at(process, request->sheet, a, request->log_r);
    dyh_pdf_slice *pdf = NULL;
    dyhel_status status = dyh_pdf_slice_new(request->variation->pdf[beam], mu_f,
                                            process->antiparticle[beam], request->isa, &pdf, error);
    for (size_t k = 0; status == DYHEL_OK && k < work->at->rule.count; k++) {
        const double rapidity = y.low + dyh_range_width(y) * work->at->rule.fraction[k];
        const double log_x0 = a - log(process->sqrt_s) + (beam == 0 ? rapidity : -rapidity);
        const double weight = beam == 0 ? dyh_range_width(y) * work->at->rule.weight[k] : 1;
        status = expand(work, pdf, beam, k, log_x0, weight, error);
    }
    dyh_pdf_slice_free(pdf);
    return status;
}

static bool reaches(const dyh_luminosity_request *request, int lag, int shell)
{
    return shell < dyh_shells_after_lag(request->shells, lag);
}

/* Sums tile (j, k) of every pair over y, and then the pairs of every luminosity. */
static void multiply(const workspace *work, int j, int k, double *out, size_t stride)
{
    const dyh_flavour_sums *flavours = work->flavours;
    const size_t block = work->at->rule.count * DYH_TILE_SIDE;
    const int blocks = work->request->shells;
    for (size_t p = 0; p < flavours->pair_count; p++) {
        if (!reaches(work->request, flavours->pairs[p].lag, j + k)) {
            continue;
        }
        const int *blend = flavours->pairs[p].blend;
        work->dense->tile(work->at->rule.count,
                          work->coefficients[0] + (size_t)(blend[0] * blocks + j) * block,
                          work->coefficients[1] + (size_t)(blend[1] * blocks + k) * block,
                          DYH_TILE_SIDE, work->pair_tiles + p * DYH_TILE);
    }
    for (size_t l = 0; l < flavours->luminosity_count; l++) {
        const dyh_luminosity *luminosity = &flavours->luminosities[l];
        if (reaches(work->request, luminosity->lag, j + k)) {
            double *tile = out + l * stride + dyh_tile_offset(j, k);
            work->dense->combine(luminosity->terms, luminosity->factor, work->sources[l], DYH_TILE,
                                 tile);
            for (size_t line = 0; line < DYH_TILE; line += DYH_TILE_SIDE) {
                dyh_prefetch(tile, DYH_TILE + line);
            }
        }
    }
}

/* The rapidities at which the densities do not vanish. */
static dyh_range open_rapidities(const dyh_luminosity_request *request, double a)
{
    return dyh_slice_within(request->y,
                            log(request->sheet->sqrt_s) - a - request->sheet->basis.origin);
}

static void lay_sampler(const workspace *work, int turn, dyh_arena *arena, sampler *out)
{
    const dyh_luminosity_request *request = work->request;
    const double widest = dyh_range_width(open_rapidities(request, request->a.low));
    const double order = dyh_y_order(request->plan, widest, request->sampling);
    out->rule = dyh_y_rule_make(
        request->plan, request->pass == DYH_PASS_MAIN ? order : dyh_y_check_order(order, turn),
        arena);
    /* Near the start of the basis, the samples move only if their number changes by a share. */
    out->samples = request->samples + (size_t)turn * request->samples / 10;
    out->xi = dyh_arena_take(arena, out->samples, sizeof(double));
    out->projection = dyh_arena_take(arena, out->samples * work->functions, sizeof(double));
    double *scratch = dyh_arena_take(arena, 2 * out->samples, sizeof(double));
    if (!arena->failed) {
        dyh_basis_projection(&request->sheet->basis, out->samples, work->functions, scratch,
                             out->xi, out->projection);
    }
}

static double *transposed_blends(const dyh_flavour_sums *flavours, int beam, dyh_arena *arena)
{
    const size_t stride = padded(flavours->blend_count[beam]);
    double *blends = dyh_arena_zeros(arena, DYHEL_PARTONS * stride, sizeof(double));
    for (size_t b = 0; blends != NULL && b < flavours->blend_count[beam]; b++) {
        for (size_t parton = 0; parton < DYHEL_PARTONS; parton++) {
            blends[parton * stride + b] = flavours->blends[beam][b].weight[parton];
        }
    }
    return blends;
}

static bool begin(workspace *work, const dyh_luminosity_request *request, dyh_arena *arena)
{
    const dyh_flavour_sums *flavours = request->sheet->flavours;
    *work = (workspace){.request = request,
                        .flavours = flavours,
                        .dense = DYH_ISA_SELECT(request->isa, dyh_dense_ops),
                        .functions = (size_t)request->shells * DYH_TILE_SIDE};
    work->turns = request->pass == DYH_PASS_MAIN ? 1 : DYH_CHECK_TURNS;
    size_t most_y = 0;
    for (int turn = 0; turn < work->turns; turn++) {
        lay_sampler(work, turn, arena, &work->samplers[turn]);
        most_y =
            work->samplers[turn].rule.count > most_y ? work->samplers[turn].rule.count : most_y;
    }
    const size_t most_samples = work->samplers[work->turns - 1].samples;
    work->log_x = dyh_arena_take(arena, most_samples, sizeof(double));
    work->xf = dyh_arena_take(arena, most_samples, sizeof *work->xf);
    work->weighted =
        dyh_arena_take(arena, DYHEL_PARTONS * padded(flavours->blend_count[0]), sizeof(double));
    for (int beam = 0; beam < 2; beam++) {
        const size_t size = flavours->blend_count[beam] * work->functions * most_y;
        work->blends[beam] = transposed_blends(flavours, beam, arena);
        work->coefficients[beam] = dyh_arena_take(arena, size, sizeof(double));
    }
    work->pair_tiles = dyh_arena_take(arena, flavours->pair_count * DYH_TILE, sizeof(double));
    work->sources = dyh_arena_take(arena, flavours->luminosity_count, sizeof *work->sources);
    if (arena->failed) {
        return false;
    }
    for (size_t l = 0; l < flavours->luminosity_count; l++) {
        for (size_t k = 0; k < flavours->luminosities[l].terms; k++) {
            work->sources[l][k] =
                work->pair_tiles + (size_t)flavours->luminosities[l].pair[k] * DYH_TILE;
        }
    }
    return true;
}

dyhel_status dyh_luminosities_compute(const dyh_luminosity_request *request, dyh_arena *arena,
                                      dyh_luminosities *result, dyhel_error *error)
{
    const dyh_sheet *sheet = request->sheet;
    const size_t nodes = sheet->nodes_a.count;
    /* The padding keeps the nodes' rows from competing for the same cache sets. */
    result->stride = dyh_shells_size(request->shells) + DYH_TILE_SIDE;
    result->data = dyh_arena_take(arena, sheet->flavours->luminosity_count * nodes * result->stride,
                                  sizeof(double));
    workspace work;
    if (!begin(&work, request, arena)) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t node = 0; node < nodes; node++) {
        const double a = dyh_chebyshev_node(&sheet->nodes_a, request->a, node);
        work.at = &work.samplers[node % (size_t)work.turns];
        DYH_TRY(expand_beam(&work, 0, a, open_rapidities(request, a), error));
        DYH_TRY(expand_beam(&work, 1, a, open_rapidities(request, a), error));
        for (int shell = 0; shell < request->shells; shell++) {
            for (int j = 0; j <= shell; j++) {
                multiply(&work, j, shell - j, result->data + node * result->stride,
                         nodes * result->stride);
            }
        }
    }
    return DYHEL_OK;
}
