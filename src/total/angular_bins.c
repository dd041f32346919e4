#include "total/angular_bins.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "tables/coordinates.h"
#include "total/matching.h"

enum {
    RATIO_NODES = 8,
    COEFFICIENTS = DYHEL_HELICITIES - 2,
    SAMPLE_ERROR = COEFFICIENTS,
    STRIP_ERROR
};

#define OTHERS ((1U << DYHEL_HELICITIES) - 1 - (1U << DYH_UL) - (1U << DYH_H4))

static const dyh_layer LAYERS[DYH_SURFACE_LAYERS] = {
    {DYH_HOLDS_SIGMA, 1U << DYH_H0, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H1, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H2, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H3, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H5, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H6, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H7, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_OTHER_ERROR, OTHERS, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_STRIP_ERROR, OTHERS, DYH_SUMMED_COUPLING},
};

/* The width of the first panels in ln(qT/m), above and below DYH_VJET_START.
 */
static const double WIDTH_ABOVE = 0.7, WIDTH_BELOW = 1.4;

dyhel_status dyh_angular_bins_init(dyh_angular_bins *angular, const dyh_born_bins *born,
                                   const dyh_recoil_bins *recoil, dyhel_error *error)
{
    const dyh_total_layout *layout = born->layout;
    const dyh_total_request *request = layout->request;
    if (layout->ratio_high == 0 || born->terms == NULL) {
        return DYHEL_OK;
    }
    angular->born = born;
    angular->recoil = recoil;
    /* The integral from zero grows like (qT/m)^3, so what lies below this is far under the
     * precision. */
    const double first_bin =
        fmin(request->binning.axes[DYHEL_AXIS_QT].edges[1] / layout->m_high, DYH_VJET_START);
    const double negligible = fmax(first_bin * cbrt(request->precision), DYH_LEAST_RATIO);
    const double low = layout->ratio_low > 0 ? layout->ratio_low : negligible;
    const double high = layout->ratio_high;
    if (!(low < high)) {
        angular->born = NULL;
        return DYHEL_OK;
    }
    dyh_partition *ratios = &angular->panels.momenta;
    dyh_partition_start(ratios, log(low), log(high));
    for (int k = 0; k < DYH_TURN_OFF_POINTS; k++) {
        dyh_partition_cut(ratios, log(request->usual.resummation.turn_off[k]), 1e-9);
    }
    dyh_partition_cut(ratios, log(DYH_VJET_START), 0);
    for (size_t part = ratios->parts; part-- > 0 && !ratios->failed;) {
        const double width =
            ratios->edges[part + 1] > log(DYH_VJET_START) ? WIDTH_ABOVE : WIDTH_BELOW;
        dyh_partition_divide(ratios, part, (size_t)ceil(dyh_partition_width(ratios, part) / width));
    }
    dyh_panels_start_masses(&angular->panels, layout);
    return dyh_panels_status(&angular->panels, error);
}

void dyh_angular_bins_clear(dyh_angular_bins *angular)
{
    dyh_panels_clear(&angular->panels);
    dyh_arena_clear(&angular->memory);
    *angular = (dyh_angular_bins){0};
}

/* The work on one panel in qT/m. */
typedef struct {
    const dyh_angular_bins *angular;
    const dyh_surface_weights *weights;
    dyh_legendre y_rule;
    dyh_couplings couplings;
    size_t structures, panel;
    dyh_point_grid grid;
    double *values, *errors; /* V+jet and the remainder on that grid */
} job;

