#include "total/angular_bins.h"

#include <math.h>

#include "base/error.h"
#include "tables/coordinates.h"
#include "total/angular_strips.h"
#include "total/resummed_line.h"
#include "total/surface_integrals.h"

#define OTHERS ((1U << DYHEL_HELICITIES) - 1 - (1U << DYH_UL) - (1U << DYH_H4))

static const dyh_layer LAYERS[DYH_STRIP_FIGURES] = {
    {DYH_HOLDS_SIGMA, 1U << DYH_H0, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H1, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H2, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H3, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H5, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H6, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_SIGMA, 1U << DYH_H7, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_TABLE_ERROR, OTHERS, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_STRIP_ERROR, OTHERS, DYH_SUMMED_COUPLING},
    {DYH_HOLDS_OTHER_ERROR, OTHERS, DYH_SUMMED_COUPLING},
};

/* The width of the first panels in ln(qT/m), above and below DYH_VJET_START. */
static const double WIDTH_ABOVE = 0.8, WIDTH_BELOW = 1.15;

/* From this qT/m on, the bottom threshold leaves a ripple of about this size, which takes a panel
 * for each such factor. */
static const double RIPPLE_START = 0.265, RIPPLE = 2e-4, RIPPLE_STEP = 1.315;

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
    dyh_surfaces_start(&angular->surfaces, layout,
                       (dyh_surface_kind){DYH_PER_LOG_RATIO, DYH_RATIOS_TOGETHER, LAYERS,
                                          DYH_STRIP_FIGURES, DYH_VJET_START});
    dyh_partition *ratios = &angular->surfaces.panels.momenta;
    dyh_partition_start(ratios, log(low), log(high));
    for (int k = 0; k < DYH_TURN_OFF_POINTS; k++) {
        dyh_partition_cut(ratios, log(request->usual.resummation.turn_off[k]), 1e-9);
    }
    dyh_partition_cut(ratios, log(DYH_VJET_START), 0);
    for (int k = 0; RIPPLE_START * pow(RIPPLE_STEP, k) < high && request->precision < RIPPLE; k++) {
        dyh_partition_cut(ratios, log(RIPPLE_START) + k * log(RIPPLE_STEP), log(RIPPLE_STEP) / 2);
    }
    for (size_t part = ratios->parts; part-- > 0 && !ratios->failed;) {
        const double width =
            ratios->edges[part + 1] > log(DYH_VJET_START) ? WIDTH_ABOVE : WIDTH_BELOW;
        dyh_partition_divide(ratios, part, (size_t)ceil(dyh_partition_width(ratios, part) / width));
    }
    return dyh_panels_status(&angular->surfaces.panels, error);
}

void dyh_angular_bins_clear(dyh_angular_bins *angular)
{
    for (int level = 0; level < DYH_COEFFICIENT_LEVELS; level++) {
        dyh_coefficient_tables_clear(&angular->tables[level]);
    }
    dyh_surfaces_clear(&angular->surfaces);
    *angular = (dyh_angular_bins){0};
}

void dyh_angular_bins_forget(dyh_angular_bins *angular)
{
    for (int level = 0; level < DYH_COEFFICIENT_LEVELS; level++) {
        if (angular->tables[level].integrator != NULL) {
            dyh_integrator_forget(angular->tables[level].integrator);
        }
    }
}

/* The tables of the A_i, and those of the bins. */
enum { ROUGH, FINE, TABLES };

/* One band. All values are over the summed coupling. */
typedef struct {
    const dyh_angular_bins *angular;
    const dyh_surface_weights *weights;
    dyh_isa isa;
    size_t band;
    dyh_legendre y_rule;
    const double *per_share; /* for each node in y, 1 over its weight in the integral */
    const dyh_integrator *integrator[TABLES];
    dyh_point_grid grid[TABLES]; /* without qT/m */
} job;

