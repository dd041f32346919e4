#include "tables/luminosities.h"

#include "base/error.h"
#include "base/legendre.h"
#include "tables/beam.h"

/* The samples in y at five digits: a first guess from LHC bins, which a grid's ripple sets. */
static const double SAMPLES_IN_ANY_INTERVAL = 5.5, SAMPLES_PER_RAPIDITY = 6;

/* Likewise the degrees by which the beams' polynomials exceed that of the tables. */
static const double DEGREES_IN_ANY_INTERVAL = 2.2, DEGREES_PER_RAPIDITY = 2;

/* They grow with this power of the element's sampling. */
static const double DEGREE_POWER = 0.3;

/* From this |y| on, the beam with the smaller x is the smoother by far. Its samples then grow with
 * the root of the sampling. */
static const double LOPSIDED_RAPIDITY = 1;

/* The product of the modes that the polynomials lack is at most this share of that of their
 * highest. */
static const double SHARE_OF_HIGHEST = 0.5;

/* The null rule must lie this many degrees above the beams' polynomials. */
enum { NULL_DEGREES = 2 };

struct dyh_luminosities {
    const dyh_layout *layout;
    const dyh_element *element;
    const dyh_flavour_sums *flavours;
    const dyh_variation *variation;
    const dyh_tile_loops *loops;
    dyh_isa isa;
    dyh_beam *beam;
    size_t samples[2]; /* of each beam in y, at the first node in ln M */

    /* For the tables and for the null rule. */
    dyh_beam_factors factors[2];
    void *coefficients[2][2]; /* [for which][beam] */
    dyh_tile_rows *rows[2];
    void *products;
};

/* The rapidities at which the densities do not vanish. */
static dyh_range open_rapidities(const dyh_luminosities *work, double log_hard)
{
    const dyh_range interval =
        dyh_layout_rapidities(work->layout, work->element->interval, log_hard);
    const double limit =
        log(work->layout->request.process.sqrt_s) - log_hard - work->element->basis.origin;
    const double low = fmax(interval.low, -limit);
    return (dyh_range){low, fmax(low, fmin(interval.high, limit))};
}

/* Each node in ln M has its own samples, so that they do not all miss the same ripple. */
static size_t dithered(size_t samples, size_t hard_node)
{
    return samples + hard_node % 2 * (1 + samples / 24) + hard_node / 2 % 2;
}

static size_t numbers_of(const dyh_luminosities *work, bool null)
{
    return (DYH_PDF_ROW + work->flavours->mixture_count) * work->factors[null].depth *
           work->factors[null].functions;
}

/* Keeps them in a unit of their own size, for the range of floats, and returns that. */
static double keep_beam(const dyh_luminosities *work, size_t beam, dyh_beam_coefficients own)
{
    double largest = 0;
    const size_t count = DYH_PDF_ROW * DYH_NULL_TERMS * work->factors[1].functions;
#pragma omp simd reduction(max : largest)
    for (size_t k = 0; k < count; k++) {
        largest = fabs(own.for_null[k]) > largest ? fabs(own.for_null[k]) : largest;
    }
    const double unit = isnormal(largest) ? ldexp(1, ilogb(largest)) : 1;
    for (int null = 0; null < 2; null++) {
        work->loops->narrow(numbers_of(work, null), 1 / unit, null ? own.for_null : own.at_nodes,
                            work->coefficients[null][beam]);
    }
    return unit;
}

static dyhel_status expand_beams(const dyh_luminosities *work, size_t hard_node, double log_x0,
                                 dyh_range open, double mu_f, double *unit, dyhel_error *error)
{
    const dyh_process *process = &work->layout->request.process;
    dyh_pdf_slice *pdf = NULL;
    dyhel_status status = DYHEL_OK;
    for (size_t beam = 0; beam < 2 && status == DYHEL_OK; beam++) {
        if (beam == 0 || !dyh_beams_alike(process, work->variation)) {
            dyh_pdf_slice_free(pdf);
            status = dyh_pdf_slice_new(work->variation->pdf[beam], mu_f,
                                       process->antiparticle[beam], work->isa, &pdf, error);
        }
        const double sign = beam == 0 ? 1 : -1;
        const dyh_beam_range range = {log_x0 + sign * open.low, log_x0 + sign * open.high,
                                      dithered(work->samples[beam], hard_node), hard_node, beam};
        dyh_beam_coefficients own;
        status = status != DYHEL_OK ? status : dyh_beam_expand(work->beam, pdf, range, &own, error);
        if (status == DYHEL_OK) {
            *unit *= keep_beam(work, beam, own);
        }
    }
    dyh_pdf_slice_free(pdf);
    return status;
}

