/* Weights times cross sections. */
#include <string.h>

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
    return (layout->shifts.bins + 2 * layout->grid->rapidity.bins) * panel_length(layout);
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

/* Column c belongs to rapidity bin first_bin + c / panels, and meets panel c % panels of `sigma`.
 */
static void contract_blocks(const application *job, const double *sigma, size_t panels,
                            size_t first_bin)
{
    const int helicities = job->layout->acceptance->helicities;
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
                helicities, job->weights->values + block * NODES * (size_t)helicities * NODES,
                sigma + (places[block].column - first_column) * panel_length(job->layout), sum);
        }
        add_to_bin(job, mass_bin, first_bin + rapidity_bin, sum);
    }
}

/* Copies sigma, and after it what it is to a decay with the opposite cos(theta). */
static void add_reflection(const application *job, const double *sigma, double *both)
{
    const size_t rows = job->layout->grid->rapidity.bins * NODES * job->fields;
    memcpy(both, sigma, rows * NODES * sizeof *both);
    for (size_t row = 0; row < rows; row++) {
        const double sign = dyh_odd_in_cos_theta((int)(row % job->fields)) ? -1 : 1;
        for (size_t j = 0; j < NODES; j++) {
            both[(rows + row) * NODES + j] = sign * sigma[row * NODES + j];
        }
    }
}

/* Integrates sigma over what each node in eta - y accepts for this bin. */
static void integrate_shifted(const application *job, const double *sigma, size_t bin,
                              const size_t columns[2], double *integrals)
{
    const dyh_weights_layout *layout = job->layout;
    const size_t *first = layout->first_range + bin * layout->columns * NODES;
    for (size_t node = columns[0] * NODES; node < (columns[1] + 1) * NODES; node++) {
        double *integral = integrals + node * job->fields * NODES;
        memset(integral, 0, job->fields * NODES * sizeof *integral);
        for (size_t k = first[node]; k < first[node + 1]; k++) {
            const dyh_rapidity_weights *range = &layout->ranges[k];
            layout->ops->add_combination(range->integrals, job->fields,
                                         sigma + range->panel * panel_length(layout), integral);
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
        contract_blocks(&job, sigma, layout->grid->rapidity.bins, 0);
        return;
    }
    size_t columns[2] = {layout->columns, 0}; /* the first and the last that have a block */
    for (size_t block = job.first; block < job.end; block++) {
        const size_t column = weights->places[block].column;
        columns[0] = column < columns[0] ? column : columns[0];
        columns[1] = column > columns[1] ? column : columns[1];
    }
    double *both = scratch + layout->columns * panel_length(layout);
    add_reflection(&job, sigma, both);
    for (size_t bin = 0; bin < layout->distinct_bins; bin++) {
        integrate_shifted(&job, both, bin, columns, scratch);
        contract_blocks(&job, scratch, layout->columns, bin);
    }
}
