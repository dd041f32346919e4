#include "leptons/nodes.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

/* The widest panels at a spacing of 1. The densities vary on a scale of 1 in y and ln m, and the
 * resummed spectrum somewhat faster in ln m. An edge in qT moves through qT/m as m changes. */
static const double WIDEST_IN_Y = 0.9;
static const double WIDEST_IN_LOG_M = 0.55;
static const double WIDEST_MASS_PANEL = 0.4, WIDEST_WITH_QT_EDGES = 0.2; /* over m */

/* Likewise for the difference between two members of a PDF set. */
static const double COARSE_IN_Y = 1.81, COARSE_IN_LOG_M = 1.2;

/* Near the end of phase space the range in y shrinks, and the structure with it. */
static const double FEWEST_PANELS_IN_Y = 2;

enum { STEPS_PER_PANEL = 16 };

enum { MOST_MASS_PANELS = 2000 };

/* A panel in m is as wide as it is far from the nearest pole. */
static double mass_panel_width(const dyh_region *region, double m, double spacing)
{
    const dyh_axis *qt = &region->binning->axes[DYHEL_AXIS_QT];
    const bool has_qt_edges =
        qt->edges[0] > 0 || isfinite(qt->edges[1]) || region->process->qt_min > 0;
    double width = m * (has_qt_edges ? WIDEST_WITH_QT_EDGES : WIDEST_MASS_PANEL);
    for (size_t k = 0; k < region->pole_count; k++) {
        width = fmin(width, hypot(m - region->poles[k].mass, region->poles[k].width / 2));
    }
    return fmax(spacing * width, m * 1e-12);
}

/* Walks through a bin in m and returns the panels that it needs, as a fraction. With `edges`, it
 * writes one whenever it has covered another `stride` of them, but at most `count`. */
static double walk(const dyh_region *region, size_t bin, double spacing, double stride,
                   size_t count, double *edges)
{
    const double *bin_edges = region->binning->axes[DYHEL_AXIS_M].edges + bin;
    const double end = fmin(bin_edges[1], region->process->sqrt_s);
    double covered = 0;
    size_t written = 0;
    for (double m = bin_edges[0]; m < end;) {
        const double width = mass_panel_width(region, m, spacing);
        while (written < count && (double)written * stride < covered + 1.0 / STEPS_PER_PANEL) {
            edges[written] = m + ((double)written * stride - covered) * width;
            written++;
        }
        covered += fmin(1.0 / STEPS_PER_PANEL, (end - m) / width);
        m += width / STEPS_PER_PANEL;
    }
    return covered;
}

static bool lay_out_masses(dyh_axis *axis, const dyh_region *region, double end, double spacing)
{
    for (size_t bin = 0; bin < region->binning->axes[DYHEL_AXIS_M].bins; bin++) {
        const double needed = walk(region, bin, spacing, 0, 0, NULL);
        const size_t count = (size_t)ceil(needed);
        double *edges = realloc(axis->edges, (axis->bins + count + 1) * sizeof *edges);
        if (edges == NULL) {
            return false;
        }
        if (count > 0) {
            walk(region, bin, spacing, needed / (double)count, count, edges + axis->bins);
        }
        axis->edges = edges;
        axis->bins += count;
        edges[axis->bins] = end;
    }
    return true;
}

/* Joins as many panels as fit into this width. */
static bool join_panels(dyh_axis *coarse, const dyh_axis *fine, double widest)
{
    *coarse = (dyh_axis){malloc((fine->bins + 1) * sizeof(double)), 0};
    if (coarse->edges == NULL) {
        return false;
    }
    coarse->edges[0] = dyh_axis_low(fine);
    for (size_t k = 1; k <= fine->bins; k++) {
        if (k == fine->bins || fine->edges[k + 1] > coarse->edges[coarse->bins] + widest) {
            coarse->edges[++coarse->bins] = fine->edges[k];
        }
    }
    return true;
}

static bool group_masses(dyh_axis *groups, const dyh_axis *masses, double spacing)
{
    dyh_axis logs = {malloc((masses->bins + 1) * sizeof(double)), masses->bins};
    for (size_t k = 0; logs.edges != NULL && k <= logs.bins; k++) {
        logs.edges[k] = log(masses->edges[k]);
    }
    const bool done = logs.edges != NULL && join_panels(groups, &logs, spacing * WIDEST_IN_LOG_M);
    free(logs.edges);
    return done;
}

