#include "total/born_bins.h"

#include <math.h>

#include "base/error.h"
#include "collinear/cumulant.h"
#include "total/surface_integrals.h"

/* The first panels in qT double in width from this end, in GeV, up to a width that resolves the
 * ripple from the bottom threshold. Far above, they start no narrower than this share of qT. */
static const double FIRST_QT = 2, RIPPLE_WIDTH = 16, SHARE_OF_QT = 0.25;

/* A rougher result does with twice that width. */
static const double RIPPLE = 2e-4;

/* The table's errors are also allowed this share of its largest entry: a bin that is smaller has
 * little weight in any result. */
static const double FLOOR = 1e-3;

/* A panel that holds the end of the turn-off has nodes beyond it, up to this multiple. */
static const double BEYOND_TURN_OFF = 1.3;

enum {
    PARTS = DYH_FAMILIES + 1 /* the axial term */,
    SIZE_LAYER = DYH_BORN_HELICITIES * PARTS,
    LAYER_COUNT = SIZE_LAYER + 1 + DYH_BORN_HELICITIES
};

static const dyh_layer LAYERS[LAYER_COUNT] = {
    {DYH_HOLDS_SIGMA, 1U << DYH_UL, DYH_BORN_UL},
    {DYH_HOLDS_SIGMA, 1U << DYH_UL, DYH_BORN_HELICITIES + DYH_BORN_UL},
    {DYH_HOLDS_SIGMA, 1U << DYH_UL, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H4, DYH_BORN_4},
    {DYH_HOLDS_SIGMA, 1U << DYH_H4, DYH_BORN_HELICITIES + DYH_BORN_4},
    {DYH_HOLDS_SIGMA, 1U << DYH_H4, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIZE, 0, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_TABLE_ERROR, 1U << DYH_UL, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_OTHER_ERROR, 1U << DYH_H4, DYH_SUMMED_COUPLING},
};

static bool is_resummed(const dyh_born_bins *born)
{
    return born->layout->process.accuracy != DYH_ACCURACY_NONE;
}

/* Returns whether any bin has a part of the resummed term. */
static bool start_momenta(dyh_born_bins *born)
{
    const dyh_total_layout *layout = born->layout;
    const dyh_total_request *request = layout->request;
    const dyh_axis *axis = &layout->strips.axes[DYHEL_AXIS_QT];
    const double low = fmax(dyh_axis_low(axis), dyh_qt_cut(&layout->process, layout->m_low));
    const double high =
        fmin(dyh_axis_high(axis),
             dyh_is_matched(&layout->process) ? request->turn_off_end * layout->m_high : INFINITY);
    dyh_partition_start(&born->surfaces.panels.momenta, low, high);
    double edge = FIRST_QT;
    while (edge < high) {
        const double width = fmin(
            edge, fmax(RIPPLE_WIDTH * (request->precision > RIPPLE ? 2 : 1), SHARE_OF_QT * edge));
        dyh_partition_cut(&born->surfaces.panels.momenta, edge, width / 8);
        edge += width;
    }
    return low < high;
}

dyhel_status dyh_born_bins_init(dyh_born_bins *born, const dyh_total_layout *layout,
                                double tolerance, dyhel_error *error)
{
    const dyh_total_request *request = layout->request;
    born->layout = layout;
    if (layout->ranges == 0 ||
        !(is_resummed(born) ? start_momenta(born) : dyh_total_layout_reaches_zero(layout))) {
        return DYHEL_OK;
    }
    const dyh_surface_kind at_zero = {DYH_ALL_AT_ZERO, 1, LAYERS, LAYER_COUNT, 0};
    const dyh_surface_kind spectrum = {DYH_PER_QT, DYH_MOST_QT_NODES, LAYERS, LAYER_COUNT, 0};
    dyh_surfaces_start(&born->surfaces, layout, is_resummed(born) ? spectrum : at_zero);
    dyh_surfaces_start(&born->delta, layout, at_zero);
    DYH_TRY(dyh_panels_status(&born->surfaces.panels, error));
    dyh_born_box box = {layout->m_low, layout->m_high, INFINITY, -INFINITY, 0};
    for (size_t k = 0; k < layout->ranges; k++) {
        box.y_low = fmin(box.y_low, layout->range[k].low);
        box.y_high = fmax(box.y_high, layout->range[k].high);
    }
    if (is_resummed(born)) {
        box.qt_high = born->surfaces.panels.momenta.edges[born->surfaces.panels.momenta.parts];
    } else {
        born->cut_over_m = fmin(DYH_LARGEST_CUT_OVER_M,
                                request->binning.axes[DYHEL_AXIS_QT].edges[1] / layout->m_high);
    }
    const double idle =
        dyh_is_matched(&layout->process) ? BEYOND_TURN_OFF * request->turn_off_end : 0;
    return dyh_born_terms_new(&layout->process, box,
                              (dyh_born_tolerance){tolerance, FLOOR, idle, 0}, layout->threads,
                              &born->terms, error);
}