/* One panel in qT/m of it. */
typedef struct {
    size_t panel;
    dyh_along_ratio *tables[TABLES]; /* at all masses */
    dyh_resummed_line resummed;
    dyh_strips strips;
    dyh_along_ratio (*means)[DYH_STRIP_FIGURES];
} workspace;

static void fill_mass(const job *work, workspace *space, size_t mass)
{
    const dyh_surface *surface = &work->angular->surfaces.of_band[work->band];
    const dyh_point_grid *ranges = &work->grid[FINE];
    const size_t nodes = surface->band->nodes;
    const double m = surface->m[mass];
    dyh_strips *strips = &space->strips;
    strips->recoil = space->tables[ROUGH] + mass * ranges->y_count * nodes * 2 * strips->components;
    strips->subtracted = space->tables[FINE] + mass * ranges->y_count * 2;
    for (size_t j = 0; j < DYH_RATIOS_TOGETHER; j++) {
        const double qt = m * strips->qt_over_m[j];
        strips->edge[j] = dyh_edge_rapidity(surface->layout->process.sqrt_s, m, qt);
        dyh_resummed_line_move(&space->resummed, m, qt);
        for (size_t y = 0; y < ranges->y_count * nodes; y++) {
            strips->resummed[2 * y][j] = work->per_share[y] * space->resummed.values[y];
            strips->resummed[2 * y + 1][j] = work->per_share[y] * space->resummed.errors[y];
        }
    }
    (*DYH_ISA_SELECT(work->isa, dyh_integrate_strips))(strips, space->means);
    for (size_t k = 0; k < DYH_STRIP_FIGURES; k++) {
        double *layer = dyh_surface_at(surface, mass, space->panel * DYH_RATIOS_TOGETHER, k);
        for (size_t j = 0; j < DYH_RATIOS_TOGETHER; j++, layer += surface->stride) {
            /* From a mean per unit of qT to an integral per unit of ln(qT/m). */
            for (size_t range = 0; range < ranges->y_count; range++) {
                layer[range] = m * strips->qt_over_m[j] *
                               (ranges->y_end[range] - ranges->y[range]) *
                               space->means[range][k][j];
            }
        }
    }
}

static dyhel_status fill_panel(void *data, size_t panel, int thread, dyhel_error *error)
{
    const job *work = data;
    const dyh_angular_bins *angular = work->angular;
    const dyh_surface *surface = &angular->surfaces.of_band[work->band];
    const dyh_point_grid *rough = &work->grid[ROUGH];
    dyh_arena *scratch = &work->weights->scratch[thread];
    dyh_arena_reset(scratch);
    workspace space = {
        .panel = panel,
        .strips = {&work->y_rule, surface->band->count, rough->y, .components = rough->components,
                   .resummed =
                       dyh_arena_take(scratch, 2 * rough->y_count, sizeof(dyh_along_ratio))},
        .means = dyh_arena_take(scratch, surface->band->count, sizeof *space.means)};
    double *ratios = space.strips.qt_over_m;
    for (size_t j = 0; j < DYH_RATIOS_TOGETHER; j++) {
        ratios[j] = exp(dyh_partition_at(surface->momenta, panel, surface->qt_rule.node[j]));
        space.strips.turn_off[j] = dyh_turn_off(work->weights->turn_off, ratios[j]);
    }
    for (int k = 0; k < TABLES; k++) {
        dyh_point_grid grid = work->grid[k];
        grid.qt_over_m = ratios;
        if (k == FINE) {
            grid.first_component = ratios[0] > DYH_VJET_START ? angular->recoil->asymptotic_ul
                                                              : DYH_UL; /* the remainder */
        }
        space.tables[k] = (dyh_along_ratio *)dyh_integrator_sample_together(
            work->integrator[k], work->isa, &grid, scratch);
    }
    if (!dyh_resummed_line_init(&space.resummed, angular->born, work->band, work->isa, scratch)) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t mass = 0; mass < rough->m_count; mass++) {
        fill_mass(work, &space, mass);
    }
    return DYHEL_OK;
}

