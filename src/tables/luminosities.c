#include "tables/luminosities.h"

#include <string.h>

#include "base/error.h"

/* The nodes in y at five digits: a first guess from LHC bins, which a grid's ripple sets. */
static const double NODES_IN_ANY_INTERVAL = 5.5, NODES_PER_RAPIDITY = 6;

/* The null rule must lie this many degrees above the tables' polynomial in y. */
enum { NULL_DEGREES = 3 };

/* So many nodes in y are expanded and multiplied at a time, to stay in the cache. */
enum { BLOCK = 24 };

struct dyh_luminosities {
    const dyh_layout *layout;
    const dyh_element *element;
    const dyh_element_plan *planned;
    const dyh_flavour_sums *flavours;
    const dyh_variation *variation;
    const dyh_dense *dense;
    dyh_isa isa;
    int shells;
    size_t functions, densities, slots;
    size_t order; /* of the rule in y, at the first node in ln M */

    double *xi[DYH_SAMPLING_RULES];
    double *log_x;
    double (*xf)[DYH_PDF_ROW];
    double *mixtures; /* [parton][mixture] */

    /* Of the present node. The weights are [node in y of the table, then the null rule][y]. */
    size_t y_count;
    double *y, *weights;

    /* Of the present block of those nodes. */
    size_t first, count;
    double *coefficients[2]; /* of each beam, at [density][y][function] */
    double **products;       /* the tiles of each product of densities */

    double **rows; /* of each luminosity: [slot][node in y], and then [slot] for the null rule */
    size_t *stride;
};

/* The rapidities at which the densities do not vanish. */
static dyh_range open_rapidities(const dyh_luminosities *work, double log_hard)
{
    const dyh_range interval = work->layout->intervals[work->element->interval];
    const double limit =
        log(work->layout->request.process.sqrt_s) - log_hard - work->element->basis.origin;
    const double low = fmax(interval.low, -limit);
    return (dyh_range){low, fmax(low, fmin(interval.high, limit))};
}

/* Each node in ln M has its own order, so that they do not all miss the same ripple. */
static size_t dithered(size_t order, size_t hard_node)
{
    return order + hard_node % 2 * (1 + order / 24) + hard_node / 2 % 2;
}

static size_t pieces_of(size_t order)
{
    return (order + DYH_MAX_GAUSS - 1) / DYH_MAX_GAUSS;
}

/* The weight of a sample at x in the least-squares polynomial at `node`, both on [-1, 1]. */
static double reproducing_kernel(size_t degrees, double x, double node)
{
    double sum = 0;
    double at_x[2] = {0, 1};
    double at_node[2] = {0, 1};
    for (size_t k = 0; k < degrees; k++) {
        const double n = (double)k;
        sum += (2 * n + 1) * at_x[1] * at_node[1];
        const double next_x = ((2 * n + 1) * x * at_x[1] - n * at_x[0]) / (n + 1);
        const double next_node = ((2 * n + 1) * node * at_node[1] - n * at_node[0]) / (n + 1);
        at_x[0] = at_x[1];
        at_x[1] = next_x;
        at_node[0] = at_node[1];
        at_node[1] = next_node;
    }
    return sum;
}

/* The null rule is the highest Legendre coefficient, scaled to the size of the rule itself. */
static void lay_rapidities(dyh_luminosities *work, size_t hard_node, double log_hard)
{
    const dyh_range interval = work->layout->intervals[work->element->interval];
    const dyh_range open = open_rapidities(work, log_hard);
    const dyh_chebyshev *nodes = &work->layout->chebyshev[work->element->rapidity_nodes];
    const size_t order = dithered(work->order, hard_node);
    const size_t pieces = pieces_of(order);
    const double *node = NULL;
    const double *weight = NULL;
    const size_t n =
        dyh_gauss_rule(&work->layout->gauss, (double)order / (double)pieces, &node, &weight);
    const size_t count = work->y_count = dyh_range_is_empty(open) ? 0 : n * pieces;
    const double share = dyh_range_width(open) / dyh_range_width(interval);
    double *null = work->weights + nodes->count * count;
    double null_size = 0;
    for (size_t k = 0; k < count; k++) {
        const size_t piece = k / n;
        const double t = node[k % n];
        work->y[k] = open.low + dyh_range_width(open) * ((double)piece + t) / (double)pieces;
        const double x = 2 * (work->y[k] - interval.low) / dyh_range_width(interval) - 1;
        for (size_t d = 0; d < nodes->count; d++) {
            work->weights[d * count + k] = share * weight[k % n] / (double)pieces *
                                           reproducing_kernel(nodes->count, x, nodes->node[d]);
        }
        null[k] = sqrt(weight[k % n] * t * (1 - t));
        null_size += null[k];
    }
    for (size_t k = 0; k < count; k++) {
        null[k] *= (k % 2 == 0 ? share : -share) / null_size;
    }
}