void dyh_born_bins_clear(dyh_born_bins *born)
{
    dyh_born_terms_free(born->terms);
    dyh_surfaces_clear(&born->surfaces);
    dyh_surfaces_clear(&born->delta);
    *born = (dyh_born_bins){0};
}

/* The last qT node is for what lies at zero: the cumulant, or the resummed term's delta function.
 */
static dyhel_status make_grids(dyh_born_bins *born, dyh_born_grid grids[DYH_BANDS],
                               dyhel_error *error)
{
    const dyh_total_layout *layout = born->layout;
    const dyh_surface *first = &born->surfaces.of_band[0];
    const size_t spectrum = is_resummed(born) ? first->qt_panels * DYH_MOST_QT_NODES : 0;
    dyh_qt_node *qt = dyh_arena_zeros(&born->surfaces.memory, spectrum + 1, sizeof *qt);
    if (qt == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < spectrum; k++) {
        qt[k].value = dyh_partition_at(first->momenta, k / DYH_MOST_QT_NODES,
                                       first->qt_rule.node[k % DYH_MOST_QT_NODES]);
    }
    qt[spectrum] = (dyh_qt_node){born->cut_over_m, .over_m = !is_resummed(born), .below = true};
    for (size_t k = 0; k < layout->band_count; k++) {
        const dyh_surface *surface = &born->surfaces.of_band[k];
        grids[k] = (dyh_born_grid){surface->masses->parts * DYH_MASS_NODES,
                                   surface->band->count,
                                   spectrum + 1,
                                   surface->m,
                                   layout->range + surface->band->first,
                                   qt,
                                   surface->band->nodes};
    }
    return DYHEL_OK;
}

/* One band. */
typedef struct {
    const dyh_born_grid *grid;
    const dyh_born_table *table;
    const dyh_born_couplings *couplings;
    const dyh_surface *surface, *at_zero;
    const dyh_unpolarised *unpolarised;
} job;

static dyh_born_value sum_of_nodes(const dyh_born_value *values, size_t count, size_t step)
{
    dyh_born_value sum = values[0];
    for (size_t n = 1; n < count; n++) {
        for (size_t family = 0; family < DYH_FAMILIES; family++) {
            for (size_t i = 0; i < DYH_BORN_HELICITIES; i++) {
                sum.sigma[family][i] += values[n * step].sigma[family][i];
            }
            sum.error[family] += values[n * step].error[family];
            sum.size[family] += values[n * step].size[family];
        }
    }
    return sum;
}

static void keep_unpolarised(const job *work, size_t mass, const dyh_born_weights *weights,
                             double inverse)
{
    const size_t rapidities = dyh_born_rapidities(work->grid);
    const size_t spectrum = work->grid->momenta - 1;
    const size_t row = work->unpolarised->row;
    double *const out[2] = {work->unpolarised->figures[0] + mass * spectrum * row,
                            work->unpolarised->figures[1] + mass * spectrum * row};
    double factor[DYH_FAMILIES];
    for (size_t family = 0; family < DYH_FAMILIES; family++) {
        factor[family] =
            inverse * (weights->value[family][DYH_BORN_UL] +
                       work->table->axial_factor[mass] * weights->axial[family][DYH_BORN_UL]);
    }
    for (size_t y = 0; y < rapidities; y++) {
        const dyh_born_value *value =
            work->table->value + (mass * rapidities + y) * work->grid->momenta;
        for (size_t q = 0; q < spectrum; q++) {
            out[0][q * row + y] = factor[0] * value[q].sigma[0][DYH_BORN_UL] +
                                  factor[1] * value[q].sigma[1][DYH_BORN_UL];
            out[1][q * row + y] = factor[0] * value[q].error[0] + factor[1] * value[q].error[1];
        }
    }
}