/* The weights of the beams' nodes in the tables' least-squares polynomial, at one of its nodes. */
static void weigh_row(const dyh_luminosities *work, dyh_range interval, dyh_range open, size_t row,
                      double *weights)
{
    const size_t modes = work->element->rapidity_nodes;
    double of_mode[DYH_MAX_RAPIDITY_NODES];
    dyh_legendre_values(modes, work->layout->chebyshev[modes].node[row], of_mode);
    const double *node = NULL;
    const double *weight = NULL;
    const size_t count =
        dyh_gauss_rule(&work->layout->gauss, (double)work->factors[0].depth, &node, &weight);
    const double share = dyh_range_width(open) / dyh_range_width(interval);
    const double start = (open.low - interval.low) / dyh_range_width(interval);
    for (size_t k = 0; k < count; k++) {
        double polynomial[DYH_MAX_RAPIDITY_NODES];
        dyh_legendre_values(modes, 2 * (start + share * node[k]) - 1, polynomial);
        weights[k] = 0;
        for (size_t mode = 0; mode < modes; mode++) {
            weights[k] +=
                share * weight[k] * (double)(2 * mode + 1) * polynomial[mode] * of_mode[mode];
        }
    }
}

dyhel_status dyh_luminosities_fill(dyh_luminosities *work, size_t slot, size_t hard_node,
                                   double mu_f, double *unit, dyhel_error *error)
{
    const dyh_layout *layout = work->layout;
    const dyh_element *element = work->element;
    const double log_hard =
        dyh_chebyshev_node(&layout->chebyshev[element->hard_nodes], element->log_hard, hard_node);
    const dyh_range open = open_rapidities(work, log_hard);
    const dyh_range interval = dyh_layout_rapidities(layout, element->interval, log_hard);
    const double share = dyh_range_width(open) / dyh_range_width(interval);
    double weights[DYH_MAX_BEAM_NODES] = {share, share, SHARE_OF_HIGHEST * share};
    dyh_beam_factors factors[2] = {work->factors[0], work->factors[1]};
    for (int null = 0; null < 2; null++) {
        factors[null].weight = weights;
        factors[null].depth = share > 0 ? factors[null].depth : 0;
    }
    *unit = 1;
    if (share > 0) {
        DYH_TRY(expand_beams(work, hard_node, log_hard - log(layout->request.process.sqrt_s), open,
                             mu_f, unit, error));
    }
    work->loops->multiply(work->flavours, &factors[1], work->rows[1], slot, work->products);
    for (size_t row = 0; row < element->rapidity_nodes; row++) {
        weigh_row(work, interval, open, row, weights);
        work->loops->multiply(work->flavours, &factors[0], work->rows[0],
                              slot * element->rapidity_nodes + row, work->products);
    }
    return DYHEL_OK;
}