/* The padding keeps the densities from competing for the same cache sets. */
static size_t density_stride(const dyh_luminosities *work)
{
    return BLOCK * work->functions + DYH_TILE_SIDE;
}

/* Expands one beam's densities at one rapidity, where x = e^(log_x0 + xi). */
static dyhel_status expand(const dyh_luminosities *work, const dyh_pdf_slice *pdf, size_t rule,
                           double log_x0, double *coefficients, dyhel_error *error)
{
    const dyh_basis_projection *projection = work->planned->projections[rule];
    size_t count = projection->samples;
    while (count > 0 && log_x0 + work->xi[rule][count - 1] >= 0) {
        count--;
    }
    for (size_t k = 0; k < count; k++) {
        work->log_x[k] = log_x0 + work->xi[rule][k];
    }
    DYH_TRY(dyh_pdf_slice_values(pdf, count, work->log_x, work->xf, error));
    const size_t stride = density_stride(work);
    const size_t mixtures = work->flavours->mixture_count;
    work->dense->product(DYH_PDF_ROW, work->functions, count,
                         (dyh_dense_rows){(const double *)work->xf, DYH_PDF_ROW},
                         (dyh_dense_rows){projection->matrix, work->functions},
                         (dyh_dense_target){coefficients, stride});
    if (projection->of_gluon != NULL) {
        work->dense->product(1, work->functions, count,
                             (dyh_dense_rows){work->xf[0] + DYH_GLUON, DYH_PDF_ROW},
                             (dyh_dense_rows){projection->of_gluon, work->functions},
                             (dyh_dense_target){coefficients + DYH_GLUON * stride, stride});
    }
    work->dense->product(mixtures, work->functions, DYHEL_PARTONS,
                         (dyh_dense_rows){work->mixtures, mixtures},
                         (dyh_dense_rows){coefficients, stride},
                         (dyh_dense_target){coefficients + DYH_PDF_ROW * stride, stride});
    return DYHEL_OK;
}

static dyhel_status expand_block(const dyh_luminosities *work, dyh_pdf_slice *const pdf[2],
                                 size_t hard_node, double log_hard, dyhel_error *error)
{
    const double log_x0 = log_hard - log(work->layout->request.process.sqrt_s);
    for (int beam = 0; beam < 2; beam++) {
        for (size_t k = 0; k < work->count; k++) {
            const size_t node = work->first + k;
            DYH_TRY(expand(work, pdf[pdf[beam] != NULL ? beam : 0],
                           (hard_node + node % 2) % DYH_SAMPLING_RULES,
                           log_x0 + (beam == 0 ? work->y[node] : -work->y[node]),
                           work->coefficients[beam] + k * work->functions, error));
        }
    }
    return DYHEL_OK;
}

static int shells_for(const dyh_luminosities *work, int saved, bool null)
{
    if (saved == DYH_MAX_SHELLS) {
        return 0;
    }
    const int shells = dyh_shells_after_saving(work->shells, saved);
    return null ? dyh_null_shells(shells) : shells;
}

static void multiply(const dyh_luminosities *work, size_t index, const double *weights, bool null)
{
    const dyh_density_product *own = &work->flavours->products[index];
    const double *left = work->coefficients[own->left_beam] + own->left * density_stride(work);
    const double *right =
        work->coefficients[1 - own->left_beam] + own->right * density_stride(work);
    const int plain = shells_for(work, own->shells_saved[0], null);
    const int symmetric = shells_for(work, own->shells_saved[1], null);
    for (int shell = 0; shell < plain || shell < symmetric; shell++) {
        double *tiles = work->products[index] + dyh_shells_size(shell, false);
        for (int j = 0; j < dyh_tiles_in_shell(shell, shell >= plain); j++) {
            work->dense->tile(
                work->count, weights, (dyh_dense_rows){left + j * DYH_TILE_SIDE, work->functions},
                (dyh_dense_rows){right + (shell - j) * DYH_TILE_SIDE, work->functions},
                tiles + j * DYH_TILE);
        }
    }
}