/* The resummed sigma_UL over the summed coupling at each node in y, and then the errors. */
static void interpolate_resummed(const job *work, double m, double qt, double *out)
{
    const dyh_born_bins *born = work->angular->born;
    const dyh_partition *const axis[2] = {&born->panels.masses, &born->panels.momenta};
    const dyh_legendre *const rule[2] = {&born->surface.mass_rule, &born->surface.qt_rule};
    const double at[2] = {log(m), qt};
    size_t panel[2];
    double basis[2][DYH_MOST_QT_NODES];
    for (int k = 0; k < 2; k++) {
        panel[k] = dyh_partition_find(axis[k], at[k]);
        dyh_legendre_basis(
            rule[k], (at[k] - axis[k]->edges[panel[k]]) / dyh_partition_width(axis[k], panel[k]),
            basis[k]);
    }
    const size_t count = work->grid.y_count;
    memset(out, 0, 2 * count * sizeof *out);
    for (size_t n = 0; n < (size_t)DYH_MASS_NODES * DYH_MOST_QT_NODES; n++) {
        const size_t mass = panel[0] * DYH_MASS_NODES + n / DYH_MOST_QT_NODES;
        const size_t momentum = panel[1] * DYH_MOST_QT_NODES + n % DYH_MOST_QT_NODES;
        const double weight = basis[0][n / DYH_MOST_QT_NODES] * basis[1][n % DYH_MOST_QT_NODES];
        const double *known =
            born->unpolarised + 2 * (mass * axis[1]->parts * DYH_MOST_QT_NODES + momentum) * count;
        for (size_t y = 0; y < count && fabs(weight) > 1e-13; y++) {
            out[y] += weight * known[y];
            out[count + y] += fabs(weight) * known[count + y];
        }
    }
}

/* All over the summed coupling. */
typedef struct {
    dyh_estimate coefficients;
    double added[DYHEL_HELICITIES], error; /* to the bins of V+jet, before the turn-off */
    double multiplier, excess;             /* of the A_i, and its part beyond V+jet's */
} node_values;

/* `resummed` is its value and its error. */
static void at_node(const job *work, size_t sample, double r, const double resummed[2],
                    double (*coupling)[DYHEL_HELICITIES], node_values *node)
{
    enum { FIRST, SECOND, REMAINDER, PIECES };
    const dyh_recoil_bins *recoil = work->angular->recoil;
    dyh_estimate piece[PIECES] = {0};
    const double *values = work->values + sample * recoil->count * work->structures;
    const double *errors = work->errors + sample * recoil->count * work->structures;
    for (size_t k = 0; k < recoil->count; k++) {
        const dyh_component *component = &recoil->components[k];
        const int i = component->helicity;
        double sigma = 0;
        double error = 0;
        for (size_t s = 0; s < work->structures; s++) {
            sigma += coupling[s][i] * *values++;
            error += fabs(coupling[s][i]) * *errors++;
        }
        const int which =
            component->term == DYH_TERM_REMAINDER ? REMAINDER : component->order != DYH_ORDER_LO;
        piece[which].sigma[i] = sigma;
        piece[which].error[i] = error;
    }
    /* The second piece is still the sum of both powers. */
    for (int i = 0; recoil->layout->process.order == DYH_ORDER_NNLO && i < DYHEL_HELICITIES; i++) {
        piece[SECOND].sigma[i] -= piece[FIRST].sigma[i];
    }
    const double turn_off = dyh_turn_off(work->weights->turn_off, r);
    const double vjet = piece[FIRST].sigma[DYH_UL] + piece[SECOND].sigma[DYH_UL];
    const double matched =
        turn_off * (resummed[0] + piece[REMAINDER].sigma[DYH_UL]) + (1 - turn_off) * vjet;
    const double matched_error = turn_off * (resummed[1] + piece[REMAINDER].error[DYH_UL]);
    const dyh_estimate *coefficients = &node->coefficients;
    dyh_matched_coefficients(&piece[FIRST], &piece[SECOND], &node->coefficients);
    const double counted = r > DYH_VJET_START;
    node->multiplier = dyh_matched_multiplier(matched, coefficients);
    node->excess = node->multiplier - counted * vjet;
    node->error = 0;
    for (int i = DYH_H0; i < DYHEL_HELICITIES; i++) {
        node->added[i] = coefficients->sigma[i] * node->multiplier -
                         counted * (piece[FIRST].sigma[i] + piece[SECOND].sigma[i]);
        const double error = coefficients->error[i] * fabs(node->excess) +
                             fabs(coefficients->sigma[i]) * matched_error;
        node->error = error > node->error ? error : node->error;
    }
}

