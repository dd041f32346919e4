/* Making the weights of one node in qT/m, direction by direction. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/error.h"
#include "leptons/accumulator.h"
#include "leptons/weights.h"

enum { NODES = DYH_LAGRANGE_NODES };

/* The weights of a whole panel in qT/m are in memory at once. */
enum { MOST_MEGABYTES = 64 };

/* Work is counted in updates of a row. The rest of a direction, and of a term, is worth this many.
 */
enum { WORK_OF_A_DIRECTION = 2000, WORK_OF_A_TERM = 50 };

typedef struct {
    const dyh_weights_layout *layout;
    const dyh_ratio_node *node;
    double ratio;
    size_t helicities;
    dyh_accumulator blocks;
    double work;
    /* Of the present direction: */
    dyh_accepted_range *masses, *rapidities, *phi_stars;
    dyh_rapidity_weights *parts;
    double **column_sums; /* [column]: [helicity][node], or NULL */
    size_t *used_columns, used_count;
} maker;

static void add_to_column(maker *work, size_t column, const double *harmonics, const double *nodes)
{
    if (work->column_sums[column] == NULL) {
        work->column_sums[column] = dyh_accumulator_numbers(&work->blocks);
        work->used_columns[work->used_count++] = column;
    }
    work->layout->ops->add_outer(work->helicities, harmonics, 1, nodes, work->column_sums[column]);
}

static void add_rapidities(maker *work, const dyh_lepton_pair *pair, const double *harmonics)
{
    const dyh_weights_layout *layout = work->layout;
    const dyh_node_grid *grid = layout->grid;
    if (layout->sole_eta >= 0) {
        const double shift = fabs(pair->eta[layout->sole_eta]);
        const size_t panel = dyh_axis_find(&layout->shifts, shift);
        const double x = dyh_axis_coordinate(&layout->shifts, panel, shift);
        double values[NODES];
        dyh_lagrange_values(&grid->basis, x < 1 ? x : 1, values);
        add_to_column(work, panel, harmonics, values);
        return;
    }
    double doubled[DYHEL_HELICITIES];
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        doubled[i] = 2 * harmonics[i];
    }
    const size_t count = dyh_accepted_rapidities(layout->acceptance, pair, grid->mirrored,
                                                 dyh_axis_low(&grid->rapidity),
                                                 dyh_axis_high(&grid->rapidity), work->rapidities);
    for (const dyh_accepted_range *range = work->rapidities; range < work->rapidities + count;
         range++) {
        const size_t parts = dyh_rapidity_weights_of(layout, range->low, range->high, work->parts);
        const bool twice = range->bin[0] == range->bin[1];
        for (size_t k = 0; k < 2 * parts; k += 1 + twice) {
            const dyh_rapidity_weights *part = &work->parts[k / 2];
            if (range->bin[k % 2] != DYH_REJECTED) {
                add_to_column(work, (size_t)range->bin[k % 2] * grid->rapidity.bins + part->panel,
                              twice ? doubled : harmonics, part->integrals);
            }
        }
    }
}

/* The reflections of cos(theta) and of phi leave all momenta as they are. Unless a condition tells
 * phi from -phi, the second only doubles the T-even harmonics. */
static void sum_columns(maker *work, const dyh_direction *direction, const dyh_lepton_pair *pair)
{
    for (size_t k = 0; k < work->used_count; k++) {
        work->column_sums[work->used_columns[k]] = NULL;
    }
    work->used_count = 0;
    dyh_accumulator_expect(&work->blocks, work->layout->columns);
    const int images = work->helicities > DYH_T_EVEN ? 4 : 2;
    for (int image = 0; image < (work->layout->sole_eta < 0 ? images : 1); image++) {
        const double polar = image % 2 == 0 ? 1 : -1;
        const double azimuthal = image < 2 ? 1 : -1;
        dyh_direction reflected = *direction;
        dyh_lepton_pair leptons = *pair;
        leptons.cos_theta = reflected.cos_theta *= polar;
        leptons.phi = reflected.phi *= azimuthal;
        reflected.sin_phi *= azimuthal;
        leptons.eta[0] *= polar;
        leptons.eta[1] *= polar;
        double harmonics[DYHEL_HELICITIES];
        dyh_harmonics(&reflected, harmonics);
        add_rapidities(work, &leptons, harmonics);
    }
}

