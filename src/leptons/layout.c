/* What all weights of a run share. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "leptons/weights.h"

enum { NODES = DYH_LAGRANGE_NODES };

/* With fewer bins in eta, columns in eta - y save nothing. */
enum { FEWEST_SHARING_BINS = 4 };

size_t dyh_rapidity_weights_of(const dyh_weights_layout *layout, double low, double high,
                               dyh_rapidity_weights *weights)
{
    const dyh_axis *axis = &layout->grid->rapidity;
    size_t count = 0;
    for (size_t k = dyh_axis_find(axis, low); k < axis->bins && axis->edges[k] < high; k++) {
        dyh_rapidity_weights *part = &weights[count++];
        part->panel = (uint32_t)k;
        part->reflected = false;
        layout->ops->integrate(&layout->grid->basis, dyh_axis_coordinate(axis, k, low),
                               dyh_axis_coordinate(axis, k, high), dyh_axis_half_width(axis, k),
                               part->integrals);
    }
    return count;
}

/* Panels in eta - y are no wider than those in y, so that the error of interpolating in y covers
 * them too. They end where the cuts do, or where every edge has left the range in y. */
static bool lay_out_shifts(dyh_weights_layout *layout)
{
    const dyh_axis *rapidity = &layout->grid->rapidity;
    const double reach =
        fmin(dyh_acceptance_eta_reach(layout->acceptance, layout->sole_eta,
                                      dyh_axis_high(&layout->grid->mass)),
             dyh_axis_high(rapidity) - layout->acceptance->marks[layout->sole_eta].edges[0]);
    const double width = 2 * dyh_axis_half_width(rapidity, 0);
    const size_t panels = (size_t)ceil(reach / width - DYH_SAME_EDGE);
    layout->shifts = (dyh_axis){malloc((panels + 1) * sizeof(double)), panels};
    for (size_t k = 0; layout->shifts.edges != NULL && k <= panels; k++) {
        layout->shifts.edges[k] = fmin(width * (double)k, reach);
    }
    layout->columns = panels;
    return layout->shifts.edges != NULL;
}

/* Advances next[bin][node] past the ranges of each, and stores them once there is room. */
static void list_ranges(dyh_weights_layout *layout, size_t *next, dyh_accepted_range *ranges,
                        dyh_rapidity_weights *parts)
{
    const dyh_node_grid *grid = layout->grid;
    const size_t nodes = layout->columns * NODES;
    /* The antifermion goes backward if cos(theta) > 0. */
    const bool is_fermion =
        (layout->sole_eta == 1) == (layout->acceptance->boson == DYH_BOSON_WPLUS);
    for (size_t index = 0; index < 2 * nodes; index++) {
        const size_t node = index / 2;
        const bool reflected = index % 2 == 1;
        dyh_lepton_pair pair = {.phi = 0};
        pair.eta[layout->sole_eta] =
            (is_fermion != reflected ? 1 : -1) * dyh_node_at(grid, &layout->shifts, node);
        const size_t count = dyh_accepted_rapidities(layout->acceptance, &pair, grid->mirrored,
                                                     dyh_axis_low(&grid->rapidity),
                                                     dyh_axis_high(&grid->rapidity), ranges);
        for (size_t k = 0; k < 2 * count; k++) {
            const dyh_accepted_range *range = &ranges[k / 2];
            if (range->bin[k % 2] == DYH_REJECTED) {
                continue;
            }
            size_t *place = &next[(size_t)range->bin[k % 2] * nodes + node];
            dyh_rapidity_weights *out = layout->ranges != NULL ? layout->ranges + *place : parts;
            const size_t added = dyh_rapidity_weights_of(layout, range->low, range->high, out);
            for (size_t part = 0; reflected && part < added; part++) {
                out[part].reflected = true;
            }
            *place += added;
        }
    }
}

static bool tabulate_shifts(dyh_weights_layout *layout)
{
    const size_t lists = layout->acceptance->rapidity_side.bins * layout->columns * NODES;
    dyh_accepted_range *ranges = malloc(layout->acceptance->most_ranges * sizeof *ranges);
    dyh_rapidity_weights *parts = malloc(layout->grid->rapidity.bins * sizeof *parts);
    size_t *first = layout->first_range = calloc(lists + 2, sizeof *first);
    if (ranges != NULL && parts != NULL && first != NULL) {
        /* The lengths go two places on. Summed, they are the starts one place on, and filling the
         * lists turns those into the ends. */
        list_ranges(layout, first + 2, ranges, parts);
        for (size_t k = 2; k < lists + 2; k++) {
            first[k] += first[k - 1];
        }
        layout->ranges = malloc((first[lists + 1] + 1) * sizeof *layout->ranges);
    }
    if (layout->ranges != NULL) {
        list_ranges(layout, first + 1, ranges, parts);
    }
    free(ranges);
    free(parts);
    return layout->ranges != NULL;
}

