#include "tables/contraction.h"

#include <string.h>

#include "base/error.h"
#include "tables/error_estimate.h"
#include "tables/luminosities.h"
#include "tables/ratio_rule.h"

/* Luminosities are contracted in batches of about this many rows, which fill the registers. */
enum { BATCH_ROWS = 12, MAX_BATCH_ROWS = 2 * DYH_MAX_RAPIDITY_NODES };

/* A component counts as DYH_ORDER_LO, DYH_ORDER_NLO or DYH_ORDER_CORRECTION. */
enum { COMPONENT_ORDERS = DYH_ORDER_CORRECTION + 1 };

/* A node here is one in ln M. */
typedef struct {
    const dyh_layout *layout;
    const dyh_family *family;
    const dyh_element *element;
    const dyh_element_plan *planned;
    const dyh_flavour_sums *flavours;
    const dyh_variation *variation;
    const dyh_dense *dense;
    const dyh_tile_loops *loops, *double_loops;
    dyh_luminosities *luminosities;
    double *widened;             /* one luminosity, if floats will not do for a kernel */
    size_t nodes, columns, size; /* `size` is that of [node][node in y][node in qT/m] */
    double *sums;                /* [segment][output][partial sum][size] */
    /* What multiplies the kernels, at [segment][component's order][kernel's order][2][size]. The
     * second is for the null rule. */
    double *couplings;
    bool below_start[DYH_MAX_SEGMENTS]; /* the request's `unweighted_start` */
} workspace;

static double *sums_of(const workspace *work, size_t segment, size_t output, int part)
{
    const size_t index = segment * work->flavours->output_count + output;
    return work->sums + (index * DYH_PARTIAL_SUMS + (size_t)part) * work->size;
}

static double *couplings_of(const workspace *work, size_t segment, int component, int kernel,
                            bool null)
{
    const size_t index =
        (segment * COMPONENT_ORDERS + (size_t)component) * DYH_PERTURBATIVE_ORDERS + (size_t)kernel;
    return work->couplings + (2 * index + null) * work->size;
}

static double log_hard_at(const workspace *work, size_t node)
{
    const dyh_element *element = work->element;
    return dyh_chebyshev_node(&work->layout->chebyshev[element->hard_nodes], element->log_hard,
                              node);
}

static double central_scale(const workspace *work, double log_hard, double log_mt_over_m)
{
    const dyh_process *process = &work->layout->request.process;
    if (process->central == DYH_CENTRAL_FIXED) {
        return process->fixed_scale;
    }
    return exp(log_hard + (work->family->scale_moves ? log_mt_over_m : 0));
}

/* What multiplies a kernel in a component. The Born kernel also carries the running to muR. */
static double coupling_of(const dyh_variation *variation, int component,
                          dyh_perturbative_order order, double g2, double scale_log)
{
    const double first = component != DYH_ORDER_CORRECTION ? g2 : 0;
    const double second = component != DYH_ORDER_LO ? g2 * g2 : 0;
    if (order.coupling_power == 2) {
        return order.scale_logs == 1 ? second * scale_log : second;
    }
    const double running = DYH_BETA0 * 2 * log(variation->mu_r / variation->mu_f);
    return first + second * running / (16 * DYH_PI * DYH_PI);
}

/* Nodes in qT/m that have the same scale, and so the same luminosities. */
typedef struct {
    size_t first_segment, end_segment, column, columns;
    double log_mt_over_m;
} run_of_nodes;