/* Adds the part of a range of masses that lies in this panel, with each column's sums. */
static bool add_to_blocks(maker *work, size_t panel, size_t bin, const dyh_accepted_range *range,
                          double weight)
{
    const dyh_weights_layout *layout = work->layout;
    const dyh_axis *axis = &layout->grid->mass;
    const size_t first = (panel * layout->acceptance->mass_side.bins + bin) * layout->columns;
    double *row = dyh_accumulator_row(&work->blocks, work->used_count);
    layout->ops->integrate(&layout->grid->basis, dyh_axis_coordinate(axis, panel, range->low),
                           dyh_axis_coordinate(axis, panel, range->high),
                           weight * dyh_axis_half_width(axis, panel), row);
    for (size_t k = 0; k < work->used_count; k++) {
        const size_t column = work->used_columns[k];
        dyh_open_block *block = dyh_accumulator_block(&work->blocks, first + column);
        if (block == NULL) {
            return false;
        }
        dyh_accumulator_add(&work->blocks, block, work->column_sums[column], row);
    }
    work->work += (double)(work->used_count * (WORK_OF_A_TERM + NODES * work->helicities));
    return true;
}

/* A run of whole panels is noted only where it starts (step 1) and after its end (step -1). */
static bool note_run(maker *work, size_t panel, size_t bin, int step, double weight)
{
    const dyh_weights_layout *layout = work->layout;
    const size_t first = (panel * layout->acceptance->mass_side.bins + bin) * layout->columns;
    const double factor = step * weight;
    for (size_t k = 0; panel < layout->grid->mass.bins && k < work->used_count; k++) {
        const size_t column = work->used_columns[k];
        dyh_open_block *block = dyh_accumulator_block(&work->blocks, first + column);
        if (block == NULL) {
            return false;
        }
        layout->ops->add_outer(1, &factor, work->helicities, work->column_sums[column],
                               block->whole);
        block->runs += step;
        work->work += WORK_OF_A_TERM;
    }
    return true;
}

static bool add_masses(maker *work, size_t count, size_t first_bin, double weight)
{
    const dyh_axis *axis = &work->layout->grid->mass;
    bool going = true;
    size_t panel = dyh_axis_find(axis, work->masses[0].low);
    for (const dyh_accepted_range *range = work->masses; going && range < work->masses + count;) {
        const size_t bin = first_bin + (size_t)range->bin[0];
        size_t end = panel;
        while (range->low <= axis->edges[panel] && end < axis->bins &&
               range->high >= axis->edges[end + 1]) {
            end++;
        }
        if (end > panel) {
            going = note_run(work, panel, bin, 1, weight) && note_run(work, end, bin, -1, weight);
            panel = end - 1;
        } else {
            going = add_to_blocks(work, panel, bin, range, weight);
        }
        const double top = axis->edges[panel + 1];
        panel += range->high >= top;
        range += range->high <= top;
    }
    return going;
}

/* Along a line, a bin in phi* is a range of qT/m, over which this node's polynomial is integrated.
 * The panel from qT = 0 lies well below the first edge, and is simply sampled. */
static bool add_phi_stars(maker *work, const dyh_direction *direction, const dyh_lepton_pair *pair,
                          size_t masses, double weight)
{
    const dyh_ratio_node *node = work->node;
    const bool sampled = node->panel.low == 0;
    const double phi_star = pair->phi_star;
    const double ends[2] = {sampled ? phi_star : dyh_decay_phi_star(node->panel.low, direction),
                            sampled ? nextafter(phi_star, INFINITY)
                                    : dyh_decay_phi_star(node->panel.high, direction)};
    const double end = sampled ? ends[1] : fmin(ends[1], work->layout->lattice.surfaces_start);
    const size_t count =
        dyh_accepted_phi_stars(work->layout->acceptance, ends[0], end, work->phi_stars);
    double low = count > 0 && !sampled
                     ? dyh_line_crossing(node->panel, direction, ends, work->phi_stars[0].low)
                     : -1;
    if (count > 0) {
        sum_columns(work, direction, pair);
    }
    bool going = true;
    for (size_t k = 0; going && k < count; k++) {
        double share = 1;
        if (!sampled) {
            const double high =
                dyh_line_crossing(node->panel, direction, ends, work->phi_stars[k].high);
            double integrals[NODES];
            work->layout->ops->integrate(node->basis, low, high, 1, integrals);
            share = integrals[node->node] / node->basis->weight[node->node];
            low = high;
            work->work += WORK_OF_A_DIRECTION / 4.0;
        }
        going = add_masses(work, masses, (size_t)work->phi_stars[k].bin[0], weight * share);
    }
    return going;
}