/* With mirrored beams, bins at opposite eta are equal. */
static bool has_twins(const dyh_weights_layout *layout)
{
    const dyh_conditions *etas = &layout->acceptance->conditions[DYH_PSEUDORAPIDITY];
    bool symmetric = layout->grid->mirrored;
    for (const dyh_condition *eta = etas->items; eta < etas->items + etas->count; eta++) {
        const double *edges = eta->axis.edges;
        for (size_t k = 0; k <= eta->axis.bins; k++) {
            const double opposite = -edges[eta->axis.bins - k];
            symmetric &= eta->facts->least == 0
                             ? eta->axis.bins == 1
                             : edges[k] == opposite || fabs(edges[k] - opposite) < DYH_SAME_EDGE;
        }
    }
    return symmetric;
}

static bool number_sums(dyh_weights_layout *layout)
{
    const dyh_acceptance *acceptance = layout->acceptance;
    const dyh_acceptance_side *masses = &acceptance->mass_side;
    const dyh_acceptance_side *rapidities = &acceptance->rapidity_side;
    const size_t each = acceptance->binning->axes[DYHEL_AXIS_QT].bins * masses->bins;
    layout->sums = layout->distinct_bins * each;
    layout->sum_of_bin = malloc(rapidities->bins * each * sizeof *layout->sum_of_bin);
    for (size_t k = 0; layout->sum_of_bin != NULL && k < rapidities->bins * each; k++) {
        const size_t own = k / each;
        const size_t kept = own < layout->distinct_bins ? own : rapidities->bins - 1 - own;
        const size_t bin = rapidities->offset[own] + masses->offset[k % masses->bins] +
                           k % each / masses->bins * acceptance->lepton_bins;
        layout->sum_of_bin[bin] = kept * each + k % each;
    }
    return layout->sum_of_bin != NULL;
}

dyhel_status dyh_weights_layout_init(dyh_weights_layout *layout, const dyh_acceptance *acceptance,
                                     const dyh_node_grid *grid, dyh_isa isa, dyhel_error *error)
{
    const size_t bins = acceptance->rapidity_side.bins;
    *layout = (dyh_weights_layout){
        .acceptance = acceptance,
        .grid = grid,
        .ops = DYH_ISA_SELECT(isa, dyh_block_ops),
        .columns = bins * grid->rapidity.bins,
        .sole_eta = bins >= FEWEST_SHARING_BINS ? dyh_acceptance_sole_eta(acceptance) : -1};
    layout->distinct_bins = layout->sole_eta >= 0 && has_twins(layout) ? (bins + 1) / 2 : bins;
    DYH_TRY(dyh_lattice_init(&layout->lattice, acceptance, &grid->mass, error));
    return number_sums(layout) &&
                   (layout->sole_eta < 0 || (lay_out_shifts(layout) && tabulate_shifts(layout)))
               ? DYHEL_OK
               : DYH_NO_MEMORY(error);
}

void dyh_weights_layout_clear(dyh_weights_layout *layout)
{
    dyh_lattice_clear(&layout->lattice);
    free(layout->shifts.edges);
    free(layout->first_range);
    free(layout->ranges);
    free(layout->sum_of_bin);
    *layout = (dyh_weights_layout){0};
}

static size_t block_length(const dyh_weights_layout *layout)
{
    return NODES * (size_t)layout->acceptance->helicities * NODES;
}

size_t dyh_weights_bytes(const dyh_weights_layout *layout, size_t blocks)
{
    return blocks * (block_length(layout) * sizeof(double) + sizeof(dyh_block_place));
}

dyhel_status dyh_weights_allocate(const dyh_weights_layout *layout, size_t blocks,
                                  dyh_weights *weights, dyhel_error *error)
{
    double *values = dyh_vector_alloc(dyh_weights_bytes(layout, blocks) + 1, 1);
    if (values == NULL) {
        return DYH_NO_MEMORY(error);
    }
    *weights =
        (dyh_weights){blocks, values, (dyh_block_place *)(values + blocks * block_length(layout))};
    return DYHEL_OK;
}