/* Sets them at one node in ln M, times the luminosities' unit. */
static dyhel_status set_couplings_at(const workspace *work, const run_of_nodes *run, size_t node,
                                     double unit, dyhel_error *error)
{
    const dyh_variation *variation = work->variation;
    const double log_hard = log_hard_at(work, node);
    const double central = central_scale(work, log_hard, run->log_mt_over_m);
    const double scale_log = 2 * (log_hard - log(variation->mu_f * central));
    double alphas = 0;
    DYH_TRY(dyhel_pdf_alphas(variation->pdf[0], variation->mu_r * central, &alphas, error));
    for (int k = 0; k < COMPONENT_ORDERS * DYH_PERTURBATIVE_ORDERS; k++) {
        const int component = k / DYH_PERTURBATIVE_ORDERS;
        const int order = k % DYH_PERTURBATIVE_ORDERS;
        const double coupling =
            unit * coupling_of(variation, component, dyh_perturbative_orders[order],
                               4 * DYH_PI * alphas, scale_log);
        for (size_t n = 2 * run->first_segment; n < 2 * run->end_segment; n++) {
            const bool null = n % 2 == 1;
            const size_t along_y = null ? 1 : work->element->rapidity_nodes;
            double *rows = couplings_of(work, n / 2, component, order, null) +
                           node * along_y * work->columns + run->column;
            for (size_t row = 0; row < along_y; row++) {
                for (size_t j = 0; j < run->columns; j++) {
                    rows[row * work->columns + j] = coupling;
                }
            }
        }
    }
    return DYHEL_OK;
}

static double log_mt_over_m_at(const workspace *work, size_t segment, size_t column)
{
    return dyh_log_mt_over_m(dyh_unstretch(dyh_chebyshev_node(
        &work->layout->chebyshev[work->columns], work->element->segments[segment].ratio, column)));
}

/* The partial sums of one contraction for the `count` nodes in the luminosities' slots. Where V+jet
 * and the asymptotic term cancel, they share a luminosity and its rounding, but not that of the
 * sums.
 */
static void contract(const workspace *work, const dyh_contraction *contraction, size_t segment,
                     size_t first, size_t count,
                     double parts[DYH_PARTIAL_SUMS][MAX_BATCH_ROWS * DYH_MAX_RATIO_NODES])
{
    const dyh_moments *moments = work->planned->moments[segment][contraction->term];
    const bool symmetric = work->flavours->luminosities[contraction->luminosity].symmetric;
    const int shells =
        dyh_moments_shells(moments, contraction->kernel, work->element->segments[segment].shells);
    /* All nodes go together, unless each has moments of its own. */
    const size_t run = moments->key.hard_nodes > 0 ? 1 : count;
    for (size_t slot = 0; slot < count; slot += run) {
        const dyh_packed_moments right = dyh_moments_of(
            moments, contraction->kernel, moments->key.hard_nodes > 0 ? first + slot : 0);
        const dyh_tile_loops *loops = right.single ? work->loops : work->double_loops;
        for (int k = 0; k < DYH_PARTIAL_SUMS; k++) {
            const bool null = k == DYH_NULL_RULE;
            const int part = null ? k : DYH_LAST_SHELL - k;
            const size_t along_y = null ? 1 : work->element->rapidity_nodes;
            const int last = null ? dyh_null_shells(shells) : shells - k;
            const size_t end = dyh_shells_tiles(last, symmetric);
            const size_t start =
                null || part == DYH_FIRST_SHELLS ? 0 : dyh_shells_tiles(last - 1, symmetric);
            dyh_tile_rows left =
                dyh_luminosity_rows(work->luminosities, contraction->luminosity, null);
            if (loops != work->loops) {
                const size_t skipped = start * left.rows * DYH_TILE;
                work->loops->widen((end - start) * left.rows * DYH_TILE,
                                   (const char *)left.data + skipped * work->loops->size,
                                   work->widened + skipped);
                left.data = work->widened;
            }
            left.data = (char *)left.data + slot * along_y * DYH_TILE * loops->size;
            loops->contract(left, run * along_y, start, end, right,
                            parts[part] + slot * along_y * work->columns);
        }
    }
}

