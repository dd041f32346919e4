/* Weights times cross sections. */
#include <string.h>

#include "base/constants.h"
#include "leptons/weights.h"

enum { NODES = DYH_LAGRANGE_NODES };

typedef struct {
    const dyh_weights_layout *layout;
    const dyh_weights *weights;
    size_t first, end; /* the blocks of the panel in m */
    size_t fields;
    const dyh_qt_factors *qt;
    double *sums;
} application;

static size_t panel_length(const dyh_weights_layout *layout)
{
    return NODES * ((size_t)layout->acceptance->helicities + DYH_ERROR_CAUSES) * NODES;
}

size_t dyh_weights_scratch(const dyh_weights_layout *layout)
{
    return (DYH_TILE_SIGMAS * layout->shifts.bins + 2 * layout->grid->rapidity.bins) *
           panel_length(layout);
}

/* The first block of this panel in m or a later one. */
static size_t first_block(const dyh_weights *weights, size_t mass_panel)
{
    size_t low = 0;
    for (size_t high = weights->blocks; low < high;) {
        const size_t middle = (low + high) / 2;
        if (weights->places[middle].mass_panel < mass_panel) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool dyh_weights_reach(const dyh_weights *weights, size_t mass_panel)
{
    return first_block(weights, mass_panel) < first_block(weights, mass_panel + 1);
}

static const double *block_at(const application *job, size_t block)
{
    return job->weights->values +
           block * NODES * (size_t)job->layout->acceptance->helicities * NODES;
}

static void add_to_bin(const application *job, size_t mass_bin, size_t rapidity_bin,
                       const double *sum)
{
    const dyh_acceptance *acceptance = job->layout->acceptance;
    const size_t first =
        rapidity_bin * acceptance->binning->axes[DYHEL_AXIS_QT].bins + job->qt->first;
    for (size_t k = 0; k < job->qt->count; k++) {
        const size_t place = (first + k) * acceptance->mass_side.bins + mass_bin;
        job->layout->ops->add_scaled(job->qt->factors + k * NODES, job->fields, sum,
                                     job->sums + place * job->fields * NODES);
    }
}

/* Each column is a bin of the rapidity side with a panel of `sigma`. */
static void apply_by_bins(const application *job, const double *sigma)
{
    const int helicities = job->layout->acceptance->helicities;
    const size_t panels = job->layout->grid->rapidity.bins;
    const dyh_block_place *places = job->weights->places;
    for (size_t block = job->first; block < job->end;) {
        const uint32_t mass_bin = places[block].bin;
        const uint32_t rapidity_bin = places[block].column / (uint32_t)panels;
        const size_t first_column = rapidity_bin * panels;
        double sum[DYH_MAX_FIELDS * NODES] = {0};
        for (; block < job->end && places[block].bin == mass_bin &&
               places[block].column < first_column + panels;
             block++) {
            job->layout->ops->contract(
                helicities, block_at(job, block),
                sigma + (places[block].column - first_column) * panel_length(job->layout), sum);
        }
        add_to_bin(job, mass_bin, rapidity_bin, sum);
    }
}

/* ---- Columns in eta - y ---------------------------------------------------------------------- */

/* Copies sigma, and after it what it is to a decay with the opposite cos(theta). */
static void add_reflection(const application *job, const double *sigma, double *both)
{
    const size_t rows = job->layout->grid->rapidity.bins * NODES * job->fields;
    memcpy(both, sigma, rows * NODES * sizeof *both);
    memcpy(both + rows * NODES, sigma, rows * NODES * sizeof *both);
    for (size_t row = 0; row < rows; row += job->fields) {
        for (int i = 0; i < DYH_T_EVEN; i++) {
            double *odd = both + (rows + row + (size_t)i) * NODES;
            for (size_t j = 0; dyh_odd_in_cos_theta(i) && j < NODES; j++) {
                odd[j] = -odd[j];
            }
        }
    }
}

/* From the first to the last that has one of these blocks. */
typedef struct {
    size_t first, count;
} column_range;

static column_range columns_of(const application *job, size_t first, size_t end)
{
    size_t least = job->layout->columns;
    size_t most = 0;
    for (size_t block = first; block < end; block++) {
        const size_t column = job->weights->places[block].column;
        least = column < least ? column : least;
        most = column > most ? column : most;
    }
    return (column_range){least, most + 1 - least};
}

/* Integrates sigma over what each node in eta - y accepts for this bin. One past the last bin
 * accepts nothing. */
static void integrate_shifted(const application *job, const double *sigma, size_t bin,
                              column_range columns, double *integrals)
{
    const dyh_weights_layout *layout = job->layout;
    const bool exists = bin < layout->distinct_bins;
    const size_t *first = layout->first_range + (exists ? bin : 0) * layout->columns * NODES;
    for (size_t node = columns.first * NODES; node < (columns.first + columns.count) * NODES;
         node++) {
        layout->ops->integrate_ranges(
            layout->acceptance->helicities, exists ? first[node + 1] - first[node] : 0,
            layout->ranges + first[node], sigma, integrals + node * job->fields * NODES);
    }
}

/* Applies the blocks of the next few bins of the mass side to the integrals of a tile's bins in
 * eta, and returns the block that follows them. */
static size_t apply_tile(const application *job, size_t first, const double *integrals,
                         size_t first_eta_bin)
{
    static const double nothing[DYHEL_HELICITIES * NODES * NODES];
    const dyh_weights_layout *layout = job->layout;
    const dyh_block_place *places = job->weights->places;
    const size_t first_mass_bin = places[first].bin;
    size_t end = first;
    while (end < job->end && places[end].bin < first_mass_bin + DYH_TILE_WEIGHTS) {
        end++;
    }
    const column_range columns = columns_of(job, first, end);
    const double *blocks[DYH_MAX_SHIFT_COLUMNS * DYH_TILE_WEIGHTS];
    for (size_t k = 0; k < columns.count * DYH_TILE_WEIGHTS; k++) {
        blocks[k] = nothing;
    }
    for (size_t block = first; block < end; block++) {
        blocks[(places[block].column - columns.first) * DYH_TILE_WEIGHTS + places[block].bin -
               first_mass_bin] = block_at(job, block);
    }
    _Alignas(64) double sums[DYH_TILE_WEIGHTS * DYH_TILE_SIGMAS * DYH_MAX_FIELDS * NODES];
    layout->ops->contract_tile(layout->acceptance->helicities, columns.count, blocks,
                               integrals + columns.first * panel_length(layout),
                               layout->columns * panel_length(layout), sums);
    for (size_t s = 0; s < DYH_TILE_SIGMAS && first_eta_bin + s < layout->distinct_bins; s++) {
        for (size_t w = 0; first_mass_bin + w <= places[end - 1].bin; w++) {
            add_to_bin(job, first_mass_bin + w, first_eta_bin + s,
                       sums + (w * DYH_TILE_SIGMAS + s) * job->fields * NODES);
        }
    }
    return end;
}

static void apply_by_shifts(const application *job, const double *sigma, double *scratch)
{
    const dyh_weights_layout *layout = job->layout;
    const size_t stride = layout->columns * panel_length(layout);
    const column_range columns = columns_of(job, job->first, job->end);
    double *both = scratch + DYH_TILE_SIGMAS * stride;
    add_reflection(job, sigma, both);
    for (size_t bin = 0; bin < layout->distinct_bins; bin += DYH_TILE_SIGMAS) {
        for (size_t k = 0; k < DYH_TILE_SIGMAS; k++) {
            integrate_shifted(job, both, bin + k, columns, scratch + k * stride);
        }
        for (size_t block = job->first; block < job->end;) {
            block = apply_tile(job, block, scratch, bin);
        }
    }
}

void dyh_weights_apply(const dyh_weights_layout *layout, const dyh_weights *weights,
                       size_t mass_panel, const double *sigma, const dyh_qt_factors *qt,
                       double *scratch, double *sums)
{
    const application job = {layout,
                             weights,
                             first_block(weights, mass_panel),
                             first_block(weights, mass_panel + 1),
                             (size_t)layout->acceptance->helicities + DYH_ERROR_CAUSES,
                             qt,
                             sums};
    if (layout->sole_eta < 0) {
        apply_by_bins(&job, sigma);
    } else if (job.first < job.end) {
        apply_by_shifts(&job, sigma, scratch);
    }
}
