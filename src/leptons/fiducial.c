/* The region that the weights cover, and their first layout. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "leptons/state.h"

static const double WIDEST_IN_LOG_RATIO = 1.25;

/* The first lattices. Above qT = m little is left, and they may be coarser. */
enum { USUAL_LEVEL = 15, SPARED_LEVELS = 2 };
static const double LEVELS_PER_DECADE = 1.5; /* of precision */

/* The errors of a shared lattice do not average out, so it starts these many levels higher. For the
 * panel from qT = 0 alone, each decade of precision that is not needed spares one of them. In a
 * resummed term that panel holds little, and gets only one. */
enum { LEVELS_FOR_SHARING = 4 };

/* Most of a bin lies below this multiple of the qT/m at which it begins, or else below qT = m. */
static const double BULK_OVER_ONSET = 2;

enum { CHECK_NODES = DYH_LAGRANGE_NODES - 2 };

void dyh_fiducial_add_panel(dyh_fiducial *fiducial, dyh_ratio_panel ratios, int level)
{
    const bool shares =
        ratios.low == 0 || fiducial->acceptance.conditions[DYH_ACOPLANARITY].count > 0;
    fiducial->panels[fiducial->panel_count] = (dyh_weighted_panel){
        .ratios = ratios,
        .level = shares && fiducial->panel_count > 0 ? fiducial->panels[0].level : level,
        .seed = shares ? 0 : ++fiducial->seeds};
    fiducial->panel_count++;
}

static double next_kink(const dyh_fiducial *fiducial, double ratio)
{
    double next = fiducial->box.ratio_high;
    for (size_t k = 0; k < fiducial->region.kink_count; k++) {
        next = fiducial->region.kinks[k] > ratio ? fmin(next, fiducial->region.kinks[k]) : next;
    }
    return next;
}

static void add_first_panels(dyh_fiducial *fiducial)
{
    const double decades = fmax(-2, fmin(log10(dyh_region_looseness(&fiducial->region)), 2));
    const int level = USUAL_LEVEL - (int)lround(LEVELS_PER_DECADE * decades);
    const bool has_surfaces = isfinite(fiducial->layout.lattice.surfaces_start);
    const int shared_level =
        level + LEVELS_FOR_SHARING - (has_surfaces ? 0 : (int)lround(fmax(decades, 0)));
    const bool is_resummed = fiducial->region.process->accuracy != DYH_ACCURACY_NONE;
    const dyh_boson_box *box = &fiducial->box;
    double low = box->ratio_low;
    if (dyh_is_born_term(fiducial->region.process)) {
        if (low == 0) {
            dyh_fiducial_add_panel(fiducial, (dyh_ratio_panel){0, DYH_ORIGIN_TOP}, shared_level);
        }
        return;
    }
    if (low == 0) {
        /* It lies within the first bin in qT, and in phi*. */
        low = fmin(fmin(DYH_ORIGIN_TOP, next_kink(fiducial, 0)),
                   fmin(fiducial->region.binning->axes[DYHEL_AXIS_QT].edges[1] / box->m_high,
                        fiducial->layout.lattice.least_phi_star / 2));
        dyh_fiducial_add_panel(fiducial, (dyh_ratio_panel){0, low},
                               is_resummed && !has_surfaces ? level + 1 : shared_level);
    }
    while (low < box->ratio_high) {
        /* Half of the panels are left for the refinement, however many kinks there are. */
        const size_t room = DYH_MAX_RATIO_PANELS / 2 - fiducial->panel_count;
        const double end =
            room > DYH_MAX_RATIO_PANELS / 8 ? next_kink(fiducial, low) : box->ratio_high;
        const double count = fmin(ceil(log(end / low) / WIDEST_IN_LOG_RATIO), (double)room);
        const double high = count > 1 ? low * pow(end / low, 1 / count) : end;
        dyh_fiducial_add_panel(fiducial, (dyh_ratio_panel){low, high},
                               has_surfaces ? shared_level
                                            : (low < 1 ? level : level - SPARED_LEVELS));
        low = high;
    }
}

void dyh_panel_drop_weights(dyh_weighted_panel *panel)
{
    for (int k = 0; k < DYH_MAX_PANEL_WEIGHTS; k++) {
        free(panel->weights[k].values);
        free(panel->condensed[k].values);
        panel->weights[k] = panel->condensed[k] = (dyh_weights){0};
    }
    panel->condensed_basis.count = 0;
    panel->kept = false;
}

static void clear_layout(dyh_fiducial *fiducial)
{
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        dyh_panel_drop_weights(&fiducial->panels[k]);
        fiducial->panels[k].current = false;
    }
    free(fiducial->sums);
    free(fiducial->baseline_sums);
    fiducial->sums = fiducial->baseline_sums = NULL;
    free(fiducial->from_coarse);
    fiducial->from_coarse = NULL;
    dyh_node_grid_clear(&fiducial->coarse_grid);
    dyh_weights_layout_clear(&fiducial->layout);
    dyh_node_grid_clear(&fiducial->grid);
}