/* Leaves the accepted masses in `work`, and returns their number. */
static size_t decay(maker *work, double ratio, const dyh_direction *direction,
                    dyh_lepton_pair *pair)
{
    const dyh_acceptance *acceptance = work->layout->acceptance;
    const dyh_axis *mass = &work->layout->grid->mass;
    *pair = dyh_decay(acceptance->boson, ratio, direction);
    work->work += WORK_OF_A_DIRECTION;
    return dyh_accepted_masses(acceptance, pair, dyh_axis_low(mass), dyh_axis_high(mass),
                               work->masses);
}

/* Of the harmonics, with the image at -phi if that is not visited. */
static double normalisation(const maker *work)
{
    return 3 / (16 * DYH_PI) * (work->helicities > DYH_T_EVEN ? 1 : 2);
}

static bool add_direction(void *data, const dyh_direction *direction, double weight)
{
    maker *work = data;
    const double lowest = work->node->panel.low;
    const bool has_phi_star = work->layout->acceptance->conditions[DYH_ACOPLANARITY].count > 0;
    if (has_phi_star && lowest > 0 &&
        dyh_decay_phi_star(lowest, direction) >= work->layout->lattice.surfaces_start) {
        work->work += WORK_OF_A_DIRECTION / 8.0;
        return true;
    }
    dyh_lepton_pair pair;
    const size_t masses = decay(work, work->ratio, direction, &pair);
    if (masses == 0) {
        return true;
    }
    if (has_phi_star) {
        return add_phi_stars(work, direction, &pair, masses, weight * normalisation(work));
    }
    sum_columns(work, direction, &pair);
    return add_masses(work, masses, 0, weight * normalisation(work));
}

/* A point of a surface counts with this node's polynomial at its own qT/m. */
static void add_surface_points(maker *work, const dyh_surface_points *list)
{
    const dyh_ratio_node *node = work->node;
    bool going = true;
    work->work += (double)list->tried * WORK_OF_A_DIRECTION / (8.0 * NODES);
    for (size_t k = 0; going && k < list->count; k++) {
        const dyh_surface_point *point = &list->points[k];
        dyh_lepton_pair pair;
        const size_t masses = decay(work, point->ratio, &point->direction, &pair);
        if (masses > 0) {
            const double x = dyh_ratio_coordinate(node->panel, point->ratio);
            double values[NODES];
            dyh_lagrange_values(node->basis, x, values);
            const double share = values[node->node] / (node->basis->weight[node->node] *
                                                       dyh_ratio_slope(node->panel, x));
            sum_columns(work, &point->direction, &pair);
            going =
                add_masses(work, masses, point->bin, point->weight * share * normalisation(work));
        }
    }
}

/* Hands each run of whole panels on from one panel in m to the next, until it ends. */
static void continue_runs(maker *work, size_t places)
{
    const size_t per_panel = places / work->layout->grid->mass.bins;
    const double one = 1;
    for (size_t index = 0; index + per_panel < places; index++) {
        const dyh_open_block *block = work->blocks.blocks[index];
        dyh_open_block *next = block != NULL && block->runs > 0
                                   ? dyh_accumulator_block(&work->blocks, index + per_panel)
                                   : NULL;
        if (next != NULL) {
            work->layout->ops->add_outer(1, &one, work->helicities, block->whole, next->whole);
            next->runs += block->runs;
        }
    }
}

