#include "tables/luminosities.h"

#include <string.h>

#include "base/error.h"

/* The nodes in y at five digits: a first guess from LHC bins, which a grid's ripple sets. */
static const double NODES_IN_ANY_INTERVAL = 5.5, NODES_PER_RAPIDITY = 7;

/* The null rule must lie this many degrees above the tables' polynomial in y. */
enum { NULL_DEGREES = 3 };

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
    double *coefficients[2]; /* of each beam, at [density][y][function] */

    double *product_tiles;
    bool *has_tile;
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

/* Each node in ln M has its own order, so that they do not all miss the same ripple. The null rule
 * is the highest Legendre coefficient, scaled to the size of the rule itself. */
static void lay_rapidities(dyh_luminosities *work, size_t hard_node, double log_hard)
{
    const dyh_range interval = work->layout->intervals[work->element->interval];
    const dyh_range open = open_rapidities(work, log_hard);
    const dyh_chebyshev *nodes = &work->layout->chebyshev[work->element->rapidity_nodes];
    const size_t order = work->order + hard_node % DYH_SAMPLING_RULES;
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

/* Expands one beam's densities at one rapidity, where x = e^(log_x0 + xi). */
static dyhel_status expand(const dyh_luminosities *work, const dyh_pdf_slice *pdf, size_t rule,
                           double log_x0, double *coefficients, dyhel_error *error)
{
    const dyh_basis_projection *projection = work->planned->projections[rule];
    size_t count = 0;
    while (count < projection->samples && log_x0 + work->xi[rule][count] < 0) {
        work->log_x[count] = log_x0 + work->xi[rule][count];
        count++;
    }
    DYH_TRY(dyh_pdf_slice_values(pdf, count, work->log_x, work->xf, error));
    const size_t stride = work->y_count * work->functions;
    const size_t mixtures = work->flavours->mixture_count;
    work->dense->product(DYH_PDF_ROW, work->functions, count,
                         (dyh_dense_rows){(const double *)work->xf, DYH_PDF_ROW},
                         (dyh_dense_rows){projection->matrix, work->functions},
                         (dyh_dense_target){coefficients, stride});
    work->dense->product(mixtures, work->functions, DYHEL_PARTONS,
                         (dyh_dense_rows){work->mixtures, mixtures},
                         (dyh_dense_rows){coefficients, stride},
                         (dyh_dense_target){coefficients + DYH_PDF_ROW * stride, stride});
    return DYHEL_OK;
}

static dyhel_status expand_beams(const dyh_luminosities *work, size_t hard_node, double log_hard,
                                 double mu_f, dyhel_error *error)
{
    const dyh_process *process = &work->layout->request.process;
    const double log_x0 = log_hard - log(process->sqrt_s);
    dyh_pdf_slice *pdf = NULL;
    dyhel_status status = DYHEL_OK;
    for (int beam = 0; beam < 2 && status == DYHEL_OK && work->y_count > 0; beam++) {
        if (beam == 0 || !dyh_beams_alike(process, work->variation)) {
            dyh_pdf_slice_free(pdf);
            status = dyh_pdf_slice_new(work->variation->pdf[beam], mu_f,
                                       process->antiparticle[beam], work->isa, &pdf, error);
        }
        for (size_t k = 0; status == DYHEL_OK && k < work->y_count; k++) {
            status = expand(work, pdf, (hard_node + k % 2) % DYH_SAMPLING_RULES,
                            log_x0 + (beam == 0 ? work->y[k] : -work->y[k]),
                            work->coefficients[beam] + k * work->functions, error);
        }
    }
    dyh_pdf_slice_free(pdf);
    return status;
}

/* Tile (j, k) of a product of densities, which is made when it is first asked for. */
static const double *product_tile(const dyh_luminosities *work, size_t index, const double *weights,
                                  int j, int k)
{
    double *tile = work->product_tiles + index * DYH_TILE;
    if (!work->has_tile[index]) {
        const dyh_density_product *own = &work->flavours->products[index];
        const size_t stride = work->y_count * work->functions;
        const double *left = work->coefficients[own->left_beam] + own->left * stride;
        const double *right = work->coefficients[1 - own->left_beam] + own->right * stride;
        work->dense->tile(work->y_count, weights,
                          (dyh_dense_rows){left + j * DYH_TILE_SIDE, work->functions},
                          (dyh_dense_rows){right + k * DYH_TILE_SIDE, work->functions}, tile);
        work->has_tile[index] = true;
    }
    return tile;
}

static void multiply_tile(const dyh_luminosities *work, const double *weights, size_t row,
                          bool null, int shell, int j)
{
    const dyh_flavour_sums *flavours = work->flavours;
    memset(work->has_tile, 0, flavours->product_count * sizeof *work->has_tile);
    for (size_t l = 0; l < flavours->luminosity_count; l++) {
        const dyh_luminosity *own = &flavours->luminosities[l];
        const int shells = dyh_shells_after_saving(work->shells, own->shells_saved);
        if (shell >= (null ? dyh_null_shells(shells) : shells) ||
            j >= dyh_tiles_in_shell(shell, own->symmetric)) {
            continue;
        }
        const double *sources[DYH_MAX_LUMINOSITY_TERMS];
        for (size_t k = 0; k < own->terms; k++) {
            sources[k] = product_tile(work, own->product[k], weights, j, shell - j);
        }
        work->dense->combine(own->terms, own->factor, sources, DYH_TILE,
                             work->rows[l] + row * work->stride[l] +
                                 dyh_shells_size(shell, own->symmetric) + (size_t)j * DYH_TILE);
    }
}

dyhel_status dyh_luminosities_fill(dyh_luminosities *work, size_t slot, size_t hard_node,
                                   double mu_f, dyhel_error *error)
{
    const dyh_element *element = work->element;
    const size_t along_y = element->rapidity_nodes;
    const double log_hard = dyh_chebyshev_node(&work->layout->chebyshev[element->hard_nodes],
                                               element->log_hard, hard_node);
    lay_rapidities(work, hard_node, log_hard);
    DYH_TRY(expand_beams(work, hard_node, log_hard, mu_f, error));
    for (int shell = 0; shell < work->shells; shell++) {
        for (int j = 0; j <= shell; j++) {
            for (size_t d = 0; d < along_y; d++) {
                multiply_tile(work, work->weights + d * work->y_count, slot * along_y + d, false,
                              shell, j);
            }
            if (shell < dyh_null_shells(work->shells)) {
                multiply_tile(work, work->weights + along_y * work->y_count,
                              work->slots * along_y + slot, true, shell, j);
            }
        }
    }
    return DYHEL_OK;
}

static void take_memory(dyh_luminosities *work, dyh_arena *arena)
{
    const dyh_flavour_sums *flavours = work->flavours;
    const size_t along_y = work->element->rapidity_nodes;
    const size_t most_order = work->order + DYH_SAMPLING_RULES;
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
            dyh_arena_take(arena, work->densities * most_y * work->functions, sizeof(double));
    }
    work->product_tiles = dyh_arena_take(arena, flavours->product_count * DYH_TILE, sizeof(double));
    work->has_tile = dyh_arena_take(arena, flavours->product_count, sizeof(bool));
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
    *work = (dyh_luminosities){.layout = plan->layout,
                               .element = own,
                               .planned = &plan->elements[element],
                               .flavours = flavours,
                               .variation = tables->variation,
                               .dense = DYH_ISA_SELECT(isa, dyh_dense_ops),
                               .isa = isa,
                               .shells = dyh_element_shells(own),
                               .functions = (size_t)dyh_element_shells(own) * DYH_TILE_SIDE,
                               .densities = DYH_PDF_ROW + flavours->mixture_count,
                               .slots = slots};
    const double digits = fmax(3, -log10(plan->layout->families[own->family].precision));
    const double widest = dyh_range_width(open_rapidities(work, own->log_hard.low));
    const double guess = digits / 5 * (NODES_IN_ANY_INTERVAL + NODES_PER_RAPIDITY * widest);
    work->order =
        (size_t)ceil(own->sampling * fmax(guess, (double)own->rapidity_nodes + NULL_DEGREES));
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