static double largest_of(const double *coefficients)
{
    double largest = 0;
    for (int i = DYH_H0; i < DYHEL_HELICITIES; i++) {
        largest = fabs(coefficients[i]) > largest ? fabs(coefficients[i]) : largest;
    }
    return largest;
}

/* The rule in y is exact if either the A_i or the ratio of their multiplier to their denominator is
 * constant. Its error is about the product of the modes that follow the highest of each. Where that
 * denominator is not resolved, as at the kinematic edge, it may be much of the whole. */
static double strip_error(const dyh_legendre *rule, const node_values *nodes)
{
    /* The square of how much the modes fall from one to the next is taken to be at least this. */
    const double least_fall = 0.05;
    const double share_of_whole = 0.5;
    const double *highest = rule->to_mode[rule->count - 1];
    double denominator[2] = {0, 0};
    double ratio = 0;
    double coefficients[DYHEL_HELICITIES] = {0};
    double whole = 0;
    bool resolved = true;
    for (int n = 0; n < rule->count; n++) {
        const double *own = nodes[n].coefficients.sigma;
        for (int i = DYH_H0; i < DYHEL_HELICITIES; i++) {
            coefficients[i] += highest[n] * own[i];
        }
        denominator[0] += rule->to_mode[0][n] * own[DYH_UL];
        denominator[1] += rule->to_mode[1][n] * own[DYH_UL];
        resolved &= own[DYH_UL] > 0;
        ratio += resolved ? highest[n] * nodes[n].multiplier / own[DYH_UL] : 0;
        whole += share_of_whole * rule->weight[n] * largest_of(own) * fabs(nodes[n].excess);
    }
    if (!resolved) {
        return whole;
    }
    const double slope = denominator[1] / denominator[0];
    const double error = largest_of(coefficients) * fabs(ratio) * denominator[0] *
                         (least_fall + slope * slope / (2 * rule->count - 1)) /
                         (2 * rule->count - 1);
    return error < whole ? error : whole;
}

/* `measure` takes a range's mean per unit of qT to its integral per unit of ln(qT/m). */
static void add_range(const job *work, const node_values *nodes, double measure,
                      double *const *layer, size_t range)
{
    for (int n = 0; n < work->y_rule.count; n++) {
        const double weight = measure * work->y_rule.weight[n];
        for (size_t k = 0; k < COEFFICIENTS; k++) {
            layer[k][range] += weight * nodes[n].added[__builtin_ctz(LAYERS[k].helicities)];
        }
        layer[SAMPLE_ERROR][range] += weight * nodes[n].error;
    }
    layer[STRIP_ERROR][range] = measure * strip_error(&work->y_rule, nodes);
}

static dyhel_status fill_mass(void *data, size_t mass, int thread, dyhel_error *error)
{
    const job *work = data;
    const dyh_total_layout *layout = work->angular->born->layout;
    const size_t count = work->grid.y_count;
    const double m = work->grid.m[mass];
    dyh_arena_reset(&work->weights->scratch[thread]);
    double *resummed = dyh_arena_take(&work->weights->scratch[thread], 2 * count, sizeof *resummed);
    if (resummed == NULL) {
        return DYH_NO_MEMORY(error);
    }
    double product[DYH_PRODUCTS];
    double coupling[DYH_MAX_STRUCTURES][DYHEL_HELICITIES];
    const dyh_born_weights born = dyh_tree_weights_at(work->weights->couplings, m);
    dyh_propagator_products(&work->couplings.resonance, m, product);
    for (int p = 0; p < DYH_PRODUCTS; p++) {
        product[p] = dyh_summed_coupling(&born) > 0 ? product[p] / dyh_summed_coupling(&born) : 0;
    }
    dyh_structure_weights(&work->couplings, product, coupling);
    for (size_t j = 0; j < RATIO_NODES; j++) {
        const double r = work->grid.qt_over_m[j];
        double *layer[DYH_SURFACE_LAYERS];
        for (size_t k = 0; k < DYH_SURFACE_LAYERS; k++) {
            layer[k] =
                dyh_surface_at(&work->angular->surface, mass, work->panel * RATIO_NODES + j, k);
        }
        interpolate_resummed(work, m, r * m, resummed);
        for (size_t range = 0; range < layout->ranges; range++) {
            const double width = layout->range[range].high - layout->range[range].low;
            node_values nodes[DYH_MAX_RANGE_NODES];
            for (size_t n = 0; n < layout->range_nodes; n++) {
                const size_t y = range * layout->range_nodes + n;
                const double share = width * work->y_rule.weight[n];
                at_node(work, (j * work->grid.m_count + mass) * count + y, r,
                        (const double[]){resummed[y] / share, resummed[count + y] / share},
                        coupling, &nodes[n]);
            }
            add_range(work, nodes, r * m * width, layer, range);
        }
    }
    return DYHEL_OK;
}