static void add_contraction(const workspace *work, const dyh_contraction *contraction,
                            size_t segment, size_t first, size_t count)
{
    const dyh_moments *moments = work->planned->moments[segment][contraction->term];
    const dyh_kernel kernel = dyh_kernel_at(contraction->kernel);
    if (moments == NULL || moments->of_kernel[contraction->kernel] == NULL ||
        (work->below_start[segment] && !dyh_is_singular(kernel.helicity))) {
        return;
    }
    _Alignas(64) double parts[DYH_PARTIAL_SUMS][MAX_BATCH_ROWS * DYH_MAX_RATIO_NODES];
    contract(work, contraction, segment, first, count, parts);
    for (size_t k = 0; k < contraction->gain_count; k++) {
        const dyh_gain *gain = &work->flavours->gains[contraction->first_gain + k];
        for (int part = 0; part < DYH_PARTIAL_SUMS; part++) {
            const bool null = part == DYH_NULL_RULE;
            const size_t each = (null ? 1 : work->element->rapidity_nodes) * work->columns;
            work->dense->accumulate(
                count * each, gain->factor,
                couplings_of(work, segment, (int)gain->order, kernel.order, null) + first * each,
                parts[part], sums_of(work, segment, gain->output, part) + first * each);
        }
    }
}

static dyhel_status add_batch(const workspace *work, const run_of_nodes *run, size_t first,
                              size_t count, dyhel_error *error)
{
    for (size_t node = first; node < first + count; node++) {
        const double central = central_scale(work, log_hard_at(work, node), run->log_mt_over_m);
        double unit = 0;
        DYH_TRY(dyh_luminosities_fill(work->luminosities, node - first, node,
                                      work->variation->mu_f * central, &unit, error));
        DYH_TRY(set_couplings_at(work, run, node, unit, error));
    }
    for (size_t k = 0; k < work->flavours->contraction_count; k++) {
        for (size_t segment = run->first_segment; segment < run->end_segment; segment++) {
            add_contraction(work, &work->flavours->contractions[k], segment, first, count);
        }
    }
    return DYHEL_OK;
}

/* If the scale moves with qT/m, each node is a run of its own, and the others get no coupling. */
static dyhel_status add_runs(const workspace *work, size_t slots, dyhel_error *error)
{
    const size_t segments = work->element->segment_count;
    for (size_t k = 0; k < (work->family->scale_moves ? segments * work->columns : 1); k++) {
        run_of_nodes run = {0, segments, 0, work->columns, 0};
        if (work->family->scale_moves) {
            const size_t segment = k / work->columns;
            const size_t column = k % work->columns;
            run = (run_of_nodes){segment, segment + 1, column, 1,
                                 log_mt_over_m_at(work, segment, column)};
            memset(couplings_of(work, segment, 0, 0, false), 0,
                   COMPONENT_ORDERS * DYH_PERTURBATIVE_ORDERS * 2 * work->size * sizeof(double));
        }
        for (size_t first = 0; first < work->nodes; first += slots) {
            DYH_TRY(add_batch(work, &run, first,
                              work->nodes - first < slots ? work->nodes - first : slots, error));
        }
    }
    return DYHEL_OK;
}

static void store_table(const workspace *work, size_t segment, const dyh_table *table, dyh_isa isa)
{
    const dyh_element *element = work->element;
    const dyh_chebyshev *chebyshev = work->layout->chebyshev;
    dyh_table_nodes nodes = {.hard = &chebyshev[element->hard_nodes],
                             .rapidity = &chebyshev[element->rapidity_nodes],
                             .ratio = &chebyshev[work->columns],
                             .last_terms = work->layout->request.y_over_edge,
                             .rippled = work->family->terms[0]->size == 1,
                             .relative_error = work->planned->moments[segment][0]->unsafe
                                                   ? 1
                                                   : dyh_rule_error(work->family)};
    const size_t source_step = work->flavours->structure_count * table->plane;
    for (int portion = 0; portion < DYH_PORTIONS; portion++) {
        if (table->by_source[portion] != NULL) {
            memset(table->by_source[portion], 0, DYH_ERROR_SOURCES * source_step * sizeof(double));
        }
    }
    for (size_t k = 0; k < work->flavours->output_count; k++) {
        const dyh_table_output output = work->flavours->outputs[k];
        const dyh_integrand *integrand = &work->layout->integrands[output.integrand];
        const double *sums[DYH_PARTIAL_SUMS];
        for (int part = 0; part < DYH_PARTIAL_SUMS; part++) {
            sums[part] = sums_of(work, segment, k, part);
        }
        double *by_source = table->by_source[integrand->portion] + output.structure * table->plane;
        (*DYH_ISA_SELECT(isa, dyh_estimate_errors))(
            &nodes, sums, table, k, integrand->component.auxiliary ? NULL : by_source, source_step);
    }
}