/* Adds the block's products to a row of one luminosity, or starts the row with them. */
static void add_products(const dyh_luminosities *work, size_t index, size_t row, bool null)
{
    const dyh_luminosity *own = &work->flavours->luminosities[index];
    const int shells = shells_for(work, own->shells_saved, null);
    const double *sources[DYH_MAX_LUMINOSITY_TERMS + 1];
    double factors[DYH_MAX_LUMINOSITY_TERMS + 1];
    memcpy(factors, own->factor, own->terms * sizeof *factors);
    factors[own->terms] = 1;
    /* The products have all tiles of a shell, so a symmetric luminosity goes shell by shell. */
    for (int from = 0, to = 0; from < shells; from = to) {
        to = own->symmetric ? from + 1 : shells;
        const size_t start = dyh_shells_size(from, own->symmetric);
        double *out = work->rows[index] + row * work->stride[index] + start;
        for (size_t k = 0; k < own->terms; k++) {
            sources[k] = work->products[own->product[k]] + dyh_shells_size(from, false);
        }
        sources[own->terms] = out;
        work->dense->combine(own->terms + (work->first > 0), factors, sources,
                             dyh_shells_size(to, own->symmetric) - start, out);
    }
}

/* Each product is made just before the first luminosity that needs it. */
static void add_block(const dyh_luminosities *work, size_t slot)
{
    const dyh_flavour_sums *flavours = work->flavours;
    const size_t along_y = work->element->rapidity_nodes;
    for (size_t d = 0; d <= along_y; d++) {
        const bool null = d == along_y;
        size_t made = 0;
        for (size_t l = 0; l < flavours->luminosity_count; l++) {
            for (size_t k = 0; k < flavours->luminosities[l].terms; k++) {
                for (; made <= flavours->luminosities[l].product[k]; made++) {
                    multiply(work, made, work->weights + d * work->y_count + work->first, null);
                }
            }
            add_products(work, l, null ? work->slots * along_y + slot : slot * along_y + d, null);
        }
    }
}

dyhel_status dyh_luminosities_fill(dyh_luminosities *work, size_t slot, size_t hard_node,
                                   double mu_f, dyhel_error *error)
{
    const dyh_process *process = &work->layout->request.process;
    const dyh_element *element = work->element;
    const double log_hard = dyh_chebyshev_node(&work->layout->chebyshev[element->hard_nodes],
                                               element->log_hard, hard_node);
    lay_rapidities(work, hard_node, log_hard);
    const int beams = work->y_count == 0 ? 0 : (dyh_beams_alike(process, work->variation) ? 1 : 2);
    dyh_pdf_slice *pdf[2] = {NULL, NULL};
    dyhel_status status = DYHEL_OK;
    for (int beam = 0; beam < beams && status == DYHEL_OK; beam++) {
        status = dyh_pdf_slice_new(work->variation->pdf[beam], mu_f, process->antiparticle[beam],
                                   work->isa, &pdf[beam], error);
    }
    /* With no rapidities open, one empty block clears the rows. */
    const size_t blocks = work->y_count == 0 ? 1 : (work->y_count + BLOCK - 1) / BLOCK;
    for (size_t block = 0; block < blocks && status == DYHEL_OK; block++) {
        work->first = block * work->y_count / blocks;
        work->count = (block + 1) * work->y_count / blocks - work->first;
        status = expand_block(work, pdf, hard_node, log_hard, error);
        if (status == DYHEL_OK) {
            add_block(work, slot);
        }
    }
    dyh_pdf_slice_free(pdf[0]);
    dyh_pdf_slice_free(pdf[1]);
    return status;
}