static dyhel_status lay_out_coarse_grid(dyh_fiducial *fiducial, dyhel_error *error)
{
    const dyh_node_grid *grid = &fiducial->grid;
    const dyh_axis *panels = &fiducial->coarse_grid.rapidity;
    DYH_TRY(dyh_node_grid_coarsen(&fiducial->coarse_grid, grid,
                                  dyh_region_spacing(&fiducial->region), error));
    const size_t count = grid->rapidity.bins * DYH_LAGRANGE_NODES;
    if ((fiducial->from_coarse = malloc(count * sizeof *fiducial->from_coarse)) == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < count; k++) {
        const double y = dyh_node_at(grid, &grid->rapidity, k);
        dyh_rapidity_weights *point = &fiducial->from_coarse[k];
        *point = (dyh_rapidity_weights){.panel = (uint32_t)dyh_axis_find(panels, y)};
        dyh_lagrange_values(&grid->basis, dyh_axis_coordinate(panels, point->panel, y),
                            point->integrals);
    }
    return DYHEL_OK;
}

dyhel_status dyh_fiducial_lay_out(dyh_fiducial *fiducial, dyh_isa isa, dyhel_error *error)
{
    clear_layout(fiducial);
    DYH_TRY(dyh_node_grid_init(&fiducial->grid, &fiducial->region, &fiducial->box,
                               fiducial->mass_spacing, fiducial->rapidity_spacing, error));
    DYH_TRY(lay_out_coarse_grid(fiducial, error));
    DYH_TRY(dyh_weights_layout_init(&fiducial->layout, &fiducial->acceptance, &fiducial->grid, isa,
                                    error));
    if (fiducial->panel_count == 0) {
        add_first_panels(fiducial);
    }
    return DYHEL_OK;
}

static dyhel_status set_up(dyh_fiducial *fiducial, const dyh_selection *selection,
                           dyhel_error *error)
{
    const dyh_region *region = &fiducial->region;
    DYH_TRY(dyh_acceptance_init(&fiducial->acceptance, region->process, region->binning, selection,
                                error));
    dyh_boson_box *box = &fiducial->box;
    *box = dyh_region_box(region);
    const double reach = dyh_acceptance_y_reach(&fiducial->acceptance, box->m_high);
    box->y_low = fmax(box->y_low, -reach);
    box->y_high = fmin(box->y_high, reach);
    const double onset =
        dyh_acceptance_last_onset(&fiducial->acceptance, sqrt(box->m_low * box->m_high));
    box->ratio_bulk = fmax(1, BULK_OVER_ONSET * fmax(onset, box->ratio_low));
    if (dyh_box_is_empty(box)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "cuts: they leave nothing: no boson within the bins in m, y and qt, and "
                        "within the reach of the beams, can pass them");
    }
    fiducial->bins = dyh_selection_all_bins(selection, region->binning);
    fiducial->mass_spacing = fiducial->rapidity_spacing = dyh_region_spacing(region);
    if (!dyh_is_born_term(region->process)) {
        dyh_lagrange_init(&fiducial->ratio_basis, DYH_LAGRANGE_NODES);
        dyh_lagrange_init(&fiducial->check_basis, CHECK_NODES);
    }
    fiducial->weight_errors = calloc(fiducial->bins, sizeof(double));
    fiducial->magnitudes = calloc(fiducial->bins, sizeof(double));
    return fiducial->weight_errors != NULL && fiducial->magnitudes != NULL ? DYHEL_OK
                                                                           : DYH_NO_MEMORY(error);
}

dyhel_status dyh_fiducial_new(const dyh_region *region, const dyh_selection *selection,
                              dyh_fiducial **fiducial, dyhel_error *error)
{
    *fiducial = calloc(1, sizeof **fiducial);
    if (*fiducial == NULL) {
        return DYH_NO_MEMORY(error);
    }
    (*fiducial)->region = *region;
    const dyhel_status status = set_up(*fiducial, selection, error);
    if (status != DYHEL_OK) {
        dyh_fiducial_free(*fiducial);
        *fiducial = NULL;
    }
    return status;
}

void dyh_fiducial_free(dyh_fiducial *fiducial)
{
    if (fiducial == NULL) {
        return;
    }
    clear_layout(fiducial);
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        free(fiducial->panels[k].contributions);
    }
    dyh_acceptance_clear(&fiducial->acceptance);
    free(fiducial->weight_errors);
    free(fiducial->magnitudes);
    free(fiducial);
}

dyh_boson_box dyh_fiducial_box(const dyh_fiducial *fiducial)
{
    return fiducial->box;
}

dyh_boson_box dyh_fiducial_box_of_differences(const dyh_fiducial *fiducial)
{
    dyh_boson_box box = fiducial->box;
    box.ratio_high = fmin(box.ratio_high, fiducial->tail_ratio);
    return box;
}

int dyh_fiducial_helicities(const dyh_fiducial *fiducial)
{
    return fiducial->acceptance.helicities;
}
