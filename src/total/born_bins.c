#include "total/born_bins.h"

#include <math.h>

#include "base/error.h"
#include "collinear/cumulant.h"

/* The first panels in qT double in width from this end, in GeV, up to a width that resolves the
 * ripple from the bottom threshold. Far above, they start no narrower than this share of qT. */
static const double FIRST_QT = 2, RIPPLE_WIDTH = 32, SHARE_OF_QT = 0.25;

/* The table's errors are also allowed this share of its largest entry: a bin that is smaller has
 * little weight in any result. */
static const double FLOOR = 1e-3;

/* A panel that holds the end of the turn-off has nodes beyond it, up to this multiple. */
static const double BEYOND_TURN_OFF = 1.3;

enum { PARTS = DYH_FAMILIES + 1 /* the axial term */, SIZE_LAYER = DYH_BORN_HELICITIES * PARTS };

static const dyh_layer LAYERS[DYH_SURFACE_LAYERS] = {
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
    dyh_partition_start(&born->panels.momenta, low, high);
    double edge = FIRST_QT;
    while (edge < high) {
        const double width = fmin(edge, fmax(RIPPLE_WIDTH, SHARE_OF_QT * edge));
        dyh_partition_cut(&born->panels.momenta, edge, width / 8);
        edge += width;
    }
    return low < high;
}

dyhel_status dyh_born_bins_init(dyh_born_bins *born, const dyh_total_layout *layout,
                                double tolerance, int threads, dyhel_error *error)
{
    const dyh_total_request *request = layout->request;
    born->layout = layout;
    if (layout->ranges == 0 ||
        !(is_resummed(born) ? start_momenta(born) : dyh_total_layout_reaches_zero(layout))) {
        return DYHEL_OK;
    }
    dyh_panels_start_masses(&born->panels, layout);
    DYH_TRY(dyh_panels_status(&born->panels, error));
    dyh_born_box box = {layout->m_low, layout->m_high, INFINITY, -INFINITY, 0};
    for (size_t k = 0; k < layout->ranges; k++) {
        box.y_low = fmin(box.y_low, layout->range[k].low);
        box.y_high = fmax(box.y_high, layout->range[k].high);
    }
    if (is_resummed(born)) {
        box.qt_high = born->panels.momenta.edges[born->panels.momenta.parts];
    } else {
        born->cut_over_m = fmin(DYH_LARGEST_CUT_OVER_M,
                                request->binning.axes[DYHEL_AXIS_QT].edges[1] / layout->m_high);
    }
    const double idle =
        dyh_is_matched(&layout->process) ? BEYOND_TURN_OFF * request->turn_off_end : 0;
    return dyh_born_terms_new(&layout->process, box,
                              (dyh_born_tolerance){tolerance, FLOOR, idle, 0}, threads,
                              &born->terms, error);
}

void dyh_born_bins_clear(dyh_born_bins *born)
{
    dyh_born_terms_free(born->terms);
    dyh_panels_clear(&born->panels);
    dyh_arena_clear(&born->memory);
    *born = (dyh_born_bins){0};
}

/* The last qT node is for what lies at zero: the cumulant, or the resummed term's delta function.
 */
static dyhel_status make_grid(dyh_born_bins *born, dyh_born_grid *grid, dyhel_error *error)
{
    const dyh_surface *surface = &born->surface;
    const size_t masses = born->panels.masses.parts * DYH_MASS_NODES;
    const size_t spectrum = is_resummed(born) ? surface->qt_panels * DYH_MOST_QT_NODES : 0;
    double *m = dyh_arena_take(&born->memory, masses, sizeof *m);
    dyh_qt_node *qt = dyh_arena_zeros(&born->memory, spectrum + 1, sizeof *qt);
    if (born->memory.failed) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < masses; k++) {
        m[k] = exp(dyh_partition_at(&born->panels.masses, k / DYH_MASS_NODES,
                                    surface->mass_rule.node[k % DYH_MASS_NODES]));
    }
    for (size_t k = 0; k < spectrum; k++) {
        qt[k].value = dyh_partition_at(&born->panels.momenta, k / DYH_MOST_QT_NODES,
                                       surface->qt_rule.node[k % DYH_MOST_QT_NODES]);
    }
    qt[spectrum] = (dyh_qt_node){born->cut_over_m, .over_m = !is_resummed(born), .below = true};
    const dyh_total_layout *layout = born->layout;
    *grid = (dyh_born_grid){masses, layout->ranges,     spectrum + 1, m, layout->range,
                            qt,     layout->range_nodes};
    return DYHEL_OK;
}