static dyhel_status copy_mass(void *data, size_t mass, int thread, dyhel_error *error)
{
    (void)thread;
    (void)error;
    const job *work = data;
    const dyh_born_grid *grid = work->grid;
    const dyh_born_weights weights = dyh_born_weights_at(work->couplings, grid->m[mass]);
    const double inverse =
        dyh_summed_coupling(&weights) > 0 ? 1 / dyh_summed_coupling(&weights) : 0;
    dyh_born_value sums[2];
    const dyh_born_table summed = {&sums[0], &sums[1], work->table->axial_factor};
    for (size_t q = 0; q < grid->momenta; q++) {
        const bool is_last = q + 1 == grid->momenta;
        double *layer[LAYER_COUNT];
        for (size_t k = 0; k < LAYER_COUNT; k++) {
            layer[k] =
                dyh_surface_at(is_last ? work->at_zero : work->surface, mass, is_last ? 0 : q, k);
        }
        for (size_t range = 0; range < grid->ranges; range++) {
            const size_t entry =
                (mass * grid->ranges + range) * grid->range_nodes * grid->momenta + q;
            sums[0] = sum_of_nodes(work->table->value + entry, grid->range_nodes, grid->momenta);
            sums[1] =
                work->table->axial == work->table->value
                    ? sums[0]
                    : sum_of_nodes(work->table->axial + entry, grid->range_nodes, grid->momenta);
            const dyh_born_result result = dyh_born_combine(&summed, mass, 0, &weights);
            for (size_t i = 0; i < DYH_BORN_HELICITIES; i++) {
                layer[i * PARTS][range] = sums[0].sigma[0][i];
                layer[i * PARTS + 1][range] = sums[0].sigma[1][i];
                layer[i * PARTS + DYH_FAMILIES][range] = inverse * result.axial[i];
                layer[SIZE_LAYER + 1 + i][range] = inverse * result.error[i];
            }
            layer[SIZE_LAYER][range] = inverse * result.size;
        }
    }
    if (work->unpolarised->row > 0) {
        keep_unpolarised(work, mass, &weights, inverse);
    }
    return DYHEL_OK;
}

static dyhel_status copy_band(dyh_born_bins *born, const dyh_context *context, size_t band,
                              job work, dyhel_error *error)
{
    dyh_unpolarised *unpolarised = &born->unpolarised[band];
    if (dyh_is_matched(&born->layout->process)) {
        unpolarised->row = dyh_whole_vectors(dyh_born_rapidities(work.grid));
        for (int figure = 0; figure < 2; figure++) {
            unpolarised->figures[figure] =
                dyh_arena_zeros(&born->surfaces.memory, work.grid->masses * work.grid->momenta,
                                unpolarised->row * sizeof(double));
        }
        DYH_TRY(born->surfaces.memory.failed ? DYH_NO_MEMORY(error) : DYHEL_OK);
    }
    work.surface = &born->surfaces.of_band[band];
    work.at_zero = is_resummed(born) ? &born->delta.of_band[band] : work.surface;
    work.unpolarised = unpolarised;
    return dyh_parallel_for(context, work.grid->masses, copy_mass, &work, error);
}

dyhel_status dyh_born_bins_add(dyh_born_bins *born, const dyh_context *context,
                               const dyh_variation *variation, dyh_planning planning,
                               const dyh_surface_weights *weights, dyh_contribution *bins,
                               dyhel_error *error)
{
    if (born->terms == NULL) {
        return DYHEL_OK;
    }
    DYH_TRY(dyh_surfaces_lay_out(&born->surfaces, error));
    if (is_resummed(born)) {
        dyh_panels_copy(&born->delta.panels, &born->surfaces.panels);
        DYH_TRY(dyh_surfaces_lay_out(&born->delta, error));
    }
    dyh_born_grid grids[DYH_BANDS] = {0};
    const dyh_born_table *tables = NULL;
    DYH_TRY(make_grids(born, grids, error));
    DYH_TRY(dyh_born_terms_evaluate_all(born->terms, context, variation, grids,
                                        born->layout->band_count, planning, &tables, error));
    for (size_t band = 0; band < born->layout->band_count; band++) {
        const job work = {&grids[band], &tables[band], weights->couplings, NULL, NULL, NULL};
        DYH_TRY(copy_band(born, context, band, work, error));
    }
    if (is_resummed(born) && dyh_total_layout_reaches_zero(born->layout)) {
        DYH_TRY(dyh_surfaces_integrate(context, &born->delta, weights, bins, error));
    }
    return dyh_surfaces_integrate(context, &born->surfaces, weights, bins, error);
}