static dyhel_status prepare(dyh_angular_bins *angular, job *work, dyhel_error *error)
{
    const dyh_total_layout *layout = angular->born->layout;
    const size_t masses = angular->panels.masses.parts * DYH_MASS_NODES;
    const size_t count = layout->ranges * layout->range_nodes;
    const size_t samples = RATIO_NODES * masses * count * angular->recoil->count * work->structures;
    double *m = dyh_arena_take(&angular->memory, masses, sizeof *m);
    double *y = dyh_arena_take(&angular->memory, count, sizeof *y);
    work->values = dyh_arena_take(&angular->memory, samples, sizeof(double));
    work->errors = dyh_arena_take(&angular->memory, samples, sizeof(double));
    if (angular->memory.failed) {
        return DYH_NO_MEMORY(error);
    }
    dyh_legendre_init(&work->y_rule, (int)layout->range_nodes);
    for (size_t k = 0; k < masses; k++) {
        m[k] = exp(dyh_partition_at(&angular->panels.masses, k / DYH_MASS_NODES,
                                    angular->surface.mass_rule.node[k % DYH_MASS_NODES]));
    }
    for (size_t k = 0; k < count; k++) {
        const dyh_y_range *range = &layout->range[k / layout->range_nodes];
        y[k] = range->low + (range->high - range->low) * work->y_rule.node[k % layout->range_nodes];
    }
    work->grid = (dyh_point_grid){NULL, m, y, RATIO_NODES, masses, count};
    return DYHEL_OK;
}

dyhel_status dyh_angular_bins_add(dyh_angular_bins *angular, const dyh_context *context,
                                  const dyh_variation *variation,
                                  const dyh_surface_weights *weights, dyh_contribution *bins,
                                  dyhel_error *error)
{
    if (angular->born == NULL) {
        return DYHEL_OK;
    }
    dyh_arena_reset(&angular->memory);
    dyh_surface *surface = &angular->surface;
    *surface = (dyh_surface){angular->born->layout, &angular->panels, DYH_PER_LOG_RATIO, LAYERS,
                             .jump = DYH_VJET_START};
    DYH_TRY(dyh_surface_init(surface, RATIO_NODES, &angular->memory, error));
    const dyh_integrator *integrator = angular->recoil->integrator;
    job work = {.angular = angular, .weights = weights};
    work.structures =
        dyh_integrator_couplings(integrator, &variation->electroweak, &work.couplings);
    DYH_TRY(prepare(angular, &work, error));
    double ratios[RATIO_NODES];
    work.grid.qt_over_m = ratios;
    for (work.panel = 0; work.panel < surface->qt_panels; work.panel++) {
        for (size_t j = 0; j < RATIO_NODES; j++) {
            ratios[j] = exp(
                dyh_partition_at(&angular->panels.momenta, work.panel, surface->qt_rule.node[j]));
        }
        DYH_TRY(dyh_integrator_sample(integrator, context, &work.grid, work.values, work.errors,
                                      error));
        DYH_TRY(dyh_parallel_for(context, work.grid.m_count, fill_mass, &work, error));
    }
    return dyh_surface_integrate(context, surface, weights, bins, error);
}