typedef struct {
    const dyh_born_bins *born;
    const dyh_born_grid *grid;
    const dyh_born_table *table;
    const dyh_born_couplings *couplings;
    const dyh_surface *at_zero;
} job;

static dyhel_status copy_mass(void *data, size_t mass, int thread, dyhel_error *error)
{
    (void)thread;
    (void)error;
    const job *work = data;
    const dyh_born_grid *grid = work->grid;
    const size_t rapidities = dyh_born_rapidities(grid);
    const size_t spectrum = grid->momenta - 1;
    const dyh_born_weights weights = dyh_born_weights_at(work->couplings, grid->m[mass]);
    const double inverse =
        dyh_summed_coupling(&weights) > 0 ? 1 / dyh_summed_coupling(&weights) : 0;
    for (size_t q = 0; q < grid->momenta; q++) {
        double *layer[DYH_SURFACE_LAYERS];
        for (size_t k = 0; k < DYH_SURFACE_LAYERS; k++) {
            layer[k] = q < spectrum ? dyh_surface_at(&work->born->surface, mass, q, k)
                                    : dyh_surface_at(work->at_zero, mass, 0, k);
        }
        for (size_t y = 0; y < rapidities; y++) {
            const size_t range = y / grid->range_nodes;
            const size_t entry = (mass * rapidities + y) * grid->momenta + q;
            const dyh_born_value *value = &work->table->value[entry];
            const dyh_born_result result = dyh_born_combine(work->table, mass, entry, &weights);
            for (size_t i = 0; i < DYH_BORN_HELICITIES; i++) {
                layer[i * PARTS][range] += value->sigma[0][i];
                layer[i * PARTS + 1][range] += value->sigma[1][i];
                layer[i * PARTS + DYH_FAMILIES][range] += inverse * result.axial[i];
                layer[SIZE_LAYER + 1 + i][range] += inverse * result.error[i];
            }
            layer[SIZE_LAYER][range] += inverse * result.size;
            if (work->born->unpolarised != NULL && q < spectrum) {
                double *out = work->born->unpolarised + 2 * (mass * spectrum + q) * rapidities + y;
                out[0] = inverse * result.sigma[DYH_BORN_UL];
                out[rapidities] = inverse * result.error[DYH_BORN_UL];
            }
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_born_bins_add(dyh_born_bins *born, const dyh_context *context,
                               const dyh_variation *variation, dyh_planning planning,
                               const dyh_surface_weights *weights, dyh_contribution *bins,
                               dyhel_error *error)
{
    if (born->terms == NULL) {
        return DYHEL_OK;
    }
    dyh_arena_reset(&born->memory);
    dyh_surface at_zero = {born->layout, &born->panels, DYH_ALL_AT_ZERO, .layers = LAYERS};
    DYH_TRY(dyh_surface_init(&at_zero, 1, &born->memory, error));
    born->surface = at_zero;
    if (is_resummed(born)) {
        born->surface.measure = DYH_PER_QT;
        DYH_TRY(dyh_surface_init(&born->surface, DYH_MOST_QT_NODES, &born->memory, error));
    }
    dyh_born_grid grid;
    job work = {born, &grid, NULL, weights->couplings, &at_zero};
    DYH_TRY(make_grid(born, &grid, error));
    DYH_TRY(dyh_born_terms_evaluate(born->terms, context, variation, &grid, planning, &work.table,
                                    error));
    born->unpolarised = NULL;
    if (dyh_is_matched(&born->layout->process)) {
        born->unpolarised = dyh_arena_take(&born->memory, grid.masses * grid.momenta,
                                           2 * dyh_born_rapidities(&grid) * sizeof(double));
        DYH_TRY(born->unpolarised != NULL ? DYHEL_OK : DYH_NO_MEMORY(error));
    }
    DYH_TRY(dyh_parallel_for(context, grid.masses, copy_mass, &work, error));
    if (is_resummed(born) && dyh_total_layout_reaches_zero(born->layout)) {
        DYH_TRY(dyh_surface_integrate(context, &at_zero, weights, bins, error));
    }
    return dyh_surface_integrate(context, &born->surface, weights, bins, error);
}