/* Chooses the samples in y, and returns the number of the beams' nodes. */
static size_t plan_rapidities(dyh_luminosities *work)
{
    const dyh_element *element = work->element;
    const dyh_range interval =
        dyh_layout_rapidities(work->layout, element->interval, element->log_hard.high);
    const double digits = fmax(3, -log10(work->layout->families[element->family].precision));
    const double widest = dyh_range_width(open_rapidities(work, element->log_hard.low));
    const double degrees = digits / 5 * (DEGREES_IN_ANY_INTERVAL + DEGREES_PER_RAPIDITY * widest) *
                           pow(element->sampling, DEGREE_POWER);
    const double nodes =
        fmin((double)element->rapidity_nodes + fmax(ceil(degrees), 2), DYH_MAX_BEAM_NODES);
    const double guess = digits / 5 * (SAMPLES_IN_ANY_INTERVAL + SAMPLES_PER_RAPIDITY * widest);
    for (int beam = 0; beam < 2; beam++) {
        const bool smoother = (beam == 0 ? -interval.high : interval.low) >= LOPSIDED_RAPIDITY;
        const double sampling =
            smoother ? fmin(element->sampling, sqrt(element->sampling)) : element->sampling;
        const double least = (double)element->rapidity_nodes + NULL_DEGREES + 1;
        work->samples[beam] = (size_t)ceil(
            fmax(fmax(sampling * guess, fmax(sampling, 1) * least), nodes + NULL_DEGREES));
    }
    return (size_t)nodes;
}

static void take_memory(dyh_luminosities *work, size_t slots, dyh_arena *arena)
{
    const dyh_flavour_sums *flavours = work->flavours;
    const size_t size = work->loops->size;
    work->products = dyh_arena_take(arena, flavours->product_count * DYH_TILE, size);
    for (int null = 0; null < 2; null++) {
        for (int beam = 0; beam < 2; beam++) {
            work->factors[null].beam[beam] = work->coefficients[null][beam] =
                dyh_arena_take(arena, numbers_of(work, null), size);
        }
        const size_t rows = slots * (null ? 1 : work->element->rapidity_nodes);
        work->rows[null] = dyh_arena_take(arena, flavours->luminosity_count, sizeof(dyh_tile_rows));
        for (size_t k = 0; k < flavours->luminosity_count && !arena->failed; k++) {
            const dyh_luminosity *own = &flavours->luminosities[k];
            const size_t tiles =
                dyh_shells_tiles(work->factors[null].shells[own->shells_saved], own->symmetric);
            work->rows[null][k] =
                (dyh_tile_rows){dyh_arena_take(arena, tiles * rows * DYH_TILE, size), rows};
        }
    }
}

dyh_luminosities *dyh_luminosities_new(const dyh_plan *plan, const dyh_tables *tables,
                                       size_t element, dyh_isa isa, const dyh_tile_loops *loops,
                                       size_t slots, dyh_arena *arena)
{
    dyh_luminosities *work = dyh_arena_take(arena, 1, sizeof *work);
    if (work == NULL) {
        return NULL;
    }
    const dyh_element *own = &plan->mesh.elements[element];
    *work = (dyh_luminosities){.layout = plan->layout,
                               .element = own,
                               .flavours = tables->flavours[own->family],
                               .variation = tables->variation,
                               .loops = loops,
                               .isa = isa};
    const int shells = (int)(plan->elements[element].projections[0]->functions / DYH_TILE_SIDE);
    for (int saved = 0; saved < DYH_MAX_SHELLS; saved++) {
        work->factors[0].shells[saved] = dyh_shells_after_saving(shells, saved);
        work->factors[1].shells[saved] = dyh_null_shells(work->factors[0].shells[saved]);
    }
    const size_t nodes = plan_rapidities(work);
    for (int null = 0; null < 2; null++) {
        work->factors[null].depth = null ? DYH_NULL_TERMS : nodes;
        work->factors[null].functions = (size_t)work->factors[null].shells[0] * DYH_TILE_SIDE;
    }
    const size_t samples = work->samples[work->samples[1] > work->samples[0]];
    const dyh_beam_design design = {&plan->layout->gauss, DYH_ISA_SELECT(isa, dyh_dense_ops),
                                    &own->basis,          &plan->elements[element],
                                    work->flavours,       nodes,
                                    dithered(samples, 3), work->factors[1].functions};
    work->beam = dyh_beam_new(&design, arena);
    take_memory(work, slots, arena);
    return arena->failed ? NULL : work;
}

dyh_tile_rows dyh_luminosity_rows(const dyh_luminosities *work, size_t luminosity, bool null)
{
    return work->rows[null][luminosity];
}