static void take_memory(dyh_luminosities *work, dyh_arena *arena)
{
    const dyh_flavour_sums *flavours = work->flavours;
    const size_t along_y = work->element->rapidity_nodes;
    const size_t most_order = dithered(work->order, 3);
    const size_t most_y = most_order + pieces_of(most_order);
    const size_t most_samples = work->planned->projections[DYH_SAMPLING_RULES - 1]->samples;
    for (int rule = 0; rule < DYH_SAMPLING_RULES; rule++) {
        work->xi[rule] = dyh_arena_take(arena, most_samples, sizeof(double));
    }
    work->log_x = dyh_arena_take(arena, most_samples, sizeof(double));
    work->xf = dyh_arena_take(arena, most_samples, sizeof *work->xf);
    work->mixtures = dyh_arena_take(arena, DYHEL_PARTONS * flavours->mixture_count, sizeof(double));
    work->y = dyh_arena_take(arena, most_y, sizeof(double));
    work->weights = dyh_arena_take(arena, (along_y + 1) * most_y, sizeof(double));
    for (int beam = 0; beam < 2; beam++) {
        work->coefficients[beam] =
            dyh_arena_take(arena, work->densities * density_stride(work), sizeof(double));
    }
    work->products = dyh_arena_take(arena, flavours->product_count, sizeof(double *));
    for (size_t k = 0; k < flavours->product_count && !arena->failed; k++) {
        const int *saved = flavours->products[k].shells_saved;
        const int shells = shells_for(work, saved[0] < saved[1] ? saved[0] : saved[1], false);
        work->products[k] = dyh_arena_take(arena, dyh_shells_size(shells, false), sizeof(double));
    }
    work->rows = dyh_arena_take(arena, flavours->luminosity_count, sizeof(double *));
    work->stride = dyh_arena_take(arena, flavours->luminosity_count, sizeof(size_t));
    for (size_t l = 0; l < flavours->luminosity_count && !arena->failed; l++) {
        const dyh_luminosity *own = &flavours->luminosities[l];
        /* The padding keeps the rows from competing for the same cache sets. */
        work->stride[l] = dyh_shells_size(dyh_shells_after_saving(work->shells, own->shells_saved),
                                          own->symmetric) +
                          DYH_TILE_SIDE;
        work->rows[l] =
            dyh_arena_take(arena, work->slots * (along_y + 1) * work->stride[l], sizeof(double));
    }
}

dyh_luminosities *dyh_luminosities_new(const dyh_plan *plan, const dyh_tables *tables,
                                       size_t element, dyh_isa isa, size_t slots, dyh_arena *arena)
{
    dyh_luminosities *work = dyh_arena_take(arena, 1, sizeof *work);
    if (work == NULL) {
        return NULL;
    }
    const dyh_element *own = &plan->mesh.elements[element];
    const dyh_flavour_sums *flavours = tables->flavours[own->family];
    const size_t functions = plan->elements[element].projections[0]->functions;
    *work = (dyh_luminosities){.layout = plan->layout,
                               .element = own,
                               .planned = &plan->elements[element],
                               .flavours = flavours,
                               .variation = tables->variation,
                               .dense = DYH_ISA_SELECT(isa, dyh_dense_ops),
                               .isa = isa,
                               .shells = (int)(functions / DYH_TILE_SIDE),
                               .functions = functions,
                               .densities = DYH_PDF_ROW + flavours->mixture_count,
                               .slots = slots};
    const double digits = fmax(3, -log10(plan->layout->families[own->family].precision));
    const double widest = dyh_range_width(open_rapidities(work, own->log_hard.low));
    const double guess = digits / 5 * (NODES_IN_ANY_INTERVAL + NODES_PER_RAPIDITY * widest);
    work->order =
        (size_t)ceil(fmax(own->sampling * guess,
                          fmax(own->sampling, 1) * (double)(own->rapidity_nodes + NULL_DEGREES)));
    take_memory(work, arena);
    if (arena->failed) {
        return NULL;
    }
    for (int rule = 0; rule < DYH_SAMPLING_RULES; rule++) {
        const dyh_basis_projection *projection = work->planned->projections[rule];
        for (size_t k = 0; k < projection->samples; k++) {
            work->xi[rule][k] = dyh_basis_xi(&own->basis, projection->t[k]);
        }
    }
    for (size_t k = 0; k < flavours->mixture_count; k++) {
        for (size_t parton = 0; parton < DYHEL_PARTONS; parton++) {
            work->mixtures[parton * flavours->mixture_count + k] = flavours->mixtures[k][parton];
        }
    }
    return work;
}

dyh_dense_rows dyh_luminosity_rows(const dyh_luminosities *work, size_t luminosity)
{
    return (dyh_dense_rows){work->rows[luminosity], work->stride[luminosity]};
}

dyh_dense_rows dyh_luminosity_null_rows(const dyh_luminosities *work, size_t luminosity)
{
    const size_t stride = work->stride[luminosity];
    return (dyh_dense_rows){
        work->rows[luminosity] + work->slots * work->element->rapidity_nodes * stride, stride};
}
