#include "tables/beam.h"

#include <string.h>

#include "base/error.h"
#include "base/legendre.h"

/* So many samples in y are taken at a time, to stay in the cache. */
enum { BLOCK = 16 };

/* A term is a sum over the samples in y: the value at a node, or one of the null terms. */
struct dyh_beam {
    dyh_beam_design design;
    size_t terms, functions, densities;
    double *xi[DYH_SAMPLING_RULES];
    double *mixtures;  /* [parton][mixture] */
    double *from_mode; /* [mode][node] */

    /* The samples in y: where they are, from 0 to 1, and their weights at [sample][term]. */
    size_t count;
    double *place, *weights;

    double *log_x;
    double *values, *sums, *part; /* [sample in y or term][sample in x][parton] */
    double *coefficients[2][2];   /* of each of the two rules in x: at the nodes, and null */
};

static size_t pieces_of(size_t samples)
{
    return (samples + DYH_MAX_GAUSS - 1) / DYH_MAX_GAUSS;
}

/* The null rule is the highest Legendre coefficient, scaled to the size of the rule itself. */
static void lay_samples(dyh_beam *beam, dyh_beam_range range)
{
    const size_t nodes = beam->design.nodes;
    const size_t pieces = pieces_of(range.samples);
    const double *node = NULL;
    const double *weight = NULL;
    const size_t n =
        dyh_gauss_rule(beam->design.gauss, (double)range.samples / (double)pieces, &node, &weight);
    double null_size = 0;
    for (size_t k = 0; k < n; k++) {
        null_size += (double)pieces * sqrt(weight[k] * node[k] * (1 - node[k]));
    }
    beam->count = n * pieces;
    for (size_t k = 0; k < beam->count; k++) {
        const size_t piece = k / n;
        const double t = node[k % n];
        const double own = weight[k % n] / (double)pieces;
        double *weights = beam->weights + k * beam->terms;
        double polynomial[DYH_MAX_BEAM_NODES];
        beam->place[k] = ((double)piece + t) / (double)pieces;
        dyh_legendre_values(nodes, 2 * beam->place[k] - 1, polynomial);
        for (size_t j = 0; j < nodes; j++) {
            double sum = 0;
            for (size_t mode = 0; mode < nodes; mode++) {
                sum += polynomial[mode] * beam->from_mode[mode * nodes + j];
            }
            weights[j] = own * sum;
        }
        weights[nodes + range.missed_at] =
            (k % 2 == 0 ? 1 : -1) * sqrt(weight[k % n] * t * (1 - t)) / null_size;
        weights[nodes + DYH_MISSED + DYH_MEAN - range.missed_at] = own;
        weights[nodes + DYH_HIGHEST_MODE] =
            own * sqrt((double)(2 * nodes - 1)) * polynomial[nodes - 1];
    }
}

/* Sums every other sample in y, from `first` on, at the `count` lowest xi of a rule. */
static dyhel_status sum_samples(const dyh_beam *beam, const dyh_pdf_slice *pdf,
                                dyh_beam_range range, size_t first, const double *xi, size_t count,
                                dyhel_error *error)
{
    const dyh_dense *dense = beam->design.dense;
    const size_t row = dyh_dense_padded(count * DYH_PDF_ROW);
    for (size_t start = first; start < beam->count; start += (size_t)2 * BLOCK) {
        size_t done = 0;
        for (; done < BLOCK && start + 2 * done < beam->count; done++) {
            const double log_x0 =
                range.start + (range.end - range.start) * beam->place[start + 2 * done];
            size_t open = 0;
            for (; open < count && log_x0 + xi[open] < 0; open++) {
                beam->log_x[open] = log_x0 + xi[open];
            }
            double *values = beam->values + done * row;
            DYH_TRY(dyh_pdf_slice_values(pdf, open, beam->log_x, (double(*)[DYH_PDF_ROW])values,
                                         error));
            memset(values + open * DYH_PDF_ROW, 0, (row - open * DYH_PDF_ROW) * sizeof *values);
        }
        dense->product(beam->terms, row, done,
                       (dyh_dense_rows){beam->weights + start * beam->terms, 2 * beam->terms},
                       (dyh_dense_rows){beam->values, row},
                       (dyh_dense_target){start == first ? beam->sums : beam->part, row});
        if (start != first) {
            dense->combine(2, (const double[]){1, 1}, (const double *[]){beam->sums, beam->part},
                           beam->terms * row, beam->sums);
        }
    }
    return DYHEL_OK;
}

static size_t functions_of(const dyh_beam *beam, bool null)
{
    return null ? beam->design.null_functions : beam->functions;
}

/* The numbers of one density. */
static size_t length_of(const dyh_beam *beam, bool null)
{
    return (null ? DYH_NULL_TERMS : beam->design.nodes) * functions_of(beam, null);
}

static void project(const dyh_beam *beam, const dyh_basis_projection *projection, size_t count,
                    double *const coefficients[2])
{
    const dyh_dense *dense = beam->design.dense;
    for (size_t term = 0; term < beam->terms; term++) {
        const bool null = term >= beam->design.nodes;
        const size_t functions = functions_of(beam, null);
        const size_t length = length_of(beam, null);
        const double *sums = beam->sums + term * dyh_dense_padded(count * DYH_PDF_ROW);
        double *out = coefficients[null] + (term - (null ? beam->design.nodes : 0)) * functions;
        dense->product(DYH_PDF_ROW, functions, count, (dyh_dense_rows){sums, DYH_PDF_ROW},
                       (dyh_dense_rows){projection->matrix, beam->functions},
                       (dyh_dense_target){out, length});
        if (projection->of_gluon != NULL) {
            dense->product(1, functions, count, (dyh_dense_rows){sums + DYH_GLUON, DYH_PDF_ROW},
                           (dyh_dense_rows){projection->of_gluon, beam->functions},
                           (dyh_dense_target){out + DYH_GLUON * length, length});
        }
    }
}