static void gather(maker *work, size_t places, dyh_weights *weights)
{
    const dyh_weights_layout *layout = work->layout;
    const size_t rows = work->helicities * NODES;
    const size_t bins = layout->acceptance->mass_side.bins;
    dyh_block_place *place = weights->places;
    double *out = weights->values;
    dyh_accumulator_flush(&work->blocks);
    for (size_t index = 0; index < places; index++) {
        const dyh_open_block *block = work->blocks.blocks[index];
        if (block != NULL) {
            const size_t row = index / layout->columns;
            *place++ = (dyh_block_place){(uint32_t)(row / bins), (uint32_t)(row % bins),
                                         (uint32_t)(index % layout->columns)};
            memcpy(out, block->sums, rows * NODES * sizeof *out);
            double whole[NODES];
            layout->ops->integrate(&layout->grid->basis, -1, 1,
                                   dyh_axis_half_width(&layout->grid->mass, row / bins), whole);
            layout->ops->add_outer(block->runs > 0 ? rows : 0, block->whole, 1, whole, out);
            out += rows * NODES;
        }
    }
}

dyhel_status dyh_weights_make(const dyh_weights_layout *layout, const dyh_ratio_node *node,
                              dyh_weights_space *space, dyh_weights *weights, double *work_done,
                              dyhel_error *error)
{
    const dyh_acceptance *acceptance = layout->acceptance;
    const dyh_lattice *lattice = &layout->lattice;
    dyh_arena *arena = &space->arena;
    const bool has_surfaces = isfinite(lattice->surfaces_start) && node->panel.low > 0;
    if (has_surfaces &&
        !dyh_list_surface_points(
            acceptance, lattice->surfaces_start, lattice->least_pt,
            (dyh_surface_rule){node->panel, node->level, node->seed, node->is_check},
            &space->surfaces)) {
        return DYH_NO_MEMORY(error);
    }
    const size_t places = layout->grid->mass.bins * acceptance->mass_side.bins * layout->columns;
    maker work = {.layout = layout,
                  .node = node,
                  .ratio = node->node < node->basis->count
                               ? dyh_ratio_at(node->panel, node->basis->node[node->node])
                               : 0,
                  .helicities = (size_t)acceptance->helicities};
    work.blocks = (dyh_accumulator){.ops = layout->ops,
                                    .arena = arena,
                                    .rows = work.helicities * NODES,
                                    .most_blocks = ((size_t)MOST_MEGABYTES << 20U) /
                                                   dyh_weights_bytes(layout, 1)};
    dyh_arena_reset(arena);
    dyh_accumulator_start(&work.blocks, places, layout->columns);
    work.masses = dyh_arena_take(arena, acceptance->most_ranges, sizeof *work.masses);
    work.rapidities = dyh_arena_take(arena, acceptance->most_ranges, sizeof *work.rapidities);
    work.phi_stars = dyh_arena_take(arena, acceptance->most_ranges, sizeof *work.phi_stars);
    work.parts = dyh_arena_take(arena, layout->grid->rapidity.bins, sizeof *work.parts);
    work.column_sums = dyh_arena_zeros(arena, layout->columns, sizeof *work.column_sums);
    work.used_columns = dyh_arena_take(arena, layout->columns, sizeof *work.used_columns);
    if (!arena->failed) {
        const dyh_lattice_rule rule = {node->level, node->seed, work.ratio, node->panel};
        dyh_lattice_visit(lattice, rule, add_direction, &work);
        if (has_surfaces) {
            add_surface_points(&work, &space->surfaces);
        }
        continue_runs(&work, places);
    }
    if (work.blocks.block_count > work.blocks.most_blocks) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "bins: their weights need over %d MB for each value of qT/m; split the "
                        "bins between several runs",
                        MOST_MEGABYTES);
    }
    if (arena->failed) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(dyh_weights_allocate(layout, work.blocks.block_count, weights, error));
    gather(&work, places, weights);
    *work_done += work.work;
    return DYHEL_OK;
}

void dyh_weights_space_clear(dyh_weights_space *space)
{
    dyh_arena_clear(&space->arena);
    free(space->surfaces.points);
    *space = (dyh_weights_space){0};
}