static bool lay_out_rapidities(dyh_axis *axis, double low, double high, double spacing)
{
    const double range = high - low;
    const double reach = fmax(fabs(low), fabs(high));
    axis->bins = (size_t)ceil(range / (spacing * fmin(WIDEST_IN_Y, reach / FEWEST_PANELS_IN_Y)));
    axis->edges = malloc((axis->bins + 1) * sizeof *axis->edges);
    for (size_t k = 0; axis->edges != NULL && k <= axis->bins; k++) {
        axis->edges[k] = k < axis->bins ? low + range * (double)k / (double)axis->bins : high;
    }
    return axis->edges != NULL;
}

dyhel_status dyh_node_grid_init(dyh_node_grid *grid, const dyh_region *region,
                                const dyh_boson_box *box, double mass_spacing,
                                double rapidity_spacing, dyhel_error *error)
{
    *grid = (dyh_node_grid){.mirrored = region->mirrored};
    dyh_lagrange_init(&grid->basis, DYH_LAGRANGE_NODES);
    if (!lay_out_masses(&grid->mass, region, box->m_high, mass_spacing) ||
        !group_masses(&grid->log_mass, &grid->mass, mass_spacing) ||
        !lay_out_rapidities(&grid->rapidity, box->y_low, box->y_high, rapidity_spacing)) {
        return DYH_NO_MEMORY(error);
    }
    if (grid->mass.bins > MOST_MASS_PANELS) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "bins.m: for leptons or events, the masses must fit into %d panels, and "
                        "these need %zu; split them between several runs",
                        MOST_MASS_PANELS, grid->mass.bins);
    }
    return DYHEL_OK;
}

dyhel_status dyh_node_grid_coarsen(dyh_node_grid *coarse, const dyh_node_grid *fine, double spacing,
                                   dyhel_error *error)
{
    *coarse = (dyh_node_grid){.basis = fine->basis, .mirrored = fine->mirrored};
    return join_panels(&coarse->mass, &fine->mass, 0) &&
                   join_panels(&coarse->log_mass, &fine->log_mass, spacing * COARSE_IN_LOG_M) &&
                   join_panels(&coarse->rapidity, &fine->rapidity, spacing * COARSE_IN_Y)
               ? DYHEL_OK
               : DYH_NO_MEMORY(error);
}

void dyh_node_grid_clear(dyh_node_grid *grid)
{
    free(grid->mass.edges);
    free(grid->log_mass.edges);
    free(grid->rapidity.edges);
    *grid = (dyh_node_grid){0};
}

double dyh_node_at(const dyh_node_grid *grid, const dyh_axis *axis, size_t index)
{
    return dyh_axis_value(axis, index / DYH_LAGRANGE_NODES,
                          grid->basis.node[index % DYH_LAGRANGE_NODES]);
}

size_t dyh_log_mass_panel(const dyh_node_grid *grid, size_t mass_panel)
{
    return dyh_axis_find(&grid->log_mass, log(dyh_axis_value(&grid->mass, mass_panel, 0)));
}

double dyh_ratio_at(dyh_ratio_panel panel, double x)
{
    const double u = (x + 1) / 2;
    return panel.low > 0 ? panel.low * pow(panel.high / panel.low, u)
                         : panel.high * (u * u) * (u * u);
}

double dyh_ratio_slope(dyh_ratio_panel panel, double x)
{
    const double u = (x + 1) / 2;
    return panel.low > 0 ? dyh_ratio_at(panel, x) * log(panel.high / panel.low) / 2
                         : 2 * panel.high * u * u * u;
}

double dyh_ratio_coordinate(dyh_ratio_panel panel, double ratio)
{
    if (ratio <= panel.low || ratio >= panel.high) {
        return ratio <= panel.low ? -1 : 1;
    }
    return panel.low > 0 ? 2 * log(ratio / panel.low) / log(panel.high / panel.low) - 1
                         : 2 * sqrt(sqrt(ratio / panel.high)) - 1;
}