static dyhel_status weigh_structures(job *work, int which, const dyh_electroweak *inputs,
                                     dyh_arena *memory, dyhel_error *error)
{
    dyh_point_grid *grid = &work->grid[which];
    dyh_structure_factors *factors = dyh_arena_take(memory, grid->m_count, sizeof *factors);
    if (factors == NULL) {
        return DYH_NO_MEMORY(error);
    }
    dyh_couplings couplings;
    (void)dyh_integrator_couplings(work->integrator[which], inputs, &couplings);
    for (size_t k = 0; k < grid->m_count; k++) {
        const dyh_born_weights born = dyh_tree_weights_at(work->weights->couplings, grid->m[k]);
        const double summed = dyh_summed_coupling(&born);
        double product[DYH_PRODUCTS];
        dyh_propagator_products(&couplings.resonance, grid->m[k], product);
        for (int p = 0; p < DYH_PRODUCTS; p++) {
            product[p] = summed > 0 ? product[p] / summed : 0;
        }
        dyh_structure_weights(&couplings, product, factors[k].of);
    }
    grid->weights = factors;
    return DYHEL_OK;
}

static dyhel_status lay_grids(job *work, dyh_surfaces *surfaces, dyhel_error *error)
{
    const dyh_total_layout *layout = surfaces->layout;
    const dyh_band *band = &layout->bands[work->band];
    const dyh_surface *surface = &surfaces->of_band[work->band];
    const size_t count = band->count * band->nodes;
    double *y = dyh_arena_take(&surfaces->memory, 2 * (count + band->count), sizeof *y);
    if (y == NULL) {
        return DYH_NO_MEMORY(error);
    }
    dyh_legendre_init(&work->y_rule, (int)band->nodes);
    double *per_share = y + count;
    work->per_share = per_share;
    double *starts = per_share + count;
    double *ends = starts + band->count;
    for (size_t k = 0; k < band->count; k++) {
        starts[k] = layout->range[band->first + k].low;
        ends[k] = layout->range[band->first + k].high;
        for (size_t n = 0; n < band->nodes; n++) {
            y[k * band->nodes + n] = starts[k] + (ends[k] - starts[k]) * work->y_rule.node[n];
            per_share[k * band->nodes + n] = 1 / ((ends[k] - starts[k]) * work->y_rule.weight[n]);
        }
    }
    work->grid[ROUGH] = (dyh_point_grid){
        .m = surface->m,
        .y = y,
        .ratio_count = DYH_RATIOS_TOGETHER,
        .m_count = surface->masses->parts * DYH_MASS_NODES,
        .y_count = count,
        .components = work->angular->tables[work->angular->level].request.component_count};
    work->grid[FINE] = work->grid[ROUGH];
    work->grid[FINE].y = starts;
    work->grid[FINE].y_end = ends;
    work->grid[FINE].y_count = band->count;
    work->grid[FINE].components = 1;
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
    dyh_surfaces *surfaces = &angular->surfaces;
    const dyh_partition *ratios = &surfaces->panels.momenta;
    dyh_coefficient_tables *tables = &angular->tables[angular->level];
    DYH_TRY(dyh_coefficient_tables_update(
        tables, surfaces->layout,
        (const double[]){exp(ratios->edges[0]), exp(ratios->edges[ratios->parts])}, angular->level,
        context, variation, error));
    DYH_TRY(dyh_surfaces_lay_out(surfaces, error));
    job work = {.angular = angular,
                .weights = weights,
                .isa = context->isa,
                .integrator = {tables->integrator, angular->recoil->integrator}};
    for (work.band = 0; work.band < surfaces->layout->band_count; work.band++) {
        DYH_TRY(lay_grids(&work, surfaces, error));
        for (int k = 0; k < TABLES; k++) {
            DYH_TRY(weigh_structures(&work, k, &variation->electroweak, &surfaces->memory, error));
        }
        DYH_TRY(dyh_parallel_for(context, ratios->parts, fill_panel, &work, error));
    }
    return dyh_surfaces_integrate(context, surfaces, weights, bins, error);
}