dyhel_status dyh_beam_expand(dyh_beam *beam, const dyh_pdf_slice *pdf, dyh_beam_range range,
                             dyh_beam_coefficients *coefficients, dyhel_error *error)
{
    const dyh_dense *dense = beam->design.dense;
    lay_samples(beam, range);
    for (size_t half = 0; half < 2; half++) {
        const size_t rule = (range.first_rule + half) % DYH_SAMPLING_RULES;
        const dyh_basis_projection *projection = beam->design.planned->projections[rule];
        size_t count = projection->samples;
        while (count > 0 && fmin(range.start, range.end) + beam->xi[rule][count - 1] >= 0) {
            count--;
        }
        DYH_TRY(sum_samples(beam, pdf, range, half, beam->xi[rule], count, error));
        project(beam, projection, count, beam->coefficients[half]);
    }
    const size_t mixtures = beam->design.flavours->mixture_count;
    for (int null = 0; null < 2; null++) {
        const size_t length = length_of(beam, null);
        double *sum = beam->coefficients[0][null];
        dense->combine(2, (const double[]){1, 1},
                       (const double *[]){sum, beam->coefficients[1][null]}, DYH_PDF_ROW * length,
                       sum);
        dense->product(mixtures, length, DYHEL_PARTONS, (dyh_dense_rows){beam->mixtures, mixtures},
                       (dyh_dense_rows){sum, length},
                       (dyh_dense_target){sum + DYH_PDF_ROW * length, length});
    }
    *coefficients = (dyh_beam_coefficients){beam->coefficients[0][0], beam->coefficients[0][1]};
    return DYHEL_OK;
}

static void take_memory(dyh_beam *beam, dyh_arena *arena)
{
    const dyh_beam_design *design = &beam->design;
    const size_t in_x = design->planned->projections[DYH_SAMPLING_RULES - 1]->samples;
    const size_t in_y = design->most_samples + pieces_of(design->most_samples);
    const size_t row = dyh_dense_padded(in_x * DYH_PDF_ROW);
    for (int rule = 0; rule < DYH_SAMPLING_RULES; rule++) {
        beam->xi[rule] = dyh_arena_take(arena, in_x, sizeof(double));
    }
    beam->mixtures =
        dyh_arena_take(arena, DYHEL_PARTONS * design->flavours->mixture_count, sizeof(double));
    beam->from_mode = dyh_arena_take(arena, design->nodes * design->nodes, sizeof(double));
    beam->place = dyh_arena_take(arena, in_y, sizeof(double));
    beam->weights = dyh_arena_take(arena, in_y * beam->terms, sizeof(double));
    beam->log_x = dyh_arena_take(arena, in_x, sizeof(double));
    beam->values = dyh_arena_take(arena, BLOCK * row, sizeof(double));
    beam->sums = dyh_arena_take(arena, beam->terms * row, sizeof(double));
    beam->part = dyh_arena_take(arena, beam->terms * row, sizeof(double));
    for (int k = 0; k < 4; k++) {
        beam->coefficients[k / 2][k % 2] =
            dyh_arena_take(arena, (k < 2 ? beam->densities : DYH_PDF_ROW) * length_of(beam, k % 2),
                           sizeof(double));
    }
}

dyh_beam *dyh_beam_new(const dyh_beam_design *design, dyh_arena *arena)
{
    dyh_beam *beam = dyh_arena_take(arena, 1, sizeof *beam);
    if (beam == NULL) {
        return NULL;
    }
    const dyh_flavour_sums *flavours = design->flavours;
    *beam = (dyh_beam){.design = *design,
                       .terms = design->nodes + DYH_NULL_TERMS,
                       .functions = design->planned->projections[0]->functions,
                       .densities = DYH_PDF_ROW + flavours->mixture_count};
    take_memory(beam, arena);
    if (arena->failed) {
        return NULL;
    }
    for (int rule = 0; rule < DYH_SAMPLING_RULES; rule++) {
        const dyh_basis_projection *projection = design->planned->projections[rule];
        for (size_t k = 0; k < projection->samples; k++) {
            beam->xi[rule][k] = dyh_basis_xi(design->basis, projection->t[k]);
        }
    }
    for (size_t k = 0; k < flavours->mixture_count * DYHEL_PARTONS; k++) {
        beam->mixtures[k] =
            flavours->mixtures[k % flavours->mixture_count][k / flavours->mixture_count];
    }
    const double *node = NULL;
    const double *weight = NULL;
    (void)dyh_gauss_rule(design->gauss, (double)design->nodes, &node, &weight);
    for (size_t j = 0; j < design->nodes; j++) {
        double polynomial[DYH_MAX_BEAM_NODES];
        dyh_legendre_values(design->nodes, 2 * node[j] - 1, polynomial);
        for (size_t mode = 0; mode < design->nodes; mode++) {
            beam->from_mode[mode * design->nodes + j] = (double)(2 * mode + 1) * polynomial[mode];
        }
    }
    return beam;
}
