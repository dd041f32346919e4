/* Weights times cross sections. */
#include "leptons/weights.h"

enum { NODES = DYH_LAGRANGE_NODES };

typedef struct {
    const dyh_weights_layout *layout;
    const dyh_weights *weights;
    size_t first, end; /* the blocks of the panel in m */
    dyh_fields fields;
    const dyh_qt_factors *qt;
    double *sums;
} application;

static size_t panel_length(dyh_fields fields)
{
    return NODES * fields.count * NODES;
}

/* The blocks of DYH_TILE_WEIGHTS bins of the mass side. */
typedef struct {
    size_t first_bin, bins, first_column, columns;
    const double **blocks; /* [column][bin] */
} block_group;

static size_t most_groups(const dyh_weights_layout *layout)
{
    return layout->sole_eta < 0 ? 0 : layout->acceptance->mass_side.bins / DYH_TILE_WEIGHTS + 1;
}

/* The integrals over y for a tile, then the groups, and then their pointers. */
static size_t integrals_length(const dyh_weights_layout *layout)
{
    return DYH_TILE_SIGMAS * layout->shifts.bins *
           panel_length(dyh_fields_with(layout->acceptance->helicities, DYH_ERROR_CAUSES));
}

size_t dyh_weights_scratch(const dyh_weights_layout *layout)
{
    const size_t each = sizeof(block_group) + layout->columns * DYH_TILE_WEIGHTS * sizeof(double *);
    return integrals_length(layout) +
           (most_groups(layout) * each / sizeof(double) / NODES + 1) * NODES;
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

/* The sums of the first bin in qT that the node feeds, and the step to those of the next. */
static double *sums_of(const application *job, size_t mass_bin, size_t rapidity_bin)
{
    const dyh_acceptance *acceptance = job->layout->acceptance;
    const size_t row =
        rapidity_bin * acceptance->binning->axes[DYHEL_AXIS_QT].bins + job->qt->first;
    return job->sums + (row * acceptance->mass_side.bins + mass_bin) * job->fields.count * NODES;
}

static size_t qt_stride(const application *job)
{
    return job->layout->acceptance->mass_side.bins * job->fields.count * NODES;
}

static void add_to_bin(const application *job, size_t mass_bin, size_t rapidity_bin,
                       const double *sum)
{
    for (size_t k = 0; k < job->qt->count; k++) {
        job->layout->ops->add_scaled(job->qt->factors + k * NODES, job->fields.count, sum,
                                     sums_of(job, mass_bin, rapidity_bin) + k * qt_stride(job));
    }
}

/* Each column is a bin of the rapidity side with a panel of `sigma`. */
static void apply_by_bins(const application *job, const double *sigma)
{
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
                job->fields, block_at(job, block),
                sigma + (places[block].column - first_column) * panel_length(job->fields), sum);
        }
        add_to_bin(job, mass_bin, rapidity_bin, sum);
    }
}

/* ---- Columns in eta - y ---------------------------------------------------------------------- */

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
        layout->ops->integrate_ranges(job->fields.count, exists ? first[node + 1] - first[node] : 0,
                                      layout->ranges + first[node], sigma,
                                      integrals + node * job->fields.count * NODES);
    }
}

/* Returns the number of groups. */
static size_t group_blocks(const application *job, block_group *groups, const double **pointers)
{
    static const double nothing[DYHEL_HELICITIES * NODES * NODES];
    const dyh_block_place *places = job->weights->places;
    size_t count = 0;
    for (size_t first = job->first, end = first; first < job->end; first = end) {
        const size_t bin = places[first].bin;
        while (end < job->end && places[end].bin < bin + DYH_TILE_WEIGHTS) {
            end++;
        }
        const column_range columns = columns_of(job, first, end);
        groups[count++] = (block_group){bin, places[end - 1].bin + 1 - bin, columns.first,
                                        columns.count, pointers};
        for (size_t k = 0; k < columns.count * DYH_TILE_WEIGHTS; k++) {
            pointers[k] = nothing;
        }
        for (size_t k = first; k < end; k++) {
            pointers[(places[k].column - columns.first) * DYH_TILE_WEIGHTS + places[k].bin - bin] =
                block_at(job, k);
        }
        pointers += columns.count * DYH_TILE_WEIGHTS;
    }
    return count;
}

static void apply_by_shifts(const application *job, const double *sigma, double *scratch)
{
    const dyh_weights_layout *layout = job->layout;
    const size_t qt_bins = layout->acceptance->binning->axes[DYHEL_AXIS_QT].bins;
    const column_range columns = columns_of(job, job->first, job->end);
    block_group *groups = (void *)(scratch + integrals_length(layout));
    const size_t count = group_blocks(job, groups, (void *)(groups + most_groups(layout)));
    dyh_tile tile = {
        .fields = job->fields,
        .sigma_stride = layout->columns * panel_length(job->fields),
        .counts[2] = job->qt->count,
        .strides = {job->fields.count * NODES, qt_bins * qt_stride(job), qt_stride(job)},
        .factors = job->qt->factors};
    for (size_t bin = 0; bin < layout->distinct_bins; bin += DYH_TILE_SIGMAS) {
        for (size_t k = 0; k < DYH_TILE_SIGMAS; k++) {
            integrate_shifted(job, sigma, bin + k, columns, scratch + k * tile.sigma_stride);
        }
        tile.counts[1] = layout->distinct_bins - bin;
        /* In this order, one field of the integrals stays in the first-level cache. */
        for (size_t field = 0; field < job->fields.count; field++) {
            for (const block_group *group = groups; group < groups + count; group++) {
                tile.columns = group->columns;
                tile.counts[0] = group->bins;
                tile.weights = group->blocks;
                tile.sigma = scratch + group->first_column * panel_length(job->fields);
                tile.sums = sums_of(job, group->first_bin, bin);
                layout->ops->contract_tile(&tile, field);
            }
        }
    }
}

void dyh_weights_apply(const dyh_weights_layout *layout, const dyh_weights *weights,
                       size_t mass_panel, dyh_fields fields, const double *sigma,
                       const dyh_qt_factors *qt, double *scratch, double *sums)
{
    const application job = {layout,
                             weights,
                             first_block(weights, mass_panel),
                             first_block(weights, mass_panel + 1),
                             fields,
                             qt,
                             sums};
    if (layout->sole_eta < 0) {
        apply_by_bins(&job, sigma);
    } else if (job.first < job.end) {
        apply_by_shifts(&job, sigma, scratch);
    }
}