static bool takes_floats(const dyh_family *family, const dyh_element *element)
{
    bool single = element->in_floats && family->terms[0]->ratio_nodes == DYH_MAX_RATIO_NODES;
    for (size_t k = 0; k < element->segment_count; k++) {
        single &= element->segments[k].single;
    }
    return single;
}

static dyhel_status subtract_baseline(const workspace *work, double **baseline, dyhel_error *error)
{
    const size_t count =
        work->element->segment_count * work->flavours->output_count * DYH_PARTIAL_SUMS * work->size;
    if (*baseline != NULL) {
        for (size_t k = 0; k < count; k++) {
            work->sums[k] -= (*baseline)[k];
        }
        return DYHEL_OK;
    }
    if ((*baseline = dyh_vector_alloc(count, sizeof(double))) == NULL) {
        return DYH_NO_MEMORY(error);
    }
    memcpy(*baseline, work->sums, count * sizeof(double));
    return DYHEL_OK;
}

dyhel_status dyh_contract_element(const dyh_plan *plan, const dyh_tables *tables, size_t element,
                                  dyh_isa isa, dyh_arena *arena, dyhel_error *error)
{
    const dyh_element *own = &plan->mesh.elements[element];
    workspace work = {.layout = plan->layout,
                      .family = &plan->layout->families[own->family],
                      .element = own,
                      .planned = &plan->elements[element],
                      .flavours = tables->flavours[own->family],
                      .variation = tables->variation,
                      .dense = DYH_ISA_SELECT(isa, dyh_dense_ops),
                      .double_loops = DYH_ISA_SELECT(isa, dyh_double_tiles),
                      .nodes = own->hard_nodes};
    work.loops =
        takes_floats(work.family, own) ? DYH_ISA_SELECT(isa, dyh_float_tiles) : work.double_loops;
    work.columns = work.family->terms[0]->ratio_nodes;
    const double start = plan->layout->request.unweighted_start;
    for (size_t k = 0; start > 0 && k < own->segment_count; k++) {
        work.below_start[k] = own->segments[k].ratio.high <= dyh_stretch(start);
    }
    work.size = work.nodes * own->rapidity_nodes * work.columns;
    const size_t most = (BATCH_ROWS + own->rapidity_nodes - 1) / own->rapidity_nodes;
    const size_t batches = (work.nodes + most - 1) / most;
    const size_t slots = (work.nodes + batches - 1) / batches;
    work.luminosities = dyh_luminosities_new(plan, tables, element, isa, work.loops, slots, arena);
    work.widened = dyh_arena_take(arena, dyh_shells_size(dyh_element_shells(own), false),
                                  slots * own->rapidity_nodes * sizeof(double));
    work.sums = dyh_arena_zeros(
        arena, own->segment_count * work.flavours->output_count * DYH_PARTIAL_SUMS * work.size,
        sizeof(double));
    work.couplings = dyh_arena_take(
        arena, own->segment_count * COMPONENT_ORDERS * DYH_PERTURBATIVE_ORDERS * 2 * work.size,
        sizeof(double));
    if (arena->failed) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(add_runs(&work, slots, error));
    if (tables->baselines != NULL) {
        DYH_TRY(subtract_baseline(&work, &tables->baselines[element], error));
    }
    for (size_t segment = 0; segment < own->segment_count; segment++) {
        const dyh_table table = dyh_table_of(plan, tables, element, segment);
        store_table(&work, segment, &table, isa);
    }
    return DYHEL_OK;
}
